"""The discrete test problems of SimOpt (the simoptlib package), under our solvers."""
