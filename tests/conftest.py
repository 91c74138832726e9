"""Fixtures that every test can use."""

import gc
import os
from pathlib import Path
from typing import NamedTuple

import pytest

import epidsl

os.environ["MPLBACKEND"] = "Agg"
gc.set_threshold(100_000, 20, 20)  # compiling makes many objects and little garbage


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(scope="session", autouse=True)
def _cache(tmp_path_factory):
    """Keeps compiled kernels out of the user's cache, in one folder for all xdist workers."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    os.environ.setdefault("EPIDSL_CACHE", str(shared / "cache"))


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("EPIDSL_TEST_DATA")
    if not folder:
        pytest.skip("EPIDSL_TEST_DATA does not name a folder of real data")
    return Path(folder)


@pytest.fixture
def write(tmp_path):
    """Writes a spec and the files beside it, and returns the spec's path."""

    def write(text, files=None, name="model"):
        for file, content in {f"{name}.epi": text, **(files or {})}.items():
            path = tmp_path / file
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / f"{name}.epi"

    return write


@pytest.fixture
def load(write):
    """Writes a spec and the files beside it, and returns its package."""
    return lambda text, files=None, name="model": epidsl.load(write(text, files, name))


@pytest.fixture
def cli(capsys):
    """Runs a command in this process."""
    from epidsl.cli.main import main

    def cli(*words):
        capsys.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status or 0, *capsys.readouterr())

    return cli
