"""From the IR to equations, their schedule and their derivatives."""
