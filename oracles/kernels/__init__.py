"""What compiled models are built from: compiling and its cache, lanes, and random draws."""
