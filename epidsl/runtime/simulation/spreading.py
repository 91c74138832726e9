"""Spreads the batches of a set of runs over threads, or over a Dask cluster. Their results come back in order."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ...common.cluster import Cluster
from ...diagnostics import Diagnostic, RunError

Found = TypeVar("Found")
Job = Callable[[int, np.ndarray], Found]
"""Takes a batch's first row, and an array whose one element another thread may set, to abandon the runs."""
_WORTH_THREADS = 5e-3  # seconds of work left
_TASKS, _MOST_BATCHES = 32, 8  # on a cluster: the tasks to aim for, and the most batches in one


def on_threads(job: Job[Found], firsts: range, threads: int, deaf: bool = False) -> Iterator[Found]:
    """Threads start once a batch has shown the rest to be worth it.

    Ctrl-C cannot reach into a job that is `deaf`, so then this thread only waits for another.
    """
    stop, left = np.zeros(1, dtype=np.bool_), iter(firsts)
    with _threads(1, stop) if deaf else nullcontext() as other:
        for done, first in enumerate(left, 1):
            began = time.perf_counter()
            found = other.submit(job, first, stop).result() if other else job(first, stop)
            spent = time.perf_counter() - began
            yield found
            if threads > 1 and spent > 1e-4 and spent * (len(firsts) - done) > _WORTH_THREADS:
                break
        else:
            return
    with _threads(threads, stop) as pool:
        pending: deque[Future[Found]] = deque()
        for first in left:
            pending.append(pool.submit(job, first, stop))
            if len(pending) > 4 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def _threads(count: int, stop: np.ndarray) -> Iterator[ThreadPoolExecutor]:
    """If the block fails they are told to `stop`, and are not waited for."""
    pool = ThreadPoolExecutor(count)
    try:
        yield pool
    except BaseException:
        stop[0] = True
        raise
    finally:
        pool.shutdown(wait=not stop[0], cancel_futures=True)


class _Order(NamedTuple):
    number: int
    firsts: range


def _made(job: Job[Found], order: _Order) -> list[Found] | RunError:
    """A fault waits for its turn, so that the one reported is the first, whichever worker ends first."""
    try:
        return [job(first, np.zeros(1, dtype=np.bool_)) for first in order.firsts]
    except RunError as fault:
        return fault


def on_cluster(job: Job[Found], firsts: range, address: str) -> Iterator[Found]:
    """The job and its results travel as pickles."""
    length = min(max(1, len(firsts) // _TASKS), _MOST_BATCHES)
    count, sent = -(-len(firsts) // length), 0
    ended: dict[int, list[Found] | RunError | None] = {}
    with closing(Cluster(partial(_made, job), address)) as cluster:
        for number in range(count):
            while number not in ended:
                while sent < min(count, number + cluster.room()):
                    cluster.submit(_Order(sent, firsts[sent * length : (sent + 1) * length]))
                    sent += 1
                order, made = cluster.wait()
                ended[order.number] = made
            if (found := ended.pop(number)) is None:
                message = "some runs killed every worker that took them"
                raise RunError(Diagnostic("E004", message, None, "Give the workers more memory."))
            if isinstance(found, RunError):
                raise found
            yield from found
