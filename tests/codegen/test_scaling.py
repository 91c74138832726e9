"""Generated code loops over a set, so its size does not follow the set's."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import epidsl

SPEC = """
time discrete for 10
set group = labels("people.csv", "group")
index g, h in group
param N[g] = table("people.csv", "N"), C[g, h] = table("contacts.csv")
compartment S[g] = N[g] - 10, I[g] = 10, R[g]
control level[g] = 1 in [0, 1] every 5
flow infection[g]: S[g] -> I[g] prob 0.1 * sum(h, C[g, h] * (level[g] * level[h]) ^ 0.39 * I[h] / N[h])
flow I[g] -> R[g] prob 0.25
constraint beds[g]: always I[g] <= 0.1 * N[g]
problem plan { minimize integral(sum(g, 100 * infection[g] + N[g] * (1 - level[g]))); subject to beds }
"""


def tables(groups):
    rng, labels = np.random.default_rng(0), pd.Index([f"g{i}" for i in range(groups)], name="group")
    people = pd.DataFrame({"N": rng.integers(1000, 2000, groups)}, labels)
    return people, pd.DataFrame(rng.uniform(0, 10 / groups, (groups, groups)).round(5), labels, labels)


def spec_with(write, people, contacts):
    return write(SPEC, {"people.csv": people.to_csv(), "contacts.csv": contacts.to_csv()})


def test_source_size_does_not_grow_with_the_groups(write, tmp_path):
    sizes = []
    for groups in (9, 90, 900):
        package = epidsl.build(spec_with(write, *tables(groups)), tmp_path / str(groups))
        sizes.append({path.name: path.stat().st_size for path in package.glob("*.py")})
    assert {"kernels.py", "pyomo_model.py"} <= set(sizes[0])
    for name in sizes[0]:
        assert max(size[name] for size in sizes) <= 1.5 * min(size[name] for size in sizes), name


def test_900_groups_match_numpy(write):
    people, contacts = tables(900)
    N, level = people["N"].to_numpy(), np.random.default_rng(1).uniform(0.2, 1, (2, 900))
    S, I = N - 10.0, np.full(900, 10.0)
    for root in level.repeat(5, axis=0) ** 0.39:
        new = 0.1 * S * root * (contacts.to_numpy() @ (root * I / N))
        S, I = S - new, 0.75 * I + new
    run = epidsl.load(spec_with(write, people, contacts)).simulate(controls={"level": level})
    assert_allclose(run["I"][-1], I, rtol=1e-10)
