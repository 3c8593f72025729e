"""The ill-conditioned quadratic, a test problem of ADALINE."""
