"""The engines and the methods, and what each can do. Other code asks these tables, and never tests a name."""

from typing import Literal, NamedTuple


class EngineTraits(NamedTuple):
    stepped: bool  # whether it moves in whole steps
    stochastic: bool
    competing: bool  # whether the rates out of a compartment compete for its people within a step
    deterministic: str  # the engine to use in its place where chance is not allowed
    in_steps: str  # and where only steps are

    @property
    def jumps(self) -> bool:
        """Whether it moves one person at a time."""
        return self.stochastic and not self.stepped


ENGINES = {
    "ode": EngineTraits(stepped=False, stochastic=False, competing=False, deterministic="ode", in_steps="mean"),
    "euler": EngineTraits(stepped=True, stochastic=False, competing=False, deterministic="euler", in_steps="euler"),
    "mean": EngineTraits(stepped=True, stochastic=False, competing=True, deterministic="mean", in_steps="mean"),
    "binomial": EngineTraits(stepped=True, stochastic=True, competing=True, deterministic="mean", in_steps="binomial"),
    "ssa": EngineTraits(stepped=False, stochastic=True, competing=False, deterministic="ode", in_steps="binomial"),
}


class MethodTraits(NamedTuple):
    optimality: Literal["global", "local", "best-found"]  # what a converged answer is
    smooth: bool = False  # whether it needs deterministic runs, and unknowns that vary freely
    events: bool = True  # whether it takes a model with events
    pointwise: bool = False  # whether it writes the equations at points, and so cannot follow a history
    lagged_controls: bool = False  # whether it can all the same, where that is only a control's
    steps: bool = False  # whether it needs a stepped engine
    module: str = ""  # a file that it needs, and that not every package has
    certifies: str = ""  # the class of problems that it is for
    policy: Literal["", "grid", "network"] = ""  # what it answers with, in place of a plan
    warm: Literal["", "possible", "cheap"] = ""  # a start from another answer; "cheap" if that takes few iterations


METHODS = {
    "convex": MethodTraits("global", smooth=True, events=False, pointwise=True, certifies="a convex program"),
    "gp": MethodTraits("global", smooth=True, events=False, steps=True, certifies="a geometric program"),
    "ipopt": MethodTraits("local", smooth=True, events=False, pointwise=True, lagged_controls=True, warm="cheap"),
    "reduced": MethodTraits("local", smooth=True, warm="cheap"),
    "pyomo": MethodTraits("local", smooth=True, events=False, pointwise=True, module="pyomo_model.py", warm="cheap"),
    "rold": MethodTraits("best-found", smooth=True, events=False, steps=True, warm="cheap"),
    "cma": MethodTraits("best-found", warm="possible"),
    "grid": MethodTraits("best-found"),
    "tiers": MethodTraits("best-found"),
    "neural": MethodTraits("local", policy="network"),
    "dp": MethodTraits("best-found", policy="grid"),
}


def learns_policy(method: str | None) -> bool:
    return method in METHODS and bool(METHODS[method].policy)
