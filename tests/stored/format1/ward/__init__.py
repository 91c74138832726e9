"""A model package, written by `epidsl build` from the spec in `spec/`. Edit the original spec and build again."""

import epidsl

model = epidsl.open_package(__path__[0])


def __getattr__(name):
    """`simulate`, `solve`, `gradient` and the rest are those of `model`."""
    return getattr(model, name)


def __dir__():
    return ["model", *(name for name in dir(model) if not name.startswith("_"))]
