"""Three exponential servers in series with finite buffers, as two problems."""
