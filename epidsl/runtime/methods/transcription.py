"""A task on a mesh as a sparse nonlinear program, started from a simulation and scaled by it.

The variables are the unknowns, the state at each point, the measures that the problem does not take linearly, and
the kinks that are lifted.
"""

from dataclasses import replace

import numpy as np

from ...common.format.description import Measure, Relation
from ...common.output import ByName
from ..package.package import Package
from ..package.sparse_derivatives import Block
from ..problems.kinks import kinks_of
from ..problems.mesh import Mesh
from ..problems.prices import Price, Prices
from .base import objective_scale, summed_multipliers
from .blocks import Chain, Inputs, Outputs
from .lifting import Lifting, Revision, Tied
from .nlp import Builder, Program
from .watched_times import JUST_BEFORE

Array = np.ndarray
_SLACK = 1e-9  # of its limit, so that an inequality which the start fixes at its limit still has an inside
# Each row of a lift leaves the objective too high by the last barrier, 1e-9, over the objective's weight. But a large
# weight draws the search far from the dynamics. These keep the sum a tenth of what a simulation must confirm it to.
_ROWS_PER_WEIGHT_IN_STEPS, _ROWS_PER_WEIGHT = 10, 1000
# The least that a compartment may be, over its scale. Lifts and collocation both gain from an epidemic below 0.
_FLOOR = -0.01
_BARRIER = 1e-6  # a multiplier this small is only what the barrier has left on a row that does not bind


def _people(package: Package, names: list[str]) -> Array:
    """Which elements of some states belong to compartments."""
    return np.array([n in package.named("compartment") for n in names for _ in package.offsets([n])], dtype=bool)


def state_scales(mesh: Mesh, names: list[str], states: Array, logarithms: bool) -> tuple[Array, Array]:
    """A scale for each state, and whether it is curved.

    A compartment that stays positive while it spans decades is curved, so that growth and decay are nearly linear.
    """
    package = mesh.task.package
    largest, smallest = np.abs(states).max(axis=0), states.min(axis=0)
    drained = package.drained()
    people = _people(package, names)
    steady = np.array([n not in drained for n in names for _ in package.offsets([n])], dtype=bool)
    curved = (
        people & steady & (smallest > 1e-250) & (largest > 30 * smallest) & (logarithms and mesh.task.scenario.stepped)
    )
    crowd = largest[people].max(initial=0.0)
    linear = np.where(largest > 0, largest, np.where(people & (crowd > 0), 0.01 * crowd, 1.0))
    return np.where(curved, 1e-4 * np.minimum(smallest, 1e-6 * largest), linear), curved


class Transcription:
    """Unless `lifting` is off, kinks become smooth constraints where the slopes at the start show that to be exact."""

    def __init__(self, mesh: Mesh, start: Array, logarithms: bool, lifting: bool = True) -> None:
        self.mesh, self.task, self.package = mesh, mesh.task, mesh.task.package
        task, package = self.task, self.package
        self.trace, self.nodes = mesh.simulated(start)
        self.v = self.trace.v.copy()
        self.v[package.places["engine.drain"]] = mesh.values()[package.places["engine.drain"]]
        self.scale = objective_scale(task, start)
        self.kinks = kinks_of(task) if lifting else []
        if self.kinks:
            self._set_up_lifted()
        revision: Revision | None = Revision({}, {})
        while revision is not None:
            self._build(start, logarithms, revision)
            revision = self.lifting.revised(self.program, self.z)

    @property
    def lifted(self) -> bool:
        """Whether any kink has a variable. A sign that changes on the way can then leave the program unbounded."""
        return self.lifting.rows > 0

    def _set_up_lifted(self) -> None:
        """Gives `v` the constants of the lifted kernels, with nothing in the place of any kink."""
        package, nothing = self.package, np.empty(0, dtype=np.int64)
        self.v[package.offsets([kink.given for kink in package.description.kinks])] = np.nan
        Block(package, self.v, ["setup"], nothing, nothing, 1, order=0, lifted=True).values(np.empty((1, 0)), self.v)

    def _build(self, start: Array, logarithms: bool, revision: Revision) -> None:
        task, package, unknowns = self.task, self.package, self.task.unknowns
        self.builder = builder = Builder()
        self.lifting = Lifting(builder, revision)
        self.z = builder.variables(
            start / unknowns.scale, unknowns.low / unknowns.scale, unknowns.high / unknowns.scale
        )
        self.end = builder.variables(np.zeros(1 if task.last_step else 0), *self._end_range())
        slots, index = task.parameter_map
        self.constants = [Inputs(slots, self.z[index], 0.0, unknowns.scale[index])]
        if task.last_step:
            self.constants.append(Inputs(package.offsets(["horizon"]), self.end, task.scenario.horizon, package.step))
        self.phases = ["setup"] if len(slots) or task.last_step else []
        self.measures = task.measures
        self.prices: dict[str, tuple[Array, Array | float]] = {}
        self.times: dict[str, Array] = {}  # of the rows of each `always`
        self.curved = False
        if self.phases and any(kink.phase == "setup" for kink in self.kinks):
            self._block(self.phases, 1, self.constants, [], {}, ("setup",))
            self.constants += [lift.inputs for lift in self.lifting.lifts]
        out = self._dynamics(logarithms)
        rows_per_weight = _ROWS_PER_WEIGHT_IN_STEPS if task.scenario.stepped else _ROWS_PER_WEIGHT
        self.weight = task.sign * max(10, len(start), self.lifting.rows / rows_per_weight) / self.scale
        self._totals(out)
        self.program = Program(builder)

    def _end_range(self) -> list[float]:
        horizon = self.task.scenario.horizon
        return [(end - horizon) / self.package.step for end in self.task.last_step or (horizon, horizon)]

    def _simulated(self, names: list[str]) -> Array:
        columns = [self.trace.over_time(self.package, name)[self.nodes] for name in names]
        return np.concatenate([np.empty((len(self.nodes), 0)), *columns], axis=1)

    def _block(
        self, phases: list[str], count: int, moving: list[Inputs], fixed: list[Inputs], outputs: dict[str, Outputs],
        kinked: tuple[str, ...] = (),
    ) -> dict[str, Array]:  # fmt: skip
        """Adds a block, with the lifts of the `kinked` phases, and returns the indices of each group of its outputs."""
        chain = Chain(self.package, self.v, phases, count, moving, fixed, bool(self.kinks))
        lifts = [self.lifting.lift(kink, chain) for kink in self.kinks if kink.phase in kinked]
        outputs = outputs | {lift.kink.name: lift.sides for lift in lifts}
        chain = replace(chain, moving=[*moving, *(lift.inputs for lift in lifts)])
        indices = self.builder.block(*chain.wired(list(outputs.values())))
        ends = np.cumsum([len(group.slots) for group in outputs.values()])
        found = dict(zip(outputs, np.split(indices, ends[:-1], axis=1), strict=True))
        for lift in lifts:
            self.lifting.constrain(lift, found[lift.kink.name])
        return found

    def _held_inputs(self) -> list[Inputs]:
        """The controls and series, and the controls' earlier values. Those before the start are as simulated."""
        task, package, at, grid = self.task, self.package, self.package.at, self.mesh.grid
        data = np.concatenate([task.fixed_controls, grid.series])
        sources, scales = np.full(len(data), -1), np.ones(len(data))
        places, index = task.control_map
        data[places], sources[places], scales[places] = 0.0, self.z[index], task.unknowns.scale[index]
        rows = grid.sources[self.mesh.epochs]
        found = [Inputs(np.arange(at.inputs, at.held_paths), sources[rows], data[rows], scales[rows])]
        for delay in task.delays:
            slots, (times, periods) = package.offsets([delay.past]), self.mesh.earlier(delay)
            rows = np.r_[task.scenario.timetable.places[delay.control or ""]].reshape(-1, len(slots))[periods]
            early, before = periods[:, None] < 0, self.trace.over_time(package, delay.past)
            values = np.where(early, before[self.trace.grid.node(times, package.step)], data[rows])
            found.append(Inputs(slots, np.where(early, -1, sources[rows]), values, scales[rows]))
        return found

    def _dynamics(self, logarithms: bool) -> dict[str, Array]:
        """Adds the states, their equations and the path constraints. Returns the outputs that the measures read."""
        task, package, mesh, builder, at = self.task, self.package, self.mesh, self.builder, self.package.at
        paths = [part for _, part in task.parts if package.slots[part.excess].phase != "total"]
        names, read = (
            task.scenario.states,
            package.offsets([*(m.source for m in self.measures), *(part.excess for part in paths)]),
        )
        every, history, live = package.offsets(names), self._simulated(names), self._live(read)
        slots, states = every[live], history[:, live]
        scales, curved = (found[live] for found in state_scales(mesh, names, history * live, logarithms))
        self.curved = bool(curved.any())
        scaled = np.where(curved, np.arcsinh(states / scales), states / scales)
        floored = bool(self.kinks) or not task.scenario.stepped
        x = builder.variables(scaled, np.where(_people(package, names)[live] & ~curved & floored, _FLOOR, -np.inf))
        stretch = np.column_stack(mesh.stretch) * package.step
        clock = Inputs(
            np.array([at.t, at.t + 1]), np.where(stretch > 0, self.end.max(initial=-1), -1),
            np.column_stack([mesh.clock, mesh.spans]), np.where(stretch > 0, stretch, 1.0),
        )  # fmt: skip
        moving = [Inputs(slots, x, 0.0, scales, curved), *self._held_inputs(), *self.constants]
        fixed = [Inputs(every[~live], offsets=history[:, ~live])]
        (moving if task.last_step else fixed).append(clock)
        outputs = {"ahead": Outputs(slots + at.ahead - at.states, scales, curved)}
        outputs |= {m.name: Outputs(package.offsets([m.source]), *self._measure_scale(m)) for m in self.measures}
        outputs |= {p.excess: Outputs(package.offsets([p.excess]), self._excess_scale(p)) for p in paths}
        out = self._block([*self.phases, "hold", "step"], len(mesh.times), moving, fixed, outputs, ("hold", "step"))
        rows = builder.rows(x.shape)
        builder.add_variables(rows, x, -1.0)
        builder.add_variables(
            rows[mesh.carry >= 0], x[mesh.carry[mesh.carry >= 0]], mesh.carrying(slots)[mesh.carry >= 0]
        )
        builder.add_outputs(rows[mesh.links.points], out["ahead"][mesh.links.sources], mesh.links.weights[:, None])
        if self.phases:
            first = self._block(self.phases, 1, self.constants, [], {"x": Outputs(slots - at.states, scales, curved)})
            builder.add_outputs(rows[0], first["x"][0])
        else:
            builder.add_constants(rows[0], scaled[0])
        for part in paths:
            points = imposed_at(mesh, part, self._simulated([part.excess])[0] / self._excess_scale(part))
            self._constrain(part, out[part.excess][points], outputs[part.excess])
            left = ~mesh.opening[points] & bool(part.inputs)  # of a jump at the end of an interval
            self.times[part.excess] = mesh.times[points] - JUST_BEFORE * mesh.spans[points] * left
        return out

    def _live(self, read: Array) -> Array:
        """Which elements of the states can reach the values `read`, at any later time. The rest need no variable."""
        package, states = self.package, self.package.offsets(self.task.scenario.states)
        outputs = np.append(states + package.at.ahead - package.at.states, read)
        reaches = (
            Block(package, self.v, ["step"], states, outputs, 1, order=1, lifted=bool(self.kinks)).traced().jacobian
        )
        live = fresh = reaches[:, len(states) :].any(axis=1)
        while fresh.any():
            fresh = reaches[:, : len(states)][:, fresh].any(axis=1) & ~live
            live = live | fresh
        return np.asarray(live)

    def _excess_scale(self, part: Relation) -> Array:
        return self.task.limit_size(self.trace, part.excess)

    def _measure_scale(self, measure: Measure) -> tuple[Array, Array]:
        """A value read at one time is curved where the states are, since it may lie decades below its peak."""
        value = np.abs(self.v[self.package.places[measure.name]])
        if measure.kind in ("integral", "observed"):
            return np.where(value > 0, value, 1.0), np.zeros(len(value), dtype=bool)
        history = self._simulated([measure.source])
        largest, smallest = np.abs(history).max(axis=0), history.min(axis=0)
        curved = self.curved & (smallest > 1e-250) & (largest > 30 * smallest) & (measure.kind != "peak")
        return np.where(
            curved, 1e-4 * np.minimum(smallest, 1e-6 * largest), np.where(largest > 0, largest, 1.0)
        ), curved

    def _constrain(self, part: Relation, outputs: Array, scaled: Outputs) -> Array:
        """An element whose limit is infinite gets an empty row."""
        real = np.isfinite(self.trace.over_time(self.package, part.excess + ".limit")).any(axis=0)
        rows = self.builder.rows(outputs.shape, 0.0 if part.equal else -np.inf, 0.0 if part.equal else _SLACK)
        self.builder.add_outputs(rows, outputs, 1.0 * real)
        self.builder.add_constants(rows, real - 1.0)
        self.prices[part.excess] = (rows, scaled.scales)
        return rows

    def _totals(self, out: dict[str, Array]) -> None:
        """Adds the objective and the constraints that hold once. A linear integral enters them term by term."""
        task, package, builder = self.task, self.package, self.builder
        linear = [m for m in self.measures if m.name in task.problem.linear_integrals]
        moving = [*self.constants, *(self._measure(m, out[m.name]) for m in self.measures if m not in linear)]
        ends = [part for _, part in task.parts if package.slots[part.excess].phase == "total"]
        outputs = {"objective": Outputs(np.array([task.objective]), 1 / self.weight)}
        outputs |= {p.excess: Outputs(package.offsets([p.excess]), self._excess_scale(p)) for p in ends}
        slots, scales = (
            np.hstack([getattr(group, field) for group in outputs.values()]) for field in ("slots", "scales")
        )
        slopes = {m.name: self._slopes(m.name, slots) / scales[:, None] for m in linear}
        plain = np.any([np.zeros(len(slots)), *(slope.any(axis=1) for slope in slopes.values())], axis=0)
        for part in ends:
            group = outputs[part.excess]
            outputs[part.excess] = Outputs(group.slots, group.scales, self.curved & ~np.isin(group.slots, slots[plain]))
        end = self._block([*self.phases, "total"], 1, moving, [], outputs, ("total",))
        builder.add_outputs(0, end["objective"])
        rows = np.hstack([0, *(self._constrain(p, end[p.excess], outputs[p.excess])[0] for p in ends)])
        for measure in linear:
            slope, name = slopes[measure.name], measure.name
            row, element = np.nonzero(slope)
            weights = self.mesh.summing(measure)[:, element] * (slope * self._measure_scale(measure)[0])[row, element]
            builder.add_outputs(rows[row], out[name][:, element], weights)
            builder.add_constants(rows, -slope @ self.v[package.places[name]])

    def _slopes(self, measure: str, results: Array) -> Array:
        inputs = self.package.offsets([measure])
        block = Block(self.package, self.v, ["total"], inputs, results, 1, order=1, lifted=bool(self.kinks))
        slopes = np.zeros((len(results), len(inputs)))
        slopes[block.pattern.jacobian] = block.jacobian(self.v[inputs][None])[0]
        return slopes

    def _measure(self, measure: Measure, outputs: Array) -> Inputs:
        """A variable for a measure, with the rows that tie it to the points."""
        builder, mesh, slots = self.builder, self.mesh, self.package.offsets([measure.name])
        scales, curved = self._measure_scale(measure)
        variables = builder.variables(np.where(curved, np.arcsinh(self.v[slots] / scales), self.v[slots] / scales))
        if measure.kind == "peak":
            outputs = outputs[mesh.watching(measure.source, measure.inputs)]
            rows = builder.rows(outputs.shape, -np.inf, 0.0)
            builder.add_outputs(rows, outputs)
        else:
            rows = builder.rows(slots.shape)
            builder.add_outputs(rows, outputs, mesh.summing(measure))
            self.lifting.measures.append(Tied(rows, variables))
        builder.add_variables(rows, variables, -1.0)
        return Inputs(slots, variables, 0.0, scales, curved)

    def unknowns(self, x: Array) -> tuple[Array, float | None]:
        """The vector of unknowns, and the end time if that was free."""
        unknowns, horizon = self.task.unknowns, self.task.scenario.horizon
        z = unknowns.snapped(x[self.z] * unknowns.scale)
        return z, float(horizon + x[self.end[0]] * self.package.step) if len(self.end) else None

    def multipliers(self, duals: Array) -> ByName:
        prices = [self.prices[part.excess] for _, part in self.task.parts]
        return summed_multipliers(self.task, [duals[rows - 1] / (scales * abs(self.weight)) for rows, scales in prices])

    def each_price(self, duals: Array) -> Prices:
        """Under `ode`, where no row is curved."""
        duals = np.where(np.abs(duals) > _BARRIER, duals, 0.0) / abs(self.weight)
        return {
            slot: Price(self.times.get(slot, np.zeros(1)), duals[rows - 1] / scales)
            for slot, (rows, scales) in self.prices.items()
        }


def imposed_at(mesh: Mesh, part: Relation, at_start: Array) -> Array:
    """The points of an `always` constraint. The first is left out if no unknown reaches it and it holds there."""
    task = mesh.task
    points = mesh.ramping() if part.ramp and task.delays else mesh.watching(part.excess, part.inputs)
    settled = not task.parameters and not set(part.inputs) & set(task.problem.unknowns)
    holds = (np.abs(at_start) if part.equal else at_start) <= 1e-7
    return points[1:] if settled and holds.all() else points
