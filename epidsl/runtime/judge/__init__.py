"""The status of an answer, from the true model alone."""
