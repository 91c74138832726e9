"""Pages for people: a model in Jupyter, and the report of a run."""
