"""What can be learnt from a model's files without running them."""
