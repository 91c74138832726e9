"""Ends a command a second after Ctrl-C, even if it is within a library that does not return or drops the signal."""

import os
import signal
import socket
import sys
import threading
import time
from types import FrameType

from ..common.interrupts import undo_all
from ..common.workers import harmless_threads

INTERRUPTED = 130  # the exit status
_GRACE = 1.0  # seconds, in which Python usually unwinds by itself


class Watchdog:
    def __init__(self) -> None:
        self.heard, self._said = False, False

    def start(self) -> None:
        """Only for a process that is ours. One that ignores Ctrl-C, as in the background, goes on ignoring it."""
        if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            return
        self._near, self._far = socket.socketpair()
        self._far.setblocking(False)
        signal.set_wakeup_fd(self._far.fileno(), warn_on_full_buffer=False)  # is written to without Python's help
        signal.signal(signal.SIGINT, self._hear)
        with harmless_threads():
            threading.Thread(target=self._watch, daemon=True).start()

    def _hear(self, number: int, frame: FrameType | None) -> None:
        if not self.heard:  # a second one must not break into the tidying up
            self.heard = True
            raise KeyboardInterrupt

    def _watch(self) -> None:
        while self._near.recv(1) != bytes([signal.SIGINT]):
            pass
        time.sleep(_GRACE)
        try:
            undo_all()
            self.say()
        finally:
            os._exit(INTERRUPTED)  # workers end with their parent

    def say(self) -> None:
        if not self._said:
            self._said = True
            print("interrupted", file=sys.stderr, flush=True)
