"""The inputs of a run: the value that each had, and where that came from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..codegen.listing import Listing, clauses, parts
from ..common.output import ByName
from ..diagnostics import Span
from ..runtime.package import overrides, periods
from ..runtime.results.run import Run
from ..runtime.results.solution import Solution
from ..runtime.views.captions import captioned
from ..runtime.views.constraint_table import moment
from ..runtime.views.markup import Part, Table
from ..runtime.views.sections import ruler
from ..syntax import tree

_LABELS, _NUMBERS = 12, 5  # the most that a cell lists; of more, it gives the range
_LISTED = 2000  # the most elements of an input that are listed one by one
_INITIAL = "initial\xa0value"


@dataclass(frozen=True)
class Request:
    """What the caller asked for. `params` holds the overrides by their source, each later one winning."""

    commands: list[str]
    params: dict[str, ByName]
    controls: dict[str, str]  # the source of each control that was given
    data: str | None


def _digits(value: float) -> str:
    return f"{value:,.10g}" if abs(value) >= 1e4 else f"{value:.7g}"


def _line(span: Span) -> str:
    return f"{span.file}, line {span.line}"


class Inputs:
    def __init__(self, listing: Listing, result: Run | Solution, request: Request) -> None:
        self.listing, self.request = listing, request
        self.run = result.trajectory if isinstance(result, Solution) else result
        self.solution = result if isinstance(result, Solution) else None
        self.package = self.run._package
        self.problems = listing.description.problems
        self.lines = {s.name.text: s.lines for s in listing.statements if isinstance(s, tree.Problem)}
        self.asked = {source: overrides.read_params(self.package, given) for source, given in request.params.items()}
        self.folder = request.data or listing.folder

    def parts(self) -> Iterator[Part]:
        rows, every = [], []
        for node in (s for s in self.listing.statements if isinstance(s, tree.Set)):
            labels = self.package.labels[node.name.text]
            shown = (
                ", ".join(labels) if len(labels) <= _LABELS else f"{len(labels):,} labels, {labels[0]} to {labels[-1]}"
            )
            rows.append([node.name.text, "set", shown, self._declared(node.labels, node.name.span), ""])
        for own in self.listing.definitions("param", "compartment", "state", "control", "series"):
            name, letters = own.name.text, ", ".join(word.text for word in own.name.subscripts)
            kind = {"param": "parameter", "compartment": _INITIAL, "state": _INITIAL}.get(own.keyword)
            origin = self._origin(name, self._declared(own.law or own.value, own.name.span))
            rows.append(
                [
                    captioned(self.package, name, f"{name}[{letters}]" if letters else name),
                    kind or own.keyword,
                    self._value(own),
                    origin,
                    own.description,
                ]
            )
            if kind and not own.law and 1 < (values := self._values(name)).size <= _LISTED:
                every += [
                    [periods.element(self.run._scenario.timetable, name, i), _digits(x)]
                    for i, x in enumerate(values.ravel())
                ]
        for call, name in self._other_readers():
            rows.append([name, "table in a formula", "", self._declared(call, call.span), ""])
        yield Table(["Name", "Kind", "Value", "Origin", "Description"], rows, "lllll")
        if every:
            yield Table(["Element", "Value"], every, "lr", f"Each value by label ({len(every):,} rows)")

    def _other_readers(self) -> Iterator[tuple[tree.Call, str]]:
        lets = {
            own.name.text: own for own in self.listing.definitions("let", "random", "next", "der", "cost", "constraint")
        }
        for name, statement in (*lets.items(), *self.listing.flows.items()):
            yield from ((call, name) for call in _tables(statement))

    def _values(self, name: str) -> np.ndarray:
        values, shapes = np.asarray(self.run._scenario.constants[name]), self.run._scenario.timetable.shapes
        return periods.over_the_run(values, shapes[name]) if name in self.package.periodic else values

    def _value(self, node: tree.Definition) -> str:
        name = node.name.text
        if node.keyword == "series":
            times = self.package.description.series[name].times
            extent = f"{len(times):,} times, {moment(self.run, times[0])} to {moment(self.run, times[-1])}"
            return "; ".join([extent, *clauses(node)])
        if isinstance(node.bounds, tree.Word):
            return str(overrides.shown(self.package, name, self._values(name)))
        is_control = node.keyword == "control"
        values = self.run._trace.over_time(self.package, name)[:-1] if is_control else self._values(name)
        if values.min() == values.max():
            shown = _digits(values.min()) + (" for all" if values.size > 1 and not is_control else "")
        elif values.size > _NUMBERS or values.ndim > 1:
            shown = (
                f"{values.size:,} values, " * (not is_control) + f"{_digits(values.min())} to {_digits(values.max())}"
            )
        else:
            shown = "; ".join(map(_digits, values))
        return f"mean {shown}" if node.law and not node.value and name not in self.run._scenario.given else shown

    def _declared(self, value: object, span: Span) -> str:
        names = dict.fromkeys(n.text for n in parts(value) if isinstance(n, tree.Name) and n.text in self.listing.kinds)
        found = [*map(self._table, _tables(value)), *([f"computed from {', '.join(names)}"] if names else [])]
        return f"{'; '.join(found)} ({_line(span)})" if found else _line(span)

    def _table(self, call: tree.Call) -> str:
        file, *column = (argument.value for argument in call.arguments if isinstance(argument, tree.Text))
        words = [f"table {self.folder.rstrip('/')}/{file}" if self.folder else f"table {file}"]
        words += [f"column {column[0]}" if column else "a column for each label"]
        words += [f"rows where {key.text} = {value.text}" for key, value in call.filters]
        words += [f"{option.name.text} {option.value.text}" for option in call.options]
        return ", ".join([*words, "synthetic"] if self.run.synthetic else words)

    def _origin(self, name: str, declared: str) -> str:
        """Each source that gave some element, down to the first that gave all the rest."""
        found, left = [], np.ones(self.package.shapes[name], dtype=bool)
        for source, given in self._sources(name):
            given = np.all(given, axis=0) if np.ndim(given) > left.ndim else given  # in every period
            if (left & given).any():
                elements = [self.package.element(name, int(i)) for i in np.flatnonzero(left & given)]
                left = left & ~np.asarray(given)
                some = ", ".join(elements) if len(elements) <= 4 else f"{len(elements):,} elements"
                found.append(f"{source} for {some}" if left.any() else source)
        return "; otherwise ".join([*found, declared] if left.any() else found)

    def _sources(self, name: str) -> Iterator[tuple[str, bool | np.ndarray]]:
        """What can replace a declared value, strongest first, each with the elements that it gives."""
        problem = self.solution.problem if self.solution else None
        if name in self.run._scenario.timetable.ruled:
            yield f"decided by {ruler(self.run)}", True
        if problem and name in self._found_by(problem):
            yield f"found by this problem ({problem})", True
        if name in self.request.controls:
            yield self.request.controls[name], True
        settings = list(self._settings(problem, name)) if problem else []
        stock = self.listing.kinds[name] in ("compartment", "state")
        continued = problem and stock and self.problems[problem].given_at is not None
        if settings or not continued:  # an initial value that the caller gave belongs to the earlier run
            yield from ((source, ~np.isnan(own[name])) for source, own in reversed(self.asked.items()) if name in own)
        yield from reversed(settings)
        if problem and continued:
            yield f"the run of the earlier problem {self.problems[problem].given}, where this one takes over", True
        while problem and (problem := self.problems[problem].given):
            if name in self._found_by(problem) and self.listing.kinds[name] != "control":
                yield f"found by the earlier {'fit' if self.problems[problem].fits else 'problem'} ({problem})", True

    def _found_by(self, problem: str) -> list[str]:
        return [*self.problems[problem].unknowns, *(rule.target.name for rule in self.problems[problem].updates)]

    def _settings(self, problem: str, name: str) -> Iterator[tuple[str, np.ndarray]]:
        written = [rule for line in self.lines[problem] if line.keyword == "set" for rule in line.assignments]
        for node, rule in zip(written, self.problems[problem].settings, strict=True):
            if node.name.text == name:
                given = np.zeros(self.package.shapes[name])
                overrides.assign(given, rule, np.ones([size for _, size in rule.letters]))
                optima = "".join(f" from the optimum of {other}" for other in rule.optima)
                yield f"set by the problem{optima} ({_line(node.name.span)})", given > 0


def _tables(whole: object) -> list[tree.Call]:
    return [node for node in parts(whole) if isinstance(node, tree.Call) and node.function.text in ("table", "labels")]
