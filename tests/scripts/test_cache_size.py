"""The cache stays under its limit, drops only what epidsl wrote, and can be dropped under a running process."""

import json
import os
import pickle
import random
import shutil
from contextlib import closing
from functools import partial

import pytest
from processes import Child, contents, read_only

import epidsl
from epidsl import kept_builds, limits
from epidsl.common import cache, cache_size
from epidsl.runtime.sweeps.journal import Journal

SPEC = "time discrete for 3\nparam rate = 0.5\nstate x = 8\nnext x = rate * x\ncost left = final(x)\n"
FILL = """
import sys
from epidsl.common import cache
for k in range(150):
    path = cache.folder("compiled") / f"{cache.digest(sys.argv[1], str(k))}.o"
    cache.write(path, bytes([k]) * 30_000)
    assert cache.read(path) in (None, bytes([k]) * 30_000)
"""


@pytest.fixture(autouse=True)
def place(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIDSL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("EPIDSL_CACHE_SIZE", "1MB")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return tmp_path / "cache"


def size_of(folder):
    return sum(map(len, contents(folder).values()))


def entry(key):
    return cache.folder("compiled") / f"step.{cache.digest(str(key))}.o"


def age(place):
    """Lets an hour pass, since a disk's clock is too coarse to tell two calls apart."""
    for path in place.rglob("*"):
        os.utime(path, (then := path.lstat().st_mtime - 3600, then), follow_symlinks=False)


def put(path, content=b"mine"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def test_it_stays_under_its_limit_and_keeps_what_was_used_last(place):
    rng, order = random.Random(0), []
    for key in range(120):
        assert cache.write(entry(key), bytes(rng.randrange(100_000)))
        order = [*(own for own in order if entry(own).exists()), key]
        age(place)
        order.append(order.pop(rng.randrange(len(order))))
        assert cache.read(entry(order[-1])) is not None
        age(place)
        assert size_of(place) <= 1e6
        assert key < 40 or size_of(place) > 5e5
        cache.write(entry(f"{key} more"), b"")
        kept = [entry(own).exists() for own in order]
        assert kept == sorted(kept)


def test_a_model_in_use_outlasts_one_that_is_not(place, write):
    specs = [write(f"{SPEC}# {name}", name=name) for name in ("used", "idle")]
    used, idle = (os.path.dirname(epidsl.load(spec).__file__) for spec in specs)
    before = {path: path.stat().st_ino for path in place.glob("packages/*/*")}
    for key in range(15):
        age(place)
        epidsl.load(specs[0])
        cache.write(entry(key), bytes(90_000))
    assert os.path.exists(used) and not os.path.exists(idle)
    assert all(before[path] == path.stat().st_ino for path in place.glob("packages/*/*"))


def test_the_cache_is_listed_only_when_it_may_be_full(monkeypatch):
    cache.write(entry("first"), b"")
    monkeypatch.setattr(cache_size, "entries", lambda: pytest.fail("it was listed"))
    assert all(cache.write(entry(key), bytes(10_000)) and cache.read(entry(key)) for key in range(50))


@pytest.mark.parametrize("tally", [None, b"", b"=12\n\xff+\n"])
def test_the_entries_of_earlier_releases_count_and_go_first(place, root, tally):
    name = cache.digest("old")
    for stored in root.glob("tests/stored/format*/ward"):
        package = shutil.copytree(stored, place / "packages" / cache.digest(stored.parent.name))
        put(package / "__pycache__" / "kernels.step-9.py311.nbi")
    cache.write(place / "receipts" / name, b"{}")
    for file in (f"epidsl_kernels_{name}.py", f"__pycache__/epidsl_kernels_{name[:20]}.step-9.py311.1.nbc"):
        put(place / "kernels" / file)
    put(place / "compiled" / ".0123456789ab4def0123456789abcdef.nbc")
    age(place)
    put(place / "compiled" / f"_backward.{name}.nbc", bytes(1_000_000))
    age(place)
    (place / "epidsl-cache.tally").unlink()
    if tally is not None:
        put(place / "epidsl-cache.tally", tally)
    cache.write(entry("new"), b"")
    assert {path.name for path in place.rglob("*") if path.is_file()} == {entry("new").name, "epidsl-cache.tally"}
    assert not list(place.glob("packages/*"))


@pytest.mark.parametrize("clear", [True, False])
def test_nothing_of_the_users_is_deleted(place, tmp_path, write, cli, clear):
    name, outside = cache.digest("mine"), tmp_path / "outside"
    package = place / "packages" / os.path.basename(os.path.dirname(epidsl.load(write(SPEC)).__file__))
    shutil.copytree(package, outside / "package")
    shutil.move(package / "spec", outside / "spec")
    shutil.rmtree(place / "kernels", ignore_errors=True)
    put(outside / "kernels" / "__pycache__" / f"epidsl_kernels_{name}.pyc")
    links = {
        package / "spec": outside / "spec",
        place / "packages" / name: outside / "package",
        place / "kernels": outside / "kernels",
        place / "compiled" / f"{name}.o": put(outside / "kernels" / f"epidsl_kernels_{name}.py"),
    }
    files = ["notes.txt", "compiled/main.o", f"receipts/{name}", "receipts/taxi.pdf", "sweeps/flu.csv.journal"]
    files += [f"packages/{cache.digest('other')}/model.json", "packages/flu/kernels.py", package / "notes.txt"]
    own = [put(place / file) for file in files]
    for link, target in links.items():
        link.symlink_to(target)
    before = contents(outside)
    age(place)
    if clear:
        assert cli("cache", "clear").status == 0
    else:
        assert all(cache.write(entry(key), bytes(100_000)) for key in range(20))
    assert not (package / "kernels.py").exists()
    assert all(path.read_bytes() == b"mine" for path in own) and all(link.is_symlink() for link in links)
    assert contents(outside) == before


def test_a_running_sweep_keeps_its_journal(place, cli):
    running, stopped = (put(place / "sweeps" / f"{digit * 32}.journal") for digit in "01")
    with closing(Journal(running, 1)):
        assert cli("cache", "--clear").status == 0
    assert running.exists() and not stopped.exists()


def test_a_loaded_model_needs_nothing_of_the_cache(place, write, cli):
    model = epidsl.load(spec := write(SPEC))
    cli("cache", "clear")
    assert not contents(place)
    assert [own.simulate().costs for own in (model, pickle.loads(pickle.dumps(model)))] == [{"left": 1}] * 2
    assert os.path.exists(epidsl.load(spec).__file__)


def test_processes_fill_it_at_once(place):
    filling = partial(Child, "-c", FILL, cwd=place.parent)
    with filling("a") as one, filling("b") as two, filling("a") as three:
        assert [child.finish().status for child in (one, two, three)] == [0, 0, 0]
    assert 0 < size_of(place) <= 1e6


def test_what_is_too_large_to_keep_drops_nothing(place):
    cache.write(entry("small"), b"small")
    assert not cache.write(entry("large"), bytes(900_000))
    files = {name: bytes(450_000) for name in ("model.json", "kernels.py")}
    assert kept_builds.keep("request", files, {}).files == files and kept_builds.current("request") is None
    assert cache.read(entry("small")) == b"small" and size_of(place) < 1000


def test_a_limit_of_0_keeps_nothing(place, write, cli, monkeypatch):
    monkeypatch.setenv("EPIDSL_CACHE_SIZE", "0")
    assert json.loads(cli("simulate", write(SPEC), "--json").out)["costs"] == {"left": 1}
    assert not place.exists()


@pytest.mark.parametrize(
    ("text", "size"), [("", limits.CACHE_BYTES), ("2GB", 2e9), (" 1.5 g ", 1.5e9), ("64MiB", 2**26), ("900b", 900)]
)
def test_the_limit_is_a_number_with_a_unit(cli, monkeypatch, text, size):
    monkeypatch.setenv("EPIDSL_CACHE_SIZE", text)
    assert json.loads(cli("cache", "--json").out)["limit"] == size


@pytest.mark.parametrize("text", ["500", "-1MB", "lots", "1,5GB", "infGB"])
def test_any_other_limit_is_refused(cli, write, monkeypatch, text):
    monkeypatch.setenv("EPIDSL_CACHE_SIZE", text)
    for words in (["cache"], ["simulate", write(SPEC)]):
        status, _, err = cli(*words)
        assert status == 2 and f"EPIDSL_CACHE_SIZE is `{text}`" in err


def test_the_manual_states_the_limit(root):
    for page in ("limits", "scripts"):
        assert f" {limits.CACHE_BYTES // 10**6} MB" in (root / f"docs/{page}.md").read_text()


def test_the_command_shows_it_and_clears_it(place, cli):
    assert "It holds 0 kB" in cli("cache").out and cli("cache", "clear").status == 0 and not place.exists()
    for key in range(3):
        cache.write(entry(key), bytes(40_000))
    shown = json.loads(cli("cache", "--json").out)
    assert (shown["path"], shown["bytes"], shown["limit"]) == (str(place), 3 * 40_960, 1e6)
    assert shown["kinds"]["compiled"] == {"entries": 3, "bytes": 3 * 40_960}
    assert all(part in cli("cache").out for part in (str(place), "machine code", "122.9 kB", "limit is 1 MB"))
    assert cli("cache", "show", "--clear").status == 2
    cleared = json.loads(cli("cache", "--clear", "--json").out)
    assert (cleared["freed"], cleared["bytes"], contents(place)) == (3 * 40_960, 0, {})


def test_a_read_only_cache_says_why_it_is_not_cleared(place):
    cache.write(entry("kept"), b"kept")
    with read_only(place), Child("-m", "epidsl", "cache", "clear", cwd=place, obey_modes=True) as child:
        done = child.finish()
    assert done.status == 2 and "is read-only" in done.err and cache.read(entry("kept")) == b"kept"


def test_clearing_leaves_nothing_of_a_first_gradient(place, write, cli):
    """So each kind of entry is known."""
    spec = write(f"{SPEC}problem least {{ minimize left; over rate }}".replace("0.5", "0.5 in [0, 1]"))
    script = "import epidsl, sys; epidsl.load(sys.argv[1]).gradient()"
    with Child("-c", script, spec, cwd=spec.parent, env={"EPIDSL_CACHE_SIZE": None}) as child:
        assert child.finish().status == 0
    assert list(place.glob("compiled/*")) and cli("cache", "clear").status == 0
    assert not contents(place)
