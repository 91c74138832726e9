"""Names as a person reads them, with the `title` and `unit` that the spec gives."""

from ..package.package import Package


def unit_of(package: Package, name: str) -> str:
    """A flow that is given none has that of its compartment, per unit of time."""
    if (own := package.description.captions.get(name)) and own.unit:
        return own.unit
    flow, time = package.description.flows.get(name), time_unit(package)
    end = flow and (flow.source or flow.target)
    if end and time and (counted := unit_of(package, end.name)):
        return f"{counted} per {time.removesuffix('s') if len(time) > 3 else time}"
    return ""


def title_of(package: Package, name: str) -> str:
    return own.title if (own := package.description.captions.get(name)) else ""


def with_unit(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def heading(package: Package, name: str) -> str:
    """As `ICU beds`, or the name if it has no title."""
    return title_of(package, name) or name


def labelled(package: Package, name: str) -> str:
    """As `ICU beds (people)`, for an axis or a sentence. It takes an element too, such as `H[old]`."""
    name, bracket, labels = name.partition("[")
    return with_unit(heading(package, name) + bracket + labels, unit_of(package, name))


def captioned(package: Package, name: str, shown_as: str = "") -> str:
    """As `H: ICU beds (people)`. The name stays, since that is what a command takes."""
    return with_unit(": ".join(filter(None, (shown_as or name, title_of(package, name)))), unit_of(package, name))


def constraint_key(name: str) -> str:
    """Constraints have names of their own, so their captions stand under another key."""
    return f"{name}.constraint"


def shared_unit(package: Package, names: list[str]) -> str:
    """The unit that all of these have, if they have the same."""
    units = {unit_of(package, name) for name in names}
    return units.pop() if len(units) == 1 else ""


def by_unit(package: Package, names: list[str]) -> dict[str, list[str]]:
    """The names that may share an axis, under their unit."""
    units = dict.fromkeys(unit_of(package, name) for name in names)
    return {unit: [name for name in names if unit_of(package, name) == unit] for unit in units}


def legend(package: Package, names: list[str]) -> dict[str, str]:
    """For values that share an axis: the title of each, with its unit unless the axis can show that."""
    shared = shared_unit(package, names)
    texts = {
        name: with_unit(title_of(package, name) or name, "" if shared else unit_of(package, name)) for name in names
    }
    return texts if len(set(texts.values())) == len(texts) else {name: captioned(package, name) for name in names}


def time_unit(package: Package) -> str:
    time = package.description.time
    return time.unit or ("days" if time.start else "")


def timed(package: Package, text: str) -> str:
    """The heading of some times."""
    return with_unit(text, time_unit(package))
