"""cgR-SPLINE Plus: cgR-SPLINE's restarts, then a race among the plans that may be best."""
