"""Each paper's claims beside our figures: python -m benchmarks.papers"""
