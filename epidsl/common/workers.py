"""How many processes and threads to use."""

import multiprocessing
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_alone = False


def _mark_alone() -> None:
    global _alone
    _alone = True


@contextmanager
def work_alone() -> Iterator[None]:
    """For a worker of a sweep or a cluster, which starts no processes or threads of its own."""
    global _alone
    before, _alone = _alone, True
    try:
        yield
    finally:
        _alone = before


def core_count() -> int:
    asked = os.environ.get("EPIDSL_WORKERS", "")
    if asked.isdecimal():
        return max(1, int(asked))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_count() -> int:
    """Workers are forked, so that they inherit the compiled kernels. Where that is unsafe there is one."""
    return 1 if _alone or sys.platform != "linux" or multiprocessing.current_process().daemon else core_count()


def thread_count() -> int:
    """One in a worker, whose siblings have the other cores. Numba's own setting is respected too."""
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return 1 if _alone else min(core_count(), max(1, int(limit))) if limit.isdecimal() else core_count()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_mark_alone)
