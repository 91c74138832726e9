"""What the judge says of an answer."""

from dataclasses import dataclass

import numpy as np

OPTIMAL, INFEASIBLE, UNBOUNDED, STOPPED = "optimal", "infeasible", "unbounded", "stopped"


@dataclass(frozen=True)
class Verdict:
    """One that is `stopped` may say where to search again: from the unknowns `rival`, with that `objective_size`."""

    status: str
    message: str = ""
    optimality: str = "best-found"
    gap: float | None = None
    rival: np.ndarray | None = None
    objective_size: float = 0.0
    stationary: bool = False  # whether the gradients show that no direction gains, and not only the values tried
