"""The plans that the model proposes to the search."""
