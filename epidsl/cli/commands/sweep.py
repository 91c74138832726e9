"""Solve or simulate a model at many values, and compare or explain the answers."""

import itertools
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...common.output import is_free, is_json, write_json
from ...common.traits import METHODS
from ...diagnostics import InputError, printable_lines
from ...runtime.package import overrides
from ...runtime.sweeps.result import Sweep, two_costs
from ...runtime.sweeps.tradeoff import Tradeoff
from ...runtime.sweeps.tree import Tree
from ...runtime.views.sweep_summary import chosen_costs, of_sweep, of_tradeoff
from ..shared import afterwards, prepare, running_options, status_line

_REFUSALS = ("E2", "E4")  # the codes of bad input that only a run can find


def declare(sub: ArgumentParser) -> None:
    running_options(sub)
    sub.add_argument("problems", nargs="*", metavar="PROBLEM", help="may be left out if there is only one")
    sub.add_argument("--policy", action="append", default=[], metavar="A,B", help="simulate these policies")
    sub.add_argument("--simulate", action="store_true", help="simulate the controls as declared or given")
    sub.add_argument("--method", metavar="M", help=f"{', '.join(METHODS)} (default: by the problem's structure)")
    sub.add_argument("--starts", type=int, metavar="N", help="how many starting points each instance tries")
    sub.add_argument("--runs", type=int, metavar="N", help="how many random runs make an expected value")
    sub.add_argument("--cold", action="store_true", help="do not try the neighbours' answers as starts")
    add = sub.add_argument_group("instances").add_argument
    values = "0,10,50 or 1..5 or linspace(0,1,11) or geomspace(1,100,5); or a distribution, such as gamma(4,0.5)"
    add("--vary", action="append", default=[], metavar="NAME=VALUES", help=values)
    add("--draws", type=int, metavar="N", help="how often to draw the names that are varied at random")
    add("--one-at-a-time", action="store_true", help="change each name alone, and not in every combination")
    add("--instances", metavar="FILE", help="a CSV file with a column per name and a row per instance")
    add = sub.add_argument_group("workers").add_argument
    add("--workers", type=int, metavar="N", help="how many local processes (default: one per core)")
    add("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")
    add = sub.add_argument_group("reading the answers").add_argument
    add("--frontier", metavar="COST,COST", help="compare the frontiers of two costs, at equal values of the first")
    add("--explain", metavar="CONTROL", help="fit a regression tree to this control's decisions")
    add("--features", action="append", default=[], metavar="A,B", help="the names that the tree may split on")
    add("--where", metavar="NAME", help="explain only the decisions where this is not 0")
    add("--depth", type=int, metavar="N", help="the depth of the tree (default: 4)")


def _names(texts: list[str]) -> list[str]:
    return [name.strip() for text in texts for name in text.split(",")]


def _varied(texts: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        name, sign, values = (part.strip() for part in text.rpartition("="))
        if not sign or not name:
            raise InputError.of(f"`--vary {text}` has no name and values", "Write it as --vary chi=0,10,50.")
        if name in found:
            raise InputError.of(f"`{name}` is varied twice", "Give all of its values in one --vary.")
        found[name] = values
    return found


def run(arguments: Namespace) -> int:
    if arguments.depth is not None and arguments.explain is None:
        raise InputError.of("`--depth` is that of a tree", "Name the control to explain, with --explain.")
    depth = 4 if arguments.depth is None else overrides.whole(arguments.depth, "depth", 1)
    with status_line() as progress:
        model, options = prepare(arguments, progress)
        costs = None if arguments.frontier is None else two_costs(model._package, _names([arguments.frontier]))
        chosen_costs(model._package, arguments.show)
        same = "simulate instances draws one_at_a_time method starts runs explain where out workers scheduler"
        sweep = model.sweep(
            _names(arguments.problems),
            _varied(arguments.vary),
            policies=_names(arguments.policy),
            features=_names(arguments.features),
            warm=not arguments.cold,
            progress=progress,
            **options,
            **{name: getattr(arguments, name) for name in same.split()},
        )
        answered = sum(sweep.statuses.get(status, 0) for status in ("optimal", "done"))
        progress("reading the answers")
        tradeoff = sweep._tradeoff(costs) if costs and answered else None
        tree = sweep.tree(depth) if arguments.explain and answered else None
    for note in sweep.notes:
        print(f"note: {note}", file=sys.stderr)
    _deliver(sweep, tradeoff, tree, arguments, arguments.plot if answered else None)
    if answered < len(sweep):
        print(f"note: {len(sweep) - answered:,} of {len(sweep):,} instances have no answer", file=sys.stderr)
    return 0 if answered else 2 if all(row["message"].startswith(_REFUSALS) for row in sweep) else 1


def _deliver(
    sweep: Sweep, tradeoff: Tradeoff | None, tree: Tree | None, arguments: Namespace, plot: str | None
) -> None:
    further = {key: part.to_dict() for key, part in (("frontier", tradeoff), ("tree", tree)) if part}

    def write() -> None:
        if further and arguments.out and is_json(Path(arguments.out)):
            sweep._save(arguments.out, further)
        if plot and (tradeoff or not tree):
            sweep.plot(plot, tradeoff.costs if tradeoff else None, arguments.show)
        if plot and tree:
            tree.plot(_second_figure(Path(plot)) if tradeoff else plot)

    with afterwards(write):
        if arguments.json:
            write_json(sys.stdout, sweep._document(further))
        else:
            tables = [of_sweep(sweep, tradeoff.costs if tradeoff else (), arguments.show)]
            tables += [of_tradeoff(sweep._package, tradeoff)] if tradeoff else []
            print(*map(printable_lines, tables), *(["", tree] if tree else []), sep="\n")


def _second_figure(plot: Path) -> Path:
    """Where a tree is drawn if the frontiers take the file that was named."""
    usual = plot.with_suffix(f".tree{plot.suffix}")
    if is_free(usual):
        return usual
    path = next(filter(is_free, (plot.with_suffix(f".tree{number}{plot.suffix}") for number in itertools.count(2))))
    print(f"note: {usual} is not a figure of epidsl's, so the tree is drawn to {path}", file=sys.stderr)
    return path
