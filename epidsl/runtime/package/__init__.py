"""A built model, before any run."""
