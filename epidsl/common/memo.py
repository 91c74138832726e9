"""Values that are worked out once and kept. Each follows from what its owner holds, and is never changed.

So threads may share them without a lock: at worst, two work out the same value. None is pickled, since some hold the
addresses of compiled code, which mean nothing in another process.
"""

import functools
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, TypeVar

Value = TypeVar("Value")

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """Python 3.11's has one lock for all instances, which a forked process may inherit as held for ever."""

        def __get__(self, instance: object, owner: type | None = None) -> object:
            return self if instance is None else vars(instance).setdefault(self.attrname, self.func(instance))


class Memo:
    """Values by key. A pickle of it is empty."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}
        self._latest: dict[str, tuple[object, Any]] = {}

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        return self._values[key] if key in self._values else self._values.setdefault(key, make())

    def latest(self, purpose: str, key: object, make: Callable[[], Value]) -> Value:
        """As `get`, but keeps only one value for each purpose."""
        kept = self._latest.get(purpose)
        if kept is None or kept[0] != key:
            kept = self._latest[purpose] = key, make()
        return kept[1]

    def last(self, purpose: str) -> tuple[Any, Any] | None:
        """The key and the value that `latest` has kept."""
        return self._latest.get(purpose)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Memo, ()


class Recomputed:
    """Leaves its cached properties out of a pickle or a copy."""

    def __getstate__(self) -> dict[str, object]:
        kind, state = type(self), vars(self).copy()
        return {name: own for name, own in state.items() if not isinstance(getattr(kind, name, None), cached_property)}
