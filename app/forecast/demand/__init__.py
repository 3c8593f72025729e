"""From a history of demand to its possible futures. Plain arrays go in and come out."""
