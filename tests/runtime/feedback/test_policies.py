"""A learned policy as a file, a function, and a part of another model's run."""

import io
import json
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import epidsl

SMALL = {"N": 60, "infected": 4, "removed": 0, "d": 5e5}
FULLER = """
time discrete for 40
set age = young, old
index g in age
compartment S[g] = [30, 26], E[g] = [1, 0], I[g] = [1, 2]
control contact = 0.5 in [0, 1], narrow = 0.5 in [0.4, 1]
let ill = sum(g, E[g] + I[g])
flow S[g] -> E[g] rate contact * ill / 60
flow E[g] -> I[g] rate 1
flow I[g] -> rate 0.3
"""


@pytest.fixture(scope="module")
def model(root):
    return epidsl.load(root / "models/seihrd_feedback.epi")


@pytest.fixture(scope="module")
def best(model):
    return model.solve("levels", SMALL, runs=200)


@pytest.fixture(scope="module")
def network(model):
    return model.solve("feedback", SMALL, method="neural", engine="binomial", horizon=3, runs=200)


def test_a_saved_policy_gives_the_same_runs(model, best, network, tmp_path):
    for solution, params in ((best, SMALL | {"tiered": 1}), (network, SMALL)):
        solution.policy.save(tmp_path / "policy.npz")
        solution.save(tmp_path / "solution.json")
        for file in ("policy.npz", "solution.json"):
            run = model.simulate(params, solution.trajectory.engine, 200, policy=str(tmp_path / file))
            assert run.costs == solution.costs
        with np.load(tmp_path / "policy.npz", allow_pickle=False) as archive:
            assert json.loads(archive["about"].tobytes())["format"] == 1
            assert all(archive[name].dtype in (float, np.uint8) for name in archive.files)


def test_the_engines_decide_as_a_call_does(model, best, network):
    for solution, control in ((best, "level"), (network, "beta")):
        for engine in ("binomial", "ssa", "mean", "ode"):
            run = model.simulate(SMALL | {"tiered": control == "level"}, engine, policy=solution.policy, horizon=3)
            called = solution.policy({name: run[name][:-1] for name in "SIR"}, run.time[:-1])
            assert_allclose(run[control][:-1], called[control], rtol=1e-12)


def test_thresholds_are_where_the_calls_change(best):
    switches = best.policy.thresholds("I", at={"S": 40})
    called = best.policy({"S": 40, "I": np.arange(21)})["level"]
    assert len(switches) > 2
    assert [count for count, _ in switches] == [0, *(np.flatnonzero(np.diff(called)) + 1)]
    assert [controls["level"] for _, controls in switches] == [called[int(count)] for count, _ in switches]


@pytest.mark.parametrize("infected", ["E + I", "ill", "E + I[young] + I[old]"])
def test_a_fuller_model_is_seen_through_a_mapping(load, best, infected):
    policy = best.policy.mapped({"S": "S", "I": infected, "level": "contact"})
    for engine in ("binomial", "ssa"):
        run = load(FULLER).simulate(engine=engine, policy=policy, seed=3)
        seen = {"S": run["S"].sum(axis=1), "I": run["ill"]}
        assert_array_equal(run["contact"][:-1], best.policy(seen)["level"][:-1])
        assert np.ptp(run["contact"]) > 0


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ({"level": "contact"}, "different indices"),
        ({"S": "S", "I": "E + J", "level": "contact"}, "no `J`"),
        ({"S": "S", "I": "I[middle]", "level": "contact"}, 'label "middle"'),
        ({"S": "S", "I": "I"}, "no `level`"),
        ({"S": "S", "I": "I", "level": "ill"}, "whole control"),
        ({"S": "S", "I": "I", "level": "narrow"}, r"outside \[0.4, 1\]"),
        ({"X": "S"}, "policy has no `X`"),
    ],
)
def test_a_mapping_that_does_not_fit_says_why(load, best, names, words):
    with pytest.raises(epidsl.InputError, match=words):
        load(FULLER).simulate(engine="binomial", policy=best.policy.mapped(names))


def test_bad_calls(model, best, network):
    for call, words in [
        (lambda: best.policy({"S": 3}), "no `I`"),
        (lambda: best.policy({"S": [1, 2], "I": [1, 2, 3]}), "different numbers"),
        (lambda: network.policy({"S": 1, "I": 1}, t=9), "to 3 only"),
        (lambda: network.policy.thresholds("I"), "only a policy by `dp`"),
        (lambda: model.simulate(SMALL, policy=network.policy, horizon=9), "trained up to t = 3"),
        (lambda: model.simulate(policy="missing.npz"), "cannot read"),
    ]:
        with pytest.raises(epidsl.InputError, match=words):
            call()


def replaced(raw, name, values):
    content, out = io.BytesIO(), io.BytesIO()
    np.save(content, values)
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(out, "w") as new:
        for member in old.namelist():
            new.writestr(member, content.getvalue() if member == f"{name}.npy" else old.read(member))
    return out.getvalue()


def test_a_damaged_file_is_refused(best, network, tmp_path):
    path, rng = tmp_path / "policy.npz", np.random.default_rng(0)
    for raw, name in ((best.policy._encoded(), "choices"), (network.policy._encoded(), "layer1")):
        cut = [raw[:end] for end in rng.integers(len(raw), size=20)]
        for content in [*cut, b"{}", b"[]", replaced(raw, name, np.zeros(3)), replaced(raw, name, np.array([{}]))]:
            path.write_bytes(content)
            with pytest.raises(epidsl.InputError, match="damaged"):
                epidsl.Policy.load(path)
    path.write_bytes(replaced(raw, "about", np.frombuffer(b'{"format": 2}', dtype=np.uint8)))
    with pytest.raises(epidsl.InputError, match="newer epidsl"):
        epidsl.Policy.load(path)


def test_the_commands_save_draw_and_replay(cli, root, write, tmp_path):
    spec, saved = root / "models/seihrd_feedback.epi", tmp_path / "policy.npz"
    settings = [word for name, value in SMALL.items() for word in ("--set", f"{name}={value}")]
    solved = cli("solve", spec, "levels", *settings, "--save-policy", saved, "--plot", tmp_path / "a.png")
    assert solved.status == 0 and "from I =" in solved.out and (tmp_path / "a.png").exists()
    mapping = ["--map", "S=S", "--map", "I=E+I", "--map", "level=contact"]
    replayed = cli("simulate", write(FULLER), "--engine", "binomial", "--policy", saved, *mapping, "--json")
    assert set(json.loads(replayed.out)["values"]["contact"]) <= {0.1085, 0.217, 0.434, 0.868}
    assert cli("simulate", write(FULLER), "--map", "I=E").status == 2
    assert "no policy to save" in cli("solve", root / "models/sir.epi", "--save-policy", saved).err


def test_figures_show_the_policy(best, network, tmp_path):
    lines = best.policy.plot(tmp_path / "grid.png", at={"S": 40}).axes[-1].lines[0]
    assert_array_equal(lines.get_ydata(), best.policy({"S": 40, "I": lines.get_xdata()})["level"])
    assert [line.get_label() for line in network.policy.plot(tmp_path / "net.png").axes[0].lines] == ["t = 1", "t = 2"]


def test_a_control_with_a_set_of_values_gets_no_others(model, network):
    free = model.solve("feedback", SMALL, runs=1).policy
    for policy in (free, network.policy):
        with pytest.raises(epidsl.InputError, match="finite set of values"):
            model.simulate(SMALL, policy=policy.mapped({"beta": "level"}))


def test_a_sweep_simulates_a_file_and_notices_a_change(model, best, cli, root, tmp_path):
    file, out, params = tmp_path / "policy.npz", tmp_path / "rows.csv", SMALL | {"tiered": 1}
    settings = [word for name, value in params.items() for word in ("--set", f"{name}={value}")]
    words = ["sweep", root / "models/seihrd_feedback.epi", "--policy", file, *settings, "--vary", "infected=2,4"]
    words += ["--engine", "ssa", "--runs", 200, "--out", out, "--workers", 1]
    other = model.solve("levels", SMALL | {"d": 1}, runs=1).policy
    for policy in (best.policy, other):
        policy.save(file)
        done = cli(*words, "--json")
        rows = json.loads(done.out)["rows"]
        assert [row["policy"] for row in rows] == [str(file)] * 2
        assert rows[1]["costs"] == model.simulate(params, "ssa", 200, policy=policy).costs
        assert ("a learned policy changed" in done.err) == (policy is other)
        assert "2 from an earlier run" in cli(*words).out


def test_a_sweep_takes_policies_themselves(load, best):
    fuller, policy = load(FULLER), best.policy.mapped({"S": "S", "I": "ill", "level": "contact"})
    (row,) = fuller.sweep(policies=policy, engine="binomial", workers=1)
    assert (row["policy"], row["status"]) == ("dp 1", "done")
    with pytest.raises(epidsl.InputError, match="different indices"):
        fuller.sweep(policies=[policy, best.policy])
