"""The newsvendor whose customers substitute, a test problem of ADALINE."""
