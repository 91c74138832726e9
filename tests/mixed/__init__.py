"""Seeded random models that mix the language's features, and what must hold of every one. `make soak` runs many."""
