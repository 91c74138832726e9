"""All compiled code lies in the cache. One that is damaged, read-only or full costs time, and never an answer."""

import os
import shutil
from pathlib import Path

import pytest
from processes import Child, contents, read_only

import epidsl

SPEC = """
time discrete for 3
param rate = 0.5
state x = 8
next x = rate * x
cost left = final(x)
"""
USE = """
import json, sys
import epidsl

model = epidsl.load("halving.epi")
found = {"left": model.simulate().costs["left"], "from": epidsl.__file__}
if "sweep" in sys.argv:
    found["swept"] = [row["costs"]["left"] for row in model.sweep(vary={"rate": [1, 2]})]
print(json.dumps(found | {"compiled": "epidsl.runtime.native.entries" in sys.modules}))
"""


class Machine:
    """An installed copy of epidsl, a home, a cache and a temporary folder, none of which anything else uses."""

    def __init__(self, folder):
        self.folder, source = folder, Path(epidsl.__file__).parent
        self.site, self.home, self.cache, self.tmp = (folder / name for name in ("site", "home", "cache", "tmp"))
        for path in (self.home, self.cache, self.tmp):
            path.mkdir()
        for part in (source, source.with_name("grammar")):
            if part.exists():
                shutil.copytree(part, self.site / part.name)
        (folder / "halving.epi").write_text(SPEC)

    def answer(self, *words, env=None, **options):
        """Checks the answers of a new process, and says whether it compiled anything."""
        own = {"EPIDSL_CACHE": self.cache, "HOME": self.home, "TMPDIR": self.tmp, "XDG_CACHE_HOME": None}
        path = os.pathsep.join(filter(None, [str(self.site), os.environ.get("PYTHONPATH")]))
        own |= {"PYTHONPATH": path, "NUMBA_CACHE_DIR": None} | (env or {})
        with Child("-c", USE, *words, cwd=self.folder, env=own, **options) as child:
            found = child.finish().json()
        assert found["left"] == 1 and found.get("swept", [8, 64]) == [8, 64]
        assert Path(found["from"]).is_relative_to(self.site)
        return found["compiled"]

    def strays(self):
        """What was written outside the cache, but for Python's own bytecode."""
        return [*self.site.rglob("*.o"), *self.home.iterdir(), *self.tmp.iterdir()]


@pytest.fixture
def cold(tmp_path):
    return Machine(tmp_path)


@pytest.fixture(scope="module")
def used(tmp_path_factory):
    machine = Machine(tmp_path_factory.mktemp("machine"))
    assert machine.answer()
    shutil.copytree(machine.cache, machine.folder / "whole")
    return machine


@pytest.fixture
def warm(used):
    """The cache as a first run leaves it."""
    for folder in (used.cache, used.tmp):
        shutil.rmtree(folder)
    shutil.copytree(used.folder / "whole", used.cache)
    used.tmp.mkdir()
    return used


def test_all_compiled_code_lies_in_the_cache(warm):
    assert not warm.strays()


def test_machine_code_goes_where_numba_is_told_to_keep_it(cold):
    env = {"NUMBA_CACHE_DIR": cold.folder / "numba"}
    assert cold.answer(env=env) and contents(cold.folder / "numba")
    assert not cold.strays() and not list(cold.cache.rglob("*.o"))
    assert not cold.answer(env=env)


def test_emptied_files_are_made_again(warm):
    """A folder of the cache at a time, so that mending one does not hide the damage in another."""
    for part in sorted(warm.cache.iterdir()):
        for path in (part, *part.rglob("*")):
            if path.is_file():
                path.write_bytes(b"")
        warm.answer()
    assert not warm.answer()


def test_files_with_flipped_bytes_are_made_again(warm):
    """A kind of file at a time. Sizes and times stay as they were, as after a fault of the disk."""
    compiled = []
    for ending in sorted({Path(name).suffix for name in contents(warm.cache)}):
        for name, content in contents(warm.cache).items():
            if Path(name).suffix == ending:
                path, middle = warm.cache / name, len(content) // 2
                stat, flipped = path.stat(), bytes(byte ^ 1 for byte in content[middle : middle + 8])
                path.write_bytes(content[:middle] + flipped + content[middle + 8 :])
                os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
        compiled.append(warm.answer())
    assert any(compiled) and not warm.answer()


def test_a_read_only_install_and_home_need_only_a_writable_cache(cold):
    with read_only(cold.site, cold.home):
        assert cold.answer(obey_modes=True)
        assert not cold.answer(obey_modes=True)
    assert not cold.strays()


def test_a_warm_read_only_cache_is_used_and_leaves_no_temporary_folders(warm):
    with read_only(warm.cache):
        compiled = warm.answer("sweep", obey_modes=True)
    assert (compiled, list(warm.tmp.iterdir())) == (False, [])


def test_a_cache_that_cannot_be_written_still_gives_answers(cold):
    with read_only(cold.site, cold.home, cold.cache):
        cold.answer("sweep", obey_modes=True)
    assert not cold.strays()


def test_a_full_disk_still_gives_answers(cold):
    """Python itself would leave bytecode that is cut short."""
    cold.answer("sweep", largest_file=100, env={"PYTHONDONTWRITEBYTECODE": 1})
    assert not cold.strays() and not list(cold.cache.rglob(".*"))


def test_kernels_whose_long_names_differ_only_at_the_end_are_kept_apart(load):
    name = "close_schools_and_workplaces_when_hospital_occupancy_exceeds"
    rules = "".join(f"\npolicy {name}_{level} {{ u = {level} }}" for level in (50, 80))
    model = load("time discrete for 2\ncompartment X = 1\ncontrol u = 0 in [0, 100]" + rules)
    assert [model.simulate(policy=policy)["u"][0] for policy in model.policies] == [50, 80]
