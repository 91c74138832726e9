"""Sweeps: one model solved or simulated at many values, on local processes or on a Dask cluster.

`axes` and `design` list the instances, `study` does one step of one of them, `schedule` orders the steps, a pool or a
a pool runs them, and `journal` and `table` save them. `result`, `frontier` and `tree` read them back.
"""
