"""Recognises convex and geometric programs, and writes them as matrices.

Whether a problem is one depends on signs, and so on the run's parameter values. That is why this happens at run time,
on the equations that the package carries as data.
"""
