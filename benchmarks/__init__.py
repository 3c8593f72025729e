"""Long statistical runs and timings. Run each with `python -m benchmarks.NAME`."""
