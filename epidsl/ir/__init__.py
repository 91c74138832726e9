"""The checked model, with indices kept symbolic, and the checks that build it."""
