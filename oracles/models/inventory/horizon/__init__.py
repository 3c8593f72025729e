"""Policies for dates to come, chosen on simulated futures of demand."""
