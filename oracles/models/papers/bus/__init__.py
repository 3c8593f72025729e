"""Bus scheduling, the test problem of R-SPLINE and ADALINE."""
