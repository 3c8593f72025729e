"""From a grid to named columns, without the rows that are not data."""
