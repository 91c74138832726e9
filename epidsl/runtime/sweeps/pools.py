"""Local workers. Each has a pipe of its own, so it is known which step a dead one held, and none outlives the sweep."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from ...common.workers import work_alone

Job = Callable[[Any], Any]
_TRIES = 3


class Pool(Protocol):
    """Calls one job with many arguments."""

    def room(self) -> int:
        """How many calls should be under way at once."""

    def submit(self, key: Any, argument: Any) -> None: ...

    def wait(self) -> tuple[Any, Any]:
        """The key and the result of the next call to end. The result is None if it killed every worker that took it."""

    def close(self) -> None: ...


class Processes:
    """On Linux they are forked, with whatever has been imported and compiled. They close the files in `private`."""

    def __init__(self, job: Job, count: int) -> None:
        self._job, self._count = job, count
        self.private: list[int] = []
        self._processes: dict[Any, Any] = {}  # by this end of its pipe
        self._busy: dict[Any, tuple[Any, Any, int]] = {}

    def room(self) -> int:
        return self._count

    def submit(self, key: Any, argument: Any, tries: int = 1) -> None:
        pipe = next((pipe for pipe in self._processes if pipe not in self._busy), None) or self._start()
        self._busy[pipe] = key, argument, tries
        with suppress(OSError):  # `wait` finds that it has died
            pipe.send(argument)

    def wait(self) -> tuple[Any, Any]:
        while True:
            pipe: Any = wait(list(self._busy))[0]
            key, argument, tries = self._busy.pop(pipe)
            try:
                return key, pipe.recv()
            except (EOFError, OSError):
                self._end(pipe)
            if tries == _TRIES:
                return key, None
            self.submit(key, argument, tries + 1)

    def close(self) -> None:
        for pipe in list(self._processes):
            self._end(pipe)

    def _start(self) -> Any:
        forked = sys.platform == "linux"
        context: Any = multiprocessing.get_context("fork" if forked else "spawn")
        near, far = context.Pipe()
        inherited = [*self.private, *(pipe.fileno() for pipe in (near, *self._processes))] if forked else []
        process = context.Process(target=_serve, args=(self._job, far, inherited), daemon=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork")  # the workers run none of the parent's threads' code
            process.start()
        far.close()
        self._processes[near] = process
        return near

    def _end(self, pipe: Any) -> None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


def _serve(job: Job, pipe: Connection, inherited: list[int]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends its workers
    with open(os.devnull) as nothing:
        for descriptor in inherited:
            os.dup2(nothing.fileno(), descriptor)  # closes it, and keeps its number from being used again
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with work_alone(), suppress(EOFError, OSError):
        while True:
            pipe.send(job(pipe.recv()))


def _end_with_parent() -> None:
    """A parent that is killed cannot end its workers, and a step may last for hours."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class InTurn:
    """For a process that may have no children."""

    def __init__(self, job: Job) -> None:
        self._job, self._call = job, (None, None)

    def room(self) -> int:
        return 1

    def submit(self, key: Any, argument: Any) -> None:
        self._call = key, argument

    def wait(self) -> tuple[Any, Any]:
        return self._call[0], self._job(self._call[1])

    def close(self) -> None:
        pass
