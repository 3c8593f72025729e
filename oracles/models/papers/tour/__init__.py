"""The six-stop tour with random travel costs, the test problem of variable-sample search."""
