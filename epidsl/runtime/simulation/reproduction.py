"""The next-generation matrix, the basic reproduction number, and the effective one along a run."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...diagnostics import InputError
from ..engines.base import run_kernel
from ..engines.relaxation import DECLARED
from ..package import faults
from ..package.flows import flow_ends, owners
from ..package.sparse_derivatives import Block
from .scenario import Scenario
from .trace import Recording
from .transmission import classify, without_sources

Array = np.ndarray
_PROBES = 20


@dataclass(frozen=True)
class NextGeneration:
    """What `Model.next_generation` returns.

    Attributes:
        r0: The matrix's spectral radius.
        matrix: In row i and column j, how many people one newly infected into `states[j]` infects into `states[i]`.
        states: The compartments that infection leads into, by element.
        infections: The flows that were taken as new infections.
    """

    r0: float
    matrix: Array
    states: list[str]
    infections: list[str]


class Reproduction:
    def __init__(self, scenario: Scenario, trace: Recording, infections: Sequence[str] | None) -> None:
        self.scenario, self.package, self.trace = scenario, scenario.package, trace
        package, at = self.package, self.package.at
        self.count = count = at.ahead - at.states
        delays = [] if scenario.stepped else package.description.delays
        past, self.gained = (
            package.offsets([own.past for own in delays]),
            package.offsets([own.gained for own in delays]) - at.states,
        )
        self.unused = package.offsets([name for own in delays for name in (own.gained, own.register)]) - at.states
        inputs, outputs = (
            np.r_[at.states : at.ahead, past, at.inputs : at.held_paths, at.t],
            np.r_[at.ahead : at.integrands],
        )
        self.block = Block(package, trace.v, ["hold", "step"], inputs, outputs, 1, 1, count + len(past))
        self.people = len(package.offsets(package.named("compartment")))
        self.flows = np.repeat(package.having("flow"), [len(package.offsets([f])) for f in package.having("flow")])
        chosen = [infections] if isinstance(infections, str) else infections
        named = [package.choose("flow", name, package.having("flow")) for name in chosen or ()]
        self.roles = classify(package, *self._probe(), np.isin(self.flows, named) if named else None)
        states = package.named("state")
        if not self.roles.infections.any() and self._states_interact(states):
            message = (
                f"no flow is one of new infections, and they cannot be told from the rule of a state like `{states[0]}`"
            )
            remedy = "Write the people as compartments, and what moves them as flows."
            raise InputError.of(message, remedy, "E402", package.span(package.slots[states[0]]))

    def _states_interact(self, states: list[str]) -> bool:
        """Whether they do more than count what the compartments do."""
        own = self.package.offsets(states) - self.package.at.states
        rows, columns = self.block.pattern.jacobian
        return not self.people or bool((np.isin(rows, own) & np.isin(columns, own) & (rows != columns)).any())

    def state(self, node: int) -> Array:
        return self.trace.tape[node, 2 : 2 + self.count].copy()

    def _at(self, node: int, state: Array) -> tuple[Array, sparse.csr_matrix]:
        """The flows, and the Jacobian of the changes per unit of time above that of the flows."""
        package, at, trace = self.package, self.package.at, self.trace
        inputs = trace.holds[trace.grid.epochs[node], : at.held_paths - at.inputs]
        point = np.concatenate([state, np.zeros(len(self.gained)), inputs, trace.grid.times[node : node + 1]])[None]
        point[0, self.unused] = 0.0
        v, past = trace.v.copy(), slice(self.count, self.count + len(self.gained))
        for _ in package.description.delays:  # a delay changes when people are infected, and not how many
            point[0, past] = np.nan_to_num(self.block.values(point, v)[0, self.gained])
        values, entries = self.block.values(point, v)[0], self.block.jacobian(point)[0]
        if not np.isfinite(values).all():
            raise faults.fault(package, v, self.scenario.stepped, self.scenario.atol)
        jacobian = sparse.csr_matrix((entries, self.block.pattern.jacobian), shape=(len(values), past.stop))
        if len(self.gained):
            jacobian = self._undelayed(jacobian)
        if self.scenario.stepped:
            per_time = np.where(np.arange(len(values)) < self.count, 1 / package.step, 1.0)
            jacobian = sparse.diags(per_time) @ (jacobian - sparse.eye(*jacobian.shape))
        return values[self.count :], jacobian.tocsr()

    def _undelayed(self, jacobian: sparse.csr_matrix) -> sparse.csr_matrix:
        """With each remembered value in the place of its past, so that only the states have columns."""
        rows = ~np.isin(np.arange(jacobian.shape[0]), self.unused)
        direct, by_past = jacobian[:, : self.count] @ sparse.diags(1.0 * rows[: self.count]), jacobian[:, self.count :]
        whole = direct
        for _ in self.package.description.delays:
            whole = direct + by_past @ whole[self.gained]
        return (sparse.diags(1.0 * rows) @ whole).tocsr()

    def _probe(self) -> tuple[sparse.csr_matrix, Array]:
        """Probes at several times, since a control or a season may stop transmission at some of them."""
        state, sources = self.state(0), flow_ends(self.package, "source")
        state += 1e-4 * (state[: self.people].max(initial=0.0) or 1.0) / self.count
        nodes = np.unique(np.linspace(0, len(self.trace.tape) - 1, _PROBES).astype(int))
        probes = [self._at(node, state) for node in nodes]
        rising: sparse.csr_matrix = sum((jacobian > 0).astype(float) for _, jacobian in probes)
        drivers = without_sources(self.package, rising[self.count :], sources).sign()
        vanishes = np.zeros(len(sources), dtype=bool)
        for flows, jacobian in probes:
            vanishes |= (flows > 0) & (jacobian[self.count :].multiply(drivers) @ state > 0.3 * flows)
        return rising, vanishes

    def generation(self, node: int, state: Array) -> tuple[Array, Array]:
        """The next-generation matrix F V^-1 at a state, and the states that it is over.

        In F an infected person takes the place of a susceptible one. That leaves a population in a denominator as it
        is, so that a frequency-dependent SIR model has beta S / (gamma N) at any prevalence.
        """
        roles, count = self.roles, self.count
        infected, new = np.flatnonzero(roles.infected), np.flatnonzero(roles.infections)
        entering = np.intersect1d(roles.targets[new], infected)
        if not len(entering):
            return np.zeros((0, 0)), entering
        flows, jacobian = self._at(node, state)
        into = sparse.csr_matrix((np.ones(len(new)), (roles.targets[new], np.arange(len(new)))), (count, len(new)))
        infections, sources = jacobian[count + new], roles.sources[new]
        each = np.divide(
            flows[new], state[sources], out=np.zeros(len(new)), where=(sources >= 0) & (state[sources] > 0)
        )
        own = sparse.csr_matrix((each, (np.arange(len(new)), np.maximum(sources, 0))), infections.shape)
        homes = roles.homes[infected]
        dilution = (infections - own)[:, np.maximum(homes, 0)] @ sparse.diags(1.0 * (homes >= 0))
        births = (into[entering] @ (infections[:, infected] - dilution)).toarray()
        # A cohort's slope is its difference from the newest one, and may well be negative.
        births = np.where(owners(self.package)[infected] == infected, births.clip(min=0), births)
        leaving = (into @ infections - jacobian[:count])[infected][:, infected]
        try:
            return births @ splu(leaving.tocsc()).solve(1.0 * (infected[:, None] == entering)), entering
        except RuntimeError:  # some of the infected never stop being so
            return np.full((len(entering), len(entering)), np.inf), entering

    def basic(self) -> NextGeneration:
        """At the start, with everyone who is or was infected put back among the susceptible.

        With `equilibrium`, it is at the state that the model settles into from there, under the run's own settings.
        """
        roles, package = self.roles, self.package
        state = self._disease_free() if self.scenario.equilibrium else self._uninfected(self.state(0))
        matrix, entering = self.generation(0, state)
        names = package.elements(package.states)
        infections = list(dict.fromkeys(self.flows[roles.infections].tolist()))
        return NextGeneration(_radius(matrix), matrix, [names[i] for i in entering], infections)

    def _uninfected(self, state: Array) -> Array:
        roles, away = self.roles, self.roles.homes >= 0
        np.add.at(state, roles.homes[away], state[away])
        state[away | roles.infected] = 0.0
        return state

    def _disease_free(self) -> Array:
        scenario, package, equilibrium = self.scenario, self.package, self.scenario.settling(own_settings=True)
        v, controls = scenario.v.copy(), scenario.controls()
        run_kernel(package.addresses("setup")[0], v)
        v[equilibrium.slots] = equilibrium.as_values(self._uninfected(v[: self.count].copy()))
        for name in package.controls:
            controls[scenario.timetable.places[name]].reshape(-1, len(package.offsets([name])))[:] = self.trace.holds[
                0, package.offsets([name]) - package.at.inputs
            ]
        (found := equilibrium.found(v, controls)).require_settled()
        state = np.where(equilibrium.kinds > DECLARED, found.search.point, v[: self.count])
        if state[: self.people][self.roles.infected[: self.people]].any():
            message = f"infection comes in from outside, so `{package.settles_as}` has no disease-free equilibrium"
            raise InputError.of(message, "Turn that off with `--set` for the reproduction number.", "E402")
        return state

    def effective(self, rows: Array | None = None) -> Array:
        """At each reported time, or at some of them."""
        nodes = self.trace.grid.outputs if rows is None else self.trace.grid.outputs[rows]
        return np.array([_radius(self.generation(node, self.state(node))[0]) for node in nodes])


def _radius(matrix: Array) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max(initial=0.0)) if np.isfinite(matrix).all() else np.inf
