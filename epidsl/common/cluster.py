"""Workers of a Dask scheduler. The job is sent once, as a task, so that Dask can make it again if its holder dies."""

import pickle
import queue
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import lru_cache
from typing import Generic

from ..diagnostics import Diagnostic, InputError, RunError
from ..version import __version__
from .pool import Argument, Ended, Result
from .workers import work_alone

_CONNECT, _DESERTED = 10, 120  # seconds to reach the scheduler, and to wait while it has no worker


class Cluster(Generic[Argument, Result]):
    def __init__(self, job: Callable[[Argument], Result], address: str) -> None:
        try:
            import distributed
        except ImportError:
            message, remedy = "a scheduler needs Dask, which is not installed", "Install epidsl with its extra `dask`."
            raise InputError.of(message, remedy, "E402") from None
        remedy = "Start one with `dask scheduler`, and give the address that it prints, such as tcp://127.0.0.1:8786."
        if not isinstance(address, str) or not address.strip():
            raise InputError.of(f"{address!r} is not the address of a scheduler", remedy)
        try:
            self._client = distributed.Client(address, timeout=_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError.of(f"cannot reach a scheduler at {address}: {error}", remedy) from None
        self._address, self._killed = address, distributed.KilledWorker
        self._job = self._client.submit(bytes, pickle.dumps(job), key=f"epidsl-job-{uuid.uuid4().hex}")
        self._arguments: dict[distributed.Future, Argument] = {}
        self._ended: queue.SimpleQueue[distributed.Future] = queue.SimpleQueue()
        self._workers, self._counted, self._staffed = 0, -1e9, time.monotonic()

    def room(self) -> int:
        """Enough that no worker waits for the network. Workers may come and go."""
        if time.monotonic() - self._counted > 1:
            self._counted = time.monotonic()
            if self._client.status != "running":
                raise self._failure("the connection was lost")
            try:
                self._workers = len(self._client.nthreads())
            except (OSError, RuntimeError, CancelledError):
                raise self._failure("the connection was lost") from None
            self._staffed = self._counted if self._workers else self._staffed
        return 3 * max(1, self._workers)

    def submit(self, argument: Argument) -> None:
        name = f"epidsl-{uuid.uuid4().hex}"
        try:
            future = self._client.submit(_call, __version__, self._job, pickle.dumps(argument), key=name)
        except Exception as error:  # Dask has no narrower class for a client that has closed
            raise self._failure(str(error)) from None
        self._arguments[future] = argument
        future.add_done_callback(self._ended.put)

    def wait(self) -> Ended[Argument, Result]:
        while True:
            try:
                future = self._ended.get(timeout=1)
                break
            except queue.Empty:
                self.room()
                if time.monotonic() - self._staffed > _DESERTED:
                    raise self._failure(f"it has had no worker for {_DESERTED} seconds") from None
        argument = self._arguments.pop(future)
        try:
            result, error = pickle.loads(future.result())
        except self._killed:
            return Ended(argument, None)
        except Exception as fault:  # whatever the cluster could not do, such as import epidsl
            raise self._failure(f"{type(fault).__name__}: {fault}") from None
        finally:
            future.release()
        if error:
            raise error
        return Ended(argument, result)

    def close(self) -> None:
        self._client.close()

    def _failure(self, reason: str) -> RunError:
        remedy = f"Check that it runs, with workers, and that all have epidsl {__version__}. A sweep will resume."
        return RunError(Diagnostic("E402", f"the scheduler at {self._address} failed: {reason}", None, remedy))


@lru_cache(maxsize=2)
def _unpacked(job: bytes) -> Callable[[object], object]:
    return pickle.loads(job)


def _call(version: str, job: bytes, argument: bytes) -> bytes:
    """A result, or the model's own error. Both travel as bytes, which Dask does not look into."""
    if version != __version__:
        raise RuntimeError(f"a worker has epidsl {__version__}")
    with work_alone():
        try:
            return pickle.dumps((_unpacked(job)(pickle.loads(argument)), None))
        except (InputError, RunError) as error:
            return pickle.dumps((None, error))
