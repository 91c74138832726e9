"""How many processes and threads to use, when it is safe to fork, and taking turns."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from weakref import WeakSet

_IMPORTED_BY = os.getpid()
_alone = ContextVar("alone", default=False)
_harmless: WeakSet[threading.Thread] = WeakSet()


@contextmanager
def work_alone() -> Iterator[None]:
    """For a worker of a pool or a cluster, which starts no processes or threads of its own."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def _is_worker() -> bool:
    """A process that anyone has forked counts as one: its siblings have the other cores."""
    return _alone.get() or os.getpid() != _IMPORTED_BY


def core_count() -> int:
    asked = os.environ.get("EPIDSL_WORKERS", "")
    if asked.isdecimal():
        return max(1, int(asked))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def may_have_children() -> bool:
    return not multiprocessing.current_process().daemon


def worker_count() -> int:
    """For work that did not ask for workers. On Windows each would run the caller's script again, so there is one."""
    return 1 if _is_worker() or sys.platform == "win32" or not may_have_children() else core_count()


def thread_count() -> int:
    """Numba's own setting is respected too."""
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return 1 if _is_worker() else min(core_count(), max(1, int(limit))) if limit.isdecimal() else core_count()


def can_fork() -> bool:
    """Not beside another thread, which may hold a lock that the child would then wait on for ever."""
    others = set(threading.enumerate()) - {threading.current_thread(), *_harmless}
    return sys.platform == "linux" and not others


@contextmanager
def harmless_threads() -> Iterator[None]:
    """Vouches that the threads started within take no lock that a forked worker needs."""
    before = set(threading.enumerate())
    yield
    _harmless.update(set(threading.enumerate()) - before)


class Turns:
    """A lock for what serves one thread at a time. A forked process finds it free. Make one only on import."""

    def __init__(self) -> None:
        self._free()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._free)

    def _free(self) -> None:
        self._lock = threading.RLock()

    def taken(self) -> AbstractContextManager[bool]:
        return self._lock
