"""What must hold of every mixed model. Each check raises AssertionError, or an error of epidsl's, if it does not."""

from functools import cached_property

import numpy as np
from numpy.testing import assert_allclose

import epidsl

from . import specs
from .reference import Reference

STOCKS, YEAR = "SEIRVQ", 1 / 365
FINE = 64  # steps to a day


class Family:
    """The specs of one shape, each built when it is first needed. Its models differ only in their values."""

    def __init__(self, seed, folder):
        self.shape, self.folder, self._built = specs.shape(seed), folder, {}
        self.policy = "brake" if "policy" in self.shape.features else None
        self.jumps = not self.shape.features & specs.DELAYS

    def model(self, **form):
        name = "_".join(f"{key}{value}" for key, value in form.items()) or "plain"
        if name not in self._built:
            (self.folder / name).mkdir(parents=True, exist_ok=True)
            (self.folder / name / "contacts.csv").write_text(specs.table(self.shape, form.get("day", 1.0)))
            (self.folder / name / "mixed.epi").write_text(specs.spec(self.shape, **form))
            self._built[name] = epidsl.load(self.folder / name / "mixed.epi")
        return self._built[name]


class Case:
    def __init__(self, family, values):
        self.family, self.values = family, values

    def simulate(self, form=None, values=None, **options):
        return self.family.model(**form or {}).simulate(values or self.values, policy=self.family.policy, **options)

    @cached_property
    def run(self):
        return self.simulate()


def same(ours, theirs, person=1.0, rtol=1e-5):
    """The ill must agree in their leading digits however few they are, and the rest to a small part of a person."""
    for name in STOCKS:
        assert_allclose(ours[name] / person, theirs[name], rtol, 0 if name in "EI" else 1e-4, err_msg=name)


def balances(read, first):
    """`read` gives a cost, or a compartment's total at the end."""
    assert_allclose(sum(map(read, STOCKS)), first + read("gained"), 1e-9, err_msg="people")
    assert_allclose(read("R"), read("recovered"), 1e-9, 1e-9, err_msg="recoveries")


def conserves_people(case):
    for run in (case.run, case.simulate(engine="mean")):
        balances(lambda name, run=run: run[name][-1].sum() if name in STOCKS else run.costs[name], case.values["N"])
        assert_allclose(run["infection"][:-1].sum(), run.costs["cases"], 1e-9)


def counts_whole_people(case, engine):
    runs = case.simulate(engine=engine, runs=4, seed=1)
    paths = {name: runs.paths(name) for name in (*STOCKS, "gained", "recovered", "cases", "infection")}
    balances(lambda name: paths[name][:, -1].sum(axis=1) if name in STOCKS else paths[name], case.values["N"])
    assert_allclose(paths["infection"][:, :-1].sum(axis=(1, 2)), paths["cases"], err_msg="cases")
    assert all((paths[name] % 1 == 0).all() for name in STOCKS)
    assert (paths["I"][:, 0].sum(axis=1) == case.values["seeds"]).all(), "seeds"


def conserves_people_under_binomial(case):
    counts_whole_people(case, "binomial")


def conserves_people_under_ssa(case):
    if case.family.jumps:
        counts_whole_people(case, "ssa")


def agrees_with_scipy(case):
    reference = Reference(case.family.shape, case.values).run()
    same(case.run, reference)
    assert_allclose(case.run.costs["top"], reference["top"], 1e-6, err_msg="peak")


def has_one_peak(case):
    row = next(line.split() for line in str(case.run).splitlines() if line.startswith("I (sum)"))
    assert_allclose(float(row[4].replace(",", "")), case.run.costs["top"], 1e-5)


def ignores_its_units(case):
    for engine, person in ((None, 1e-9), (None, 1e6), ("mean", 1e3)):
        scaled = case.simulate({"day": YEAR}, specs.in_units(case.values, YEAR, person), engine=engine)
        same(scaled, case.simulate(engine=engine), person)


def ignores_its_output_step(case):
    finer = case.simulate({"parts": 2})
    same({name: finer[name][::2] for name in STOCKS}, case.run)
    assert_allclose(finer.costs["top"], case.run.costs["top"], 1e-6, err_msg="peak")


def ignores_what_is_unused(case):
    """A version that has `until` shares one compilation between this check and the next."""
    same(case.simulate({"extras": True, "cut": hasattr(case.run, "warnings")}), case.run)


def ignores_a_cut(case):
    rest = case.family.model(extras=True, cut=True).simulate(case.values, problem="rest")
    assert_allclose(rest.time, case.run.time[specs.CUT :])
    same(rest, {name: case.run[name][specs.CUT :] for name in STOCKS})


def engines_converge(case):
    """With short steps and many people, each engine is as near to `ode` as a change of 3% in transmission is."""

    def shares(person, form=None, beta=1.0, **options):
        values = specs.in_units(case.values, person=person) | {"beta": beta * case.values["beta"]}
        run = case.simulate(form, values, **options)
        return np.array([run[name][-1].sum() for name in STOCKS]) / values["N"]

    exact = shares(1)
    near = 0.005 + np.max([np.abs(shares(1, beta=factor) - exact) for factor in (0.97, 1.03)])
    for engine in ("euler", "mean", "binomial"):
        assert_allclose(shares(1e5, {"parts": FINE}, engine=engine), exact, 0, near, err_msg=engine)
    if case.family.jumps:
        assert_allclose(shares(100, engine="ssa", runs=4), exact, 0, near, err_msg="ssa")


OF_EACH_MODEL = [
    conserves_people, conserves_people_under_binomial, conserves_people_under_ssa, agrees_with_scipy, has_one_peak,
    ignores_its_units, ignores_its_output_step, ignores_what_is_unused, ignores_a_cut,
]  # fmt: skip


def checks(family, seed, draws):
    """Each check with its case. The first model of a family is a tame one, on which the engines are compared too."""
    for draw in range(draws):
        case = Case(family, specs.values(1000 * seed + draw, tame=draw == 0))
        yield from ((draw, check, case) for check in OF_EACH_MODEL + [engines_converge] * (draw == 0))
