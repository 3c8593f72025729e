"""A package for each method, and the little that several share."""
