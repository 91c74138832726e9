"""An installed copy builds and solves a model with no checkout. Pip fetches the build backend."""

import json
import os
import shutil
import subprocess
import sys

import pytest

SPEC = """
time discrete for 2
state x = 0
control u = 0 in [0, 5]
der x = u
constraint arrive: final(x) >= 2
problem best { minimize integral(u ^ 2); subject to arrive }
"""
USE = """
import json, epidsl, epidsl.syntax.grammar
epidsl.build("push.epi")
from generated import push
print(json.dumps([epidsl.__file__, push.solve(starts=1).objective]))
"""


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_builds_and_solves(root, tmp_path, route):
    pip, source, site = (sys.executable, "-m", "pip"), tmp_path / "source", tmp_path / "site"
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", source, root)
        (requirement,) = source.glob("*.whl")
    elif shutil.which("git") and (root / ".git").exists():
        requirement = f"git+{root.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    run(*pip, "install", "--no-deps", "--target", site, requirement)
    (tmp_path / "push.epi").write_text(SPEC)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    imported, objective = json.loads(run(sys.executable, "-c", USE, **options))
    assert imported.startswith(str(site))
    assert objective == pytest.approx(2)
    assert "ok" in run(shutil.which("epidsl", path=site / "bin"), "check", "push.epi", **options)
