"""One module per command, named after it. Its docstring's first line is the command's summary.

It has `declare(sub)`, which adds its arguments, `run(arguments)`, which returns the exit status, and perhaps `ALIASES`.
`--help` imports every one, so it imports anything slow within `run`.
"""
