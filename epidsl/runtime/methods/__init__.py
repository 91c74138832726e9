"""Solver methods. Each is a module with `refusal(task)` and `solve(task, start)`, as `base.Method` describes."""
