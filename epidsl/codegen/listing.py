"""A spec as its author wrote it, beside what the compiler found out. Diagrams and equations are drawn from this.

The checked model will not do for them: it has folded `1 / 300` into a number, and dates and labels into positions.
"""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from ..common.format.description import Description
from ..diagnostics import Report
from ..syntax import tree
from ..syntax.sources import Sources


class Listing:
    """`specs` has the spec files that the package carries, by key."""

    def __init__(self, description: Description, specs: dict[str, bytes]) -> None:
        self.description, self.specs = description, specs
        self.name = Path(description.spec).stem
        self.kinds: dict[str, str] = description.kinds
        sources = Sources(Path(description.spec), stored=specs)
        self.statements = sources.statements(Report())
        self.folder = sources.key(sources._folder) if sources._folder else None  # as a `data` line names it
        self.letters = {w.text: s.set.text for s in self.statements if isinstance(s, tree.Index) for w in s.letters}
        written = [statement for statement in self.statements if isinstance(statement, tree.Flow)]
        self.flows = dict(zip((name for name in description.flows if "." not in name), written, strict=True))
        self.declared = {d.name.text: d for d in self.definitions(*set(self.kinds.values()))}

    def definitions(self, *keywords: str) -> list[tree.Definition]:
        return [s for s in self.statements if isinstance(s, tree.Definition) and s.keyword in keywords]

    def varies(self, name: str) -> bool:
        """Whether a name's value changes over time."""
        return name in self.kinds and self.description.slots[name].phase in ("hold", "step")

    def is_held(self, name: str) -> bool:
        """Whether it has a value for each period: a control, or a parameter with `every`."""
        return self.description.slots[name].role == "control"

    def flow_letters(self, name: str) -> list[str]:
        return [letter for letter, _ in self.description.flows[name].letters]

    @cached_property
    def names(self) -> list[tree.Name]:
        """Every use of a name, outside its own declaration."""
        found = ((node, statement) for statement in self.statements for node in parts(statement))
        return [
            node for node, within in found if isinstance(node, tree.Name) and node is not getattr(within, "name", None)
        ]

    def is_controlled(self, flow: tree.Flow) -> bool:
        """Whether a control acts on a flow, directly or through `let`, `random` and other flows."""
        seen: set[str] = set()
        pending: list[object] = [flow]
        while pending:
            for name in {node.text for node in parts(pending.pop()) if isinstance(node, tree.Name)} - seen:
                seen.add(name)
                if self.kinds.get(name) in ("let", "random", "flow"):
                    pending.append(self.flows.get(name) or self.declared[name])
        return any(self.kinds.get(name) == "control" for name in seen)


def parts(whole: object) -> Iterator[object]:
    """A statement or a node, and everything within it, in reading order."""
    pending = [whole]
    while pending:
        part = pending.pop()
        yield part
        if type(part) is tuple:
            pending.extend(reversed(part))
        elif hasattr(part, "__dataclass_fields__"):
            pending.extend(reversed(vars(part).values()))


def clauses(series: tree.Definition) -> list[str]:
    """What is done to the rows of a series, in words."""
    found = [f"totals {series.totals.text}"] if series.totals else []
    found += [f"mean over {series.averaged.value:g}"] if series.averaged else []
    found += [f"{abs(series.ahead):g} {'ahead' if series.ahead > 0 else 'behind'}"] if series.ahead else []
    found += [f"from {series.since.value}"] if series.since else []
    return found + ["interpolated"] * series.linear
