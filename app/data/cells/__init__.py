"""What a single cell says: a number, a date, a time of day or a duration."""
