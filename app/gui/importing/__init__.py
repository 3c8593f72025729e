"""Bringing in a table of calls or demand."""
