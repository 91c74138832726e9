"""What `--show` chooses, and how a summary or a figure says what it leaves out."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...diagnostics import InputError, suggest
from ..package.package import Package
from ..results.run import outputs_of
from .captions import title_of

Show = str | Sequence[str] | None
"""Names, in a list or with commas between them. None leaves the choice to the view."""
ADDED_UP = ("compartment", "state", "flow")
"""The kinds of value whose total over their labels means something."""
_NAMED, _COSTS_NAMED = 6, 24  # of those that are left out


class Shown(NamedTuple):
    """The names that were asked for, by kind and in their order."""

    outputs: list[str]  # values over time
    costs: list[str]
    constraints: list[str]


def _names(show: Show) -> list[str]:
    texts = [show] if isinstance(show, str) or not isinstance(show, Iterable) else show
    return list(dict.fromkeys(name.strip() for text in texts for name in str(text).split(",") if name.strip()))


def chosen(package: Package, show: Show) -> Shown | None:
    """None if nothing was asked for. Raises InputError for a name that cannot be shown."""
    if show is None:
        return None
    names = _names(show)
    kinds = outputs_of(package), package.named("cost"), list(package.constraints)
    known = list(dict.fromkeys(name for kind in kinds for name in kind))
    listed = f"Choose from: {', '.join(known)}."
    if not names:
        raise InputError.of("no name is given to show", listed)
    for name in names:
        if name in known:
            continue
        if name in package.description.kinds:
            raise InputError.of(f"`{name}` cannot be shown: it is neither a cost nor a value over time", listed)
        raise InputError.of(f"unknown output `{name}`", suggest(name, known, listed))
    return Shown(*([name for name in names if name in kind] for kind in kinds))


def chosen_parameters(package: Package, show: Show, cost: str | None) -> list[str]:
    """For Sobol's indices, which are of one `cost` and by parameter. It is empty if no parameter was asked for."""
    known, names = list(package.description.randomness.laws), [] if show is None else _names(show)
    for name in (name for name in names if name not in known and name != cost):
        remedy = f"Choose the cost with --of, and show some of: {', '.join(known)}."
        raise InputError.of(f"`{name}` cannot be shown: it is no parameter with a `~`", suggest(name, known, remedy))
    return [name for name in names if name != cost]


def left_out(what: str, known: Iterable[str], shown: Iterable[str]) -> str:
    """As `Costs not shown: a, b. Choose with --show.` It is empty if all are shown."""
    return _with_remedy([_missing(what, known, shown)])


def omissions(package: Package, shown: Shown, summed: Iterable[str] = ()) -> str:
    """The same for the costs, the constraints and the values over time, of which some are `summed` over any labels."""
    values = sorted(outputs_of(package), key=lambda name: not title_of(package, name))  # the likelier choices first
    sentences = [
        _missing("costs", package.named("cost"), shown.costs),
        _missing("constraints", package.constraints, shown.constraints),
        _missing("values", values, shown.outputs),
    ]
    groups = "Name a sum with --show to see each of its groups." if any(map(package.sets, summed)) else ""
    return " ".join(filter(None, (_with_remedy(sentences), groups)))


def _missing(what: str, known: Iterable[str], shown: Iterable[str]) -> str:
    kept = set(shown)
    names = [name for name in known if name not in kept]
    most = _COSTS_NAMED if what == "costs" else _NAMED
    more = f" and {len(names) - most:,} more" if len(names) > most + 1 else ""
    return f"{what.capitalize()} not shown: {', '.join(names[:most] if more else names)}{more}." if names else ""


def _with_remedy(sentences: list[str]) -> str:
    return " ".join([*filter(None, sentences), "Choose with --show."]) if any(sentences) else ""
