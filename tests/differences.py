"""Finite differences, as the reference for generated derivatives."""

import numpy as np


def differences(function, x, step=1e-5, forward=False):
    """The derivative of each output by each element of x, to second order. `forward` never steps below x."""
    x = np.asarray(x, dtype=float)
    stencil = {0: -1.5, 1: 2.0, 2: -0.5} if forward else {-1: -0.5, 1: 0.5}
    columns = []
    for unit in np.eye(x.size).reshape(x.size, *x.shape):
        columns.append(sum(weight * np.array(function(x + k * step * unit)) for k, weight in stencil.items()) / step)
    return np.stack(columns, axis=-1).reshape(columns[0].shape + x.shape)
