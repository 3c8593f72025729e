"""A table of alternatives with known means and variances, for studying how a budget is shared."""
