"""From a model file of the user's own to its first run."""
