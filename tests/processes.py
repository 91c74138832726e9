"""The model that the tests of scripts share, and child processes that can be watched, limited and interrupted."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import textwrap
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

import epidsl

SPEC = """
time continuous for 12
series seen = table("seen.csv", "seen")
param beta = 0.5 in [0.1, 2], gamma = 0.25, price = 1, centre = 3, pace = 0
compartment S = 990, I = 10, R
control u = 0 in [0, 1] every 4
flow infection: S -> I rate beta * (1 - u) * I / 1000
flow recovery: I -> R rate gamma

cost illness = integral(I) / 100
cost effort = integral(u ^ 2)
cost ripple = integral(0.1 * (10 * u - centre) ^ 2 - cos(3 * (10 * u - centre)))
cost hum = integral(cos(pace * t) ^ 2)   # the higher the pace, the more steps the ODE takes
observe counts: seen ~ poisson(I)

problem plan { minimize illness + price * effort; over u; method reduced; starts 1 }
problem wavy { minimize ripple + hum; over u; method reduced; starts 1 }
problem fit { minimize counts; over beta; method reduced; starts 1 }
problem learn { minimize illness + price * effort; over u; method neural }
"""
FILES = {"seen.csv": "t,seen\n2,18\n4,31\n6,58\n8,90\n10,141\n"}
ENDLESS = ["--set", "pace=100000", "--horizon", "20000"]
"""Makes one run of the ODE last for many minutes."""
PATIENCE = 90
"""The seconds after which a process is taken to hang."""

needs_proc = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="processes are watched through /proc")

# A background job inherits an ignored SIGINT. Root obeys file modes once CAP_DAC_OVERRIDE (1) is dropped (24).
_LAUNCH = """
import os, resource, signal, sys
obey, largest, *line = sys.argv[1:]
signal.signal(signal.SIGINT, signal.SIG_DFL)
if obey == "True" and os.geteuid() == 0 and sys.platform == "linux":
    import ctypes
    ctypes.CDLL(None).prctl(24, *map(ctypes.c_ulong, (1, 0, 0, 0)))
if largest != "None":
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(largest), int(largest)))
os.execv(sys.executable, [sys.executable, *line])
"""


class Status(NamedTuple):
    alive: bool
    parent: int
    session: int
    cpu: float


class Ended(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.out + self.err
        return json.loads(self.out)


def status_of(pid):
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        cpu = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    except (OSError, IndexError):
        return Status(False, 0, 0, 0.0)
    return Status(fields[0] not in "ZX", int(fields[1]), int(fields[3]), cpu)


def _living():
    found = {int(name): status_of(name) for name in os.listdir("/proc") if name.isdecimal()}
    return {pid: status for pid, status in found.items() if status.alive}


def until(evidence, what, seconds=PATIENCE):
    """Returns the evidence as soon as there is some."""
    deadline = time.monotonic() + seconds
    while not (found := evidence()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.03)
    return found


class Child:
    """Python with the epidsl of these tests, leading a process group as a terminal's job does.

    A value of None in `env` removes the variable. `largest_file` is in bytes, and plays a full disk.
    """

    def __init__(self, *words, cwd, env=None, workers=2, obey_modes=False, largest_file=None):
        if os.name != "posix":
            pytest.skip("this needs POSIX processes")
        path = os.pathsep.join(filter(None, [str(Path(epidsl.__file__).parent.parent), os.environ.get("PYTHONPATH")]))
        own = os.environ | {"PYTHONPATH": path, "EPIDSL_WORKERS": workers, "OPENBLAS_NUM_THREADS": 1} | (env or {})
        line = [sys.executable, "-I", "-S", "-c", _LAUNCH, obey_modes, largest_file, *words]
        self._seen = set()
        self.process = subprocess.Popen(
            [str(word) for word in line],
            cwd=cwd,
            env={name: str(value) for name, value in own.items() if value is not None},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        self.pid = self.process.pid

    def __enter__(self):
        return self

    def __exit__(self, *raised):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        for pid in self._seen:
            if status_of(pid).alive:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        self.process.__exit__(*raised)

    def cpu(self):
        return status_of(self.pid).cpu

    def workers(self):
        """The seconds of CPU that each direct child has used."""
        found = {pid: status.cpu for pid, status in _living().items() if status.parent == self.pid}
        self._seen |= set(found)
        return found

    def survivors(self):
        return [pid for pid, status in _living().items() if status.session == self.pid or pid in self._seen]

    def wait_for(self, evidence, what):
        def while_running():
            assert status_of(self.pid).alive, f"it ended before there was {what}: {self.finish()}"
            return evidence()

        return until(while_running, what)

    def cpu_until_end(self, since, limit):
        """The CPU that it uses beyond `since`. The wait is given up once that passes the limit."""
        until(lambda: not status_of(self.pid).alive or self.cpu() - since > limit, "the process to end", 30)
        return self.cpu() - since

    def finish(self, seconds=PATIENCE):
        try:
            out, err = self.process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            pytest.fail(f"the process was still running after {seconds} s", pytrace=False)
        return Ended(self.process.returncode, out, err)


def command(*words, **options):
    """Runs a command in a process of its own."""
    with Child("-m", "epidsl", *words, **options) as child:
        return child.finish()


def script(text, *words, cwd, **options):
    """Runs a text as a file of Python."""
    (cwd / "script.py").write_text(textwrap.dedent(text))
    with Child("script.py", *words, cwd=cwd, **options) as child:
        return child.finish()


def lay_out(folder, spec=SPEC):
    """Writes `sir.epi` and its table, and returns the spec's path."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in {"sir.epi": spec, **FILES}.items():
        (folder / name).write_text(text)
    return folder / "sir.epi"


@cache
def compile_kernels():
    """Fills the cache, so that a later command's only children are its workers."""
    with tempfile.TemporaryDirectory() as folder:
        epidsl.load(lay_out(Path(folder))).solve("wavy")


def contents(folder):
    """Every file under a folder, hidden ones too."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@cache
def _modes_can_bind():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "shut").mkdir(0o555)
        probe = "import os, epidsl; print(os.access('shut', os.W_OK))"
        with Child("-c", probe, cwd=folder, obey_modes=True) as child:
            return child.finish().out == "False\n"


@contextmanager
def read_only(*folders):
    """Binds a child that is started with `obey_modes`."""
    if not _modes_can_bind():
        pytest.skip("a child process cannot be made to obey file modes here")
    modes = {path: path.stat().st_mode for folder in folders for path in (folder, *folder.rglob("*"))}
    try:
        for path, mode in modes.items():
            path.chmod(mode & ~0o222)
        yield
    finally:
        for path, mode in modes.items():
            with suppress(FileNotFoundError):
                path.chmod(mode)
