"""Writes out `for X in S, I, R { flows }` as the flows that it stands for."""

from dataclasses import is_dataclass, replace
from typing import Any

from ..diagnostics import Diagnostic, Report, Span, SpecError
from ..limits import MAX_DECLARATIONS
from . import tree


def unrolled(statements: list[tree.Statement], report: Report) -> list[tree.Statement]:
    """Each loop stays, without its block, so that its names can be checked. Its flows follow it."""
    found: list[tree.Statement] = []
    for loop in statements:
        if not isinstance(loop, tree.Loop):
            found.append(loop)
            continue
        if len(found) + len(loop.compartments) * len(loop.flows) > MAX_DECLARATIONS:
            message = f"with the flows of this `for`, the spec has more than {MAX_DECLARATIONS:,} declarations"
            raise SpecError(Diagnostic("E004", message, loop.name.span, "Declare like things once, over an index."))
        for name in (flow.name for flow in loop.flows if flow.name):
            message = "a flow within `for` stands for several, so it cannot have a name"
            report.add(
                "E205", message, name.span, "Leave the name out. They are called `out_of_S`, `S_to_I` and so on."
            )
        flows = [replace(flow, name=None, description=loop.description) for flow in loop.flows]
        found.append(replace(loop, flows=()))
        found += [_substituted(flow, loop.name.text, own) for own in loop.compartments for flow in flows]
    return found


def _substituted(node: Any, variable: str, compartment: tree.Word) -> Any:
    if isinstance(node, tree.Name):
        return replace(node, word=compartment) if node.text == variable else node
    if isinstance(node, tuple) and not isinstance(node, Span):
        return tuple(_substituted(part, variable, compartment) for part in node)
    if is_dataclass(node) and not isinstance(node, type):
        return replace(node, **{name: _substituted(part, variable, compartment) for name, part in vars(node).items()})
    return node
