"""Judging plans on fresh replications."""
