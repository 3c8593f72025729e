"""Good plans from few replications, on models that give the solver no hints."""
