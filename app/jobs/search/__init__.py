"""One run: getting ready, searching within a budget or a time limit, and replaying it."""
