"""Runs trials in processes that can be ended, since a search may hang where no signal is heard."""

import multiprocessing
import tempfile
import time
from multiprocessing.connection import wait
from pathlib import Path

from .trial import FALSE, UNSOLVED, Outcome, attempt


def _serve(pipe, folder, plain):
    """Until the process that started it is gone."""
    parent = multiprocessing.parent_process().sentinel
    while parent not in wait([pipe, parent]):
        pipe.send(attempt(pipe.recv(), folder, plain))


class _Worker:
    def __init__(self, folder, plain):
        self.pipe, other_end = multiprocessing.Pipe()
        own = Path(tempfile.mkdtemp(dir=folder))
        self.process = multiprocessing.Process(target=_serve, args=(other_end, own, plain))
        self.process.start()
        other_end.close()

    def begin(self, trial):
        self.trial, self.began = trial, time.monotonic()
        self.pipe.send(trial)

    def outcome(self, timeout):
        """That of its trial, or None while there is still time for it."""
        seconds = time.monotonic() - self.began
        if self.pipe.poll():
            try:
                return self.pipe.recv()
            except EOFError:
                self.end()
                return Outcome(self.trial, FALSE, f"the process died with code {self.process.exitcode}", seconds)
        if seconds < timeout:
            return None
        self.end()
        return Outcome(self.trial, UNSOLVED, f"no answer in {timeout:g} s", seconds)

    def end(self):
        self.process.kill()
        self.process.join()


def outcomes(trials, workers, timeout, plain):
    """The outcome of each trial, as they finish."""
    waiting, busy, idle = list(reversed(trials)), [], []
    with tempfile.TemporaryDirectory() as folder:
        try:
            while waiting or busy:
                while waiting and len(busy) < workers:
                    busy.append(idle.pop() if idle else _Worker(folder, plain))
                    busy[-1].begin(waiting.pop())
                wait([worker.pipe for worker in busy], timeout=1)
                for worker in list(busy):
                    if outcome := worker.outcome(timeout):
                        busy.remove(worker)
                        if worker.process.is_alive():
                            idle.append(worker)
                        yield outcome
        finally:
            for worker in busy + idle:
                worker.end()
