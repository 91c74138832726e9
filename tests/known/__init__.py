"""Seeded problems and fits whose optimum is known, in disguise. `make soak` judges the answers to 5,000 of them."""
