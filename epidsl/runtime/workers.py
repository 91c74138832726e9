"""How many processes and threads to use."""

import multiprocessing
import os
import sys

_forked = False


def _mark_forked() -> None:
    global _forked
    _forked = True


def _cores() -> int:
    asked = os.environ.get("EPIDSL_WORKERS", "")
    if asked.isdecimal():
        return max(1, int(asked))
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_count() -> int:
    """Workers are forked, so that they inherit the compiled kernels. Where that is unsafe there is one."""
    return 1 if sys.platform != "linux" or multiprocessing.current_process().daemon else _cores()


def thread_count() -> int:
    """One in a forked worker, whose siblings have the other cores. Numba's own setting is respected too."""
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return 1 if _forked else min(_cores(), max(1, int(limit))) if limit.isdecimal() else _cores()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_mark_forked)
