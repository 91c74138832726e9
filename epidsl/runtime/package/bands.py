"""Finds the large constant matrices, such as of travel between neighbours, that are 0 away from their diagonals."""

import numpy as np

from ..native.bands import Band
from .package import Package

_FEWEST = 32  # labels, from which the zeros cost more than compiling the kernels again
_WIDEST = 0.25  # of a row


def bands_in(package: Package, v: np.ndarray) -> tuple[Band, ...]:
    """For an array of values as it is before `setup`."""
    square = {
        name: shape[0]
        for name, shape in package.shapes.items()
        if len(shape) == 2 and shape[0] == shape[1] >= _FEWEST and name in package.places
        if package.places[name].stop <= package.at.inputs
    }
    if not square:
        return ()
    package.kernels.call("setup", v := v.copy())
    found = []
    for name, size in square.items():
        rows, columns = np.nonzero(v[package.places[name]].reshape(size, size))
        reach = int(np.minimum((rows - columns) % size, (columns - rows) % size).max(initial=0))
        if 2 * reach + 1 <= _WIDEST * size:
            found.append(Band(package.places[name].start, size, reach))
    return tuple(found)
