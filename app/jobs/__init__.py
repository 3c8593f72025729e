"""Running a study. A job is a list of runs and a way to sum them up."""
