"""From a table to a history of calls."""
