"""cgR-SPLINE (Nagaraj and Pasupathy), as published."""
