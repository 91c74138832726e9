"""A type checker sees epidsl and the packages that it builds."""

from pathlib import Path

import pytest
from processes import Child

import epidsl

USE = """\
from generated import sir

peak: float = sir.simulate()["I"].max()
print(sir.solve().objective, sir.params["beta"], sir.model.problems)
sir.simulte()
sir.solve().objectiv
"""


def test_epidsl_says_that_it_is_typed():
    assert Path(epidsl.__file__).with_name("py.typed").is_file()


def test_mypy_finds_the_typos_in_a_script_and_nothing_in_its_package(spec, tmp_path):
    pytest.importorskip("mypy")
    epidsl.build(spec, tmp_path / "generated")
    (tmp_path / "use.py").write_text(USE)
    env = {"MYPYPATH": Path(epidsl.__file__).parent.parent}
    words = ["--follow-imports=silent", "--explicit-package-bases", "use.py", "generated/sir"]
    with Child("-m", "mypy", *words, cwd=tmp_path, env=env) as child:
        done = child.finish()
    errors = [line for line in done.out.splitlines() if ": error:" in line]
    assert [line.split(": ")[0] for line in errors] == ["use.py:5", "use.py:6"], done.out + done.err
    assert '"simulte"' in errors[0] and '"objectiv"' in errors[1]
