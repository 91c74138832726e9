"""A spec's equations as a paper sets them: `sheet` makes boxes, and `latex`, `mathml` and `plain` print them."""
