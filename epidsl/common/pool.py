"""The pool of local workers, for starts and sweeps. Each has a pipe of its own, so it is known what a dead one held."""

import multiprocessing
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Generic, NamedTuple, Protocol, TypeVar, cast

from .interrupts import postponed
from .processes import Child, Forked, fresh
from .workers import can_fork

Argument = TypeVar("Argument")
Result = TypeVar("Result")
_TRIES = 3


class Pool(Protocol[Argument, Result]):
    """Calls one job with many arguments."""

    def room(self) -> int:
        """How many calls should be under way at once."""

    def submit(self, argument: Argument) -> None: ...

    def wait(self) -> "Ended[Argument, Result]":
        """The next call to end. It raises whatever the job did."""

    def close(self) -> None: ...


class Ended(NamedTuple, Generic[Argument, Result]):
    argument: Argument
    result: Result | None  # None if the call killed every worker that took it


class _Call(NamedTuple, Generic[Argument]):
    argument: Argument
    tries: int


class Processes(Generic[Argument, Result]):
    """Forked where that is safe. Otherwise they start afresh, and get the job as a pickle.

    A worker that dies is replaced, and its call is made again. No worker keeps the descriptors in `private`.
    """

    def __init__(self, job: Callable[[Argument], Result], count: int) -> None:
        self._serve, self._count = partial(_serve, job), count
        self.private: list[int] = []
        self._workers: dict[Connection, Child] = {}  # by this end of its pipe
        self._busy: dict[Connection, _Call[Argument]] = {}

    def room(self) -> int:
        return self._count

    def submit(self, argument: Argument, tries: int = 1) -> None:
        pipe = next((pipe for pipe in self._workers if pipe not in self._busy), None) or self._start()
        self._busy[pipe] = _Call(argument, tries)
        with suppress(OSError):  # `wait` finds that it has died
            pipe.send(argument)

    def wait(self) -> Ended[Argument, Result]:
        while True:
            pipe = cast(Connection, wait(list(self._busy))[0])
            argument, tries = self._busy.pop(pipe)
            try:
                result, error = pipe.recv()
            except (EOFError, OSError):
                self._end(pipe)
                if tries == _TRIES:
                    return Ended(argument, None)
                self.submit(argument, tries + 1)
                continue
            if error:
                raise error
            return Ended(argument, result)

    def close(self) -> None:
        with postponed():
            for pipe in list(self._workers):
                self._end(pipe)

    def _start(self) -> Connection:
        near, far = multiprocessing.Pipe()
        forked = can_fork()
        with far, postponed():
            private = [*self.private, *(pipe.fileno() for pipe in (near, *self._workers))]
            self._workers[near] = Forked(partial(self._serve, far), private) if forked else fresh(far)
        if not forked:
            with suppress(OSError):
                near.send(self._serve)
        return near

    def _end(self, pipe: Connection) -> None:
        worker = self._workers.pop(pipe)
        worker.kill()
        worker.wait()
        pipe.close()


def _serve(job: Callable[[Argument], Result], pipe: Connection) -> None:
    with suppress(EOFError, OSError):
        while True:
            argument = pipe.recv()
            try:
                result = job(argument)
            except Exception as error:
                pipe.send((None, error))
            else:
                pipe.send((result, None))


class InTurn(Generic[Argument, Result]):
    """For a process that may have no children."""

    def __init__(self, job: Callable[[Argument], Result]) -> None:
        self._job = job

    def room(self) -> int:
        return 1

    def submit(self, argument: Argument) -> None:
        self._argument = argument

    def wait(self) -> Ended[Argument, Result]:
        return Ended(self._argument, self._job(self._argument))

    def close(self) -> None:
        pass
