"""From a table to histories of demand."""
