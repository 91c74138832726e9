"""Writes samples of everything that a user stores: `python tests/store_samples.py tests/stored/formatN`.

Run it into a new folder when a format is raised. The samples of a released format are never written again.
"""

import contextlib
import json
import sys
import tempfile
from pathlib import Path

import epidsl

SPEC = """time continuous for 4
param gamma = 0.3, price = table("price.csv", "price")
compartment I = 5
control u = 0.2 in [0, 2] every 2
flow recovery: I -> rate gamma + u
cost illness = integral(I)
cost effort = integral(I * u ^ 2)

problem plan { minimize illness + price * effort; engine mean; method reduced; starts 1 }
problem grid { minimize illness + price * effort; method dp; horizon 100; runs 200 }
problem network { minimize illness + price * effort; method neural; layers 4; runs 400; passes 50 }
"""
SWEEP = {"problems": "plan", "vary": {"price": [0.5, 1, 2]}, "workers": 1}
COUNTS = [1, 2, 3, 4, 5]


def store(folder):
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        Path("ward.epi").write_text(SPEC)
        Path("price.csv").write_text("price\n1.5\n")
        model = epidsl.open_package(epidsl.build("ward.epi", folder))
    model.solve("plan").save(folder / "plan.json")
    model.sweep(**SWEEP, out=folder / "rows.csv")
    decisions = {}
    for name in ("grid", "network"):
        solution = model.solve(name)
        solution.policy.save(folder / f"{name}.npz")
        decisions[name] = solution.policy({"I": COUNTS}, t=2)["u"].tolist()
    solution.save(folder / "network.json")
    (folder / "decisions.json").write_text(json.dumps(decisions) + "\n")


if __name__ == "__main__":
    store(Path(sys.argv[1]).resolve())
