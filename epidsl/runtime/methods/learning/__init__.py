"""How the method `neural` trains its networks."""
