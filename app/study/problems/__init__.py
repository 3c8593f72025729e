"""The problems that a study can name, and how each gets its data."""
