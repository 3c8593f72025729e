"""From a history to futures, and backtests. Plain arrays go in and come out."""
