"""Ctrl-C: where it has to wait a moment, and what to undo if a command is ended before Python has heard it."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

_undoing: dict[object, Callable[[], object]] = {}


@contextmanager
def postponed(within: Callable[[FrameType | None], bool] = lambda frame: True) -> Iterator[None]:
    """Keeps Ctrl-C until the block ends, if it comes `within` a frame where it would be lost or do harm."""
    handler, kept = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return

    def hear(number: int, frame: FrameType | None) -> None:
        if within(frame):
            kept.append(number)
        else:
            handler(number, frame)

    try:
        signal.signal(signal.SIGINT, hear)
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if kept:
            handler(signal.SIGINT, None)


@contextmanager
def finally_(undo: Callable[[], object]) -> Iterator[None]:
    """Calls `undo` when the block ends, or from `undo_all` if the process ends first. An OSError of its is ignored."""
    key = object()
    _undoing[key] = undo
    try:
        yield
    finally:
        with suppress(OSError):
            undo()
        _undoing.pop(key, None)


def undo_all() -> None:
    for undo in reversed(list(_undoing.values())):
        with suppress(OSError):
            undo()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_undoing.clear)
