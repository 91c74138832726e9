"""The parts of the method `tiers`."""
