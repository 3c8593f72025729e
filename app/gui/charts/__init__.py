"""Widgets that show charts and tables."""
