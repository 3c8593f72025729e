"""What service costs: a plan for each value of a setting."""
