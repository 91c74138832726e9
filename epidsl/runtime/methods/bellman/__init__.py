"""How the method `dp` solves a Bellman equation."""
