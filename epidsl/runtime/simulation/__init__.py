"""Running a model forward and backward."""
