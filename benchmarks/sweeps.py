"""A sweep on two workers against one, and the coordinator's memory at 10,000 instances against 1,000."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import epidsl

from .harness import MODELS, Row, agree, isolated, peak_memory, tables, timed

_FEW = "With so few plans, one worker often waits for the other."


def _memory(instances: int) -> float:
    """Each instance is solved, and then tried from its neighbours' answers."""
    model = epidsl.load(MODELS / "targeting.epi").model
    with tempfile.TemporaryDirectory() as folder:
        vary, out = {"chi": f"linspace(100,990,{instances})"}, Path(folder, "rows.csv")
        sweep = model.sweep("uniform", vary, starts=1, horizon=14, out=out)
    assert sweep.statuses == {"optimal": instances}
    return peak_memory()


def rows(data: Path | None) -> Iterator[Row]:
    model = epidsl.load(MODELS / "targeting.epi", tables(data, "ile_de_france", "region")).model
    model.solve("by_both", starts=1)
    for plans, target in ((6, None), (64, 1 / 1.7)):
        sweep = partial(model.sweep, "by_both", {"chi": f"linspace(10,990,{plans})"}, starts=8)
        (one, slow), (two, fast) = (timed(partial(sweep, workers=count)) for count in (1, 2))
        agree("the objectives", *([row["objective"] for row in own] for own in (two, one)), 0)
        yield Row(f"A sweep of {plans} plans on two workers", fast, slow, target, why=_FEW, against="One worker")
    epidsl.load(MODELS / "targeting.epi")  # built now, or the first to be measured would hold the compiler too
    many, few = (isolated(_memory, count) for count in (10_000, 1_000))
    yield Row("A sweep of 10,000 instances: memory", many, few, 1.05, "B", against="1,000 instances")
