"""R-SPLINE (Wang, Pasupathy and Schmeiser, 2013): a local search for problems without limits."""
