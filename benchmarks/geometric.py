"""The geometric programs of Hayhoe et al., built and solved, against a day-by-day CVXPY model with `gp=True`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import epidsl

from .harness import MODELS, Row, agree, fastest, tables
from .peers import mobility_cvxpy


def rows(data: Path | None) -> Iterator[Row]:
    model = epidsl.load(MODELS / "mobility_gp.epi", tables(data, "philadelphia", "counties"))
    fitted, county = model.solve("fit", starts=1).changed, model.labels["county"].index("42101")
    # The beds lie halfway between what the strictest plan and no plan need, so that they bind on any data.
    extremes = [model.solve("fewest_deaths", fitted | {"beds": 1e9, "budget": budget}) for budget in (1e-3, 1e3)]
    params = fitted | {"beds": sum(plan["H"][:, county].max() for plan in extremes) / 2}
    for days, target, place in ((21, 1 / 5, 4), (210, None, None)):
        ours = partial(model.solve, "least_cost", params, horizon=days)
        best = ours()
        own = best.params | {name: best.params[name][county] for name in ("theta", "alpha", "b", "gamma_A")}
        peer = partial(mobility_cvxpy.least_cost, own, [best[name][0, county] for name in "EIAH"], days)
        assert best.optimality == "global"
        agree("the least cost", best.objective, peer(), 1e-5)
        times = fastest(ours, peer, rounds=5 if place else 1)
        yield Row(f"A certified plan for {days} days", *times, target, against="CVXPY", headline=place)
    for days, target in ((73, None), (730, 10)):
        params = fitted
        for problem in ("least_cost", "fewest_deaths"):
            ours = partial(model.solve, problem, params, horizon=days)
            best = ours()
            assert best.optimality == "global"
            yield Row(f"`{problem}` over {days} days", *fastest(ours, rounds=1), at_most=target)
            params = fitted | {"budget": 1.5 * best.objective}
