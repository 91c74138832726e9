"""Starts a child process that leaves Ctrl-C to its parent, and never outlives it."""

import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Protocol

from .interrupts import postponed
from .workers import work_alone

_SET_PARENT_DEATH_SIGNAL = 1  # an option of Linux's `prctl`
_BOOT = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import _boot; _boot(*map(int, sys.argv[1:3]))"


class Child(Protocol):
    def kill(self) -> None: ...

    def wait(self) -> object: ...


class Forked:
    """Does `work` in a copy of this process, with all that has been imported and compiled. Ask `can_fork` first.

    The copy closes the descriptors in `private`.
    """

    def __init__(self, work: Callable[[], None], private: Iterable[int] = ()) -> None:
        parent = os.getpid()
        with postponed(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork")  # Python counts the idle threads of BLAS too
            self._pid = os.fork()
            if self._pid == 0:
                try:
                    signal.set_wakeup_fd(-1)
                    with open(os.devnull) as nothing:
                        for descriptor in private:
                            os.dup2(nothing.fileno(), descriptor)  # closes it, and keeps its number from being used
                    _as_child(parent, work)
                finally:
                    os._exit(0)

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> None:
        with suppress(ChildProcessError):  # it has been waited for, or this is its sibling
            os.waitpid(self._pid, 0)

    def is_running(self) -> bool:
        try:
            return os.waitpid(self._pid, os.WNOHANG)[0] == 0
        except ChildProcessError:
            return False


def fresh(pipe: Connection) -> Child:
    """A new Python, which takes a function from the pipe and calls it with the pipe. It takes a second or two to load.

    Unlike a process of `multiprocessing`, it does not run the caller's script again, except on Windows.
    """
    if sys.platform == "win32":
        return _Spawned(pipe)
    line = [sys.executable, "-c", _BOOT, str(os.getpid()), str(pipe.fileno()), *map(str, sys.path)]
    return subprocess.Popen(line, stdin=subprocess.DEVNULL, pass_fds=[pipe.fileno()], process_group=0)


class _Spawned:
    def __init__(self, pipe: Connection) -> None:
        process = multiprocessing.get_context("spawn").Process(target=_obey, args=(os.getpid(), pipe), daemon=True)
        process.start()
        self.kill, self.wait = process.kill, process.join


def _boot(parent: int, descriptor: int) -> None:
    _obey(parent, Connection(descriptor))


def _obey(parent: int, pipe: Connection) -> None:
    with suppress(EOFError):
        _as_child(parent, lambda: pipe.recv()(pipe))


def _as_child(parent: int, work: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A parent that is killed cannot end its children, and their work may last for hours.
    if sys.platform != "linux" or ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(signal.SIGKILL)):
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    elif os.getppid() != parent:
        return
    with work_alone():
        work()


def _end_with(parent: int) -> None:
    if sys.platform == "win32" and (handle := multiprocessing.parent_process()):
        handle.join()
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)
