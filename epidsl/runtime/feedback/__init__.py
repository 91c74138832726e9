"""Learned policies: how they are stored, called and drawn, and how `neural` and `dp` find them."""
