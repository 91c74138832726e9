"""Models and results can be copied, pickled and sent to other processes, whatever they have been used for."""

import copy
import pickle
from importlib.util import find_spec

import numpy as np
import pytest
from processes import compile_kernels, lay_out, script

import epidsl

# What is asked of each object, as an expression in `x`, so that another process can ask it too.
QUESTIONS = {
    "model": "x.simulate({'beta': 0.7})['I'], x.rhs(0, x.initial_state()), x.solve('plan').objective",
    "package": "x.simulate()['I'], x.model.params, x.gradient('plan')[0]",
    "run": "x.to_dict(), str(x), x.reproduction_number()",
    "ensemble": "x.to_dict(), x.paths('I'), x.quantiles([0.3])",
    "solution": "x.to_dict(), str(x), x.trajectory['I']",
    "fit": "x.params, x.fit.intervals(), x.trajectory['u']",
    "gradient": "x['u'], x['beta'], x['I']",
    "grid": "x.method, x({'I': [1, 3]}), x.value({'I': 3})",
    "network": "x.method, x({'I': [1, 3]})",
    "sweep": "x.rows, list(x), x.statuses, x.frontier('illness', 'effort').points",
    "saved sweep": "x.to_dict(), str(x)",
    "frontier": "x.costs, x.points, x.instances",
    "tree": "x.to_dict(), str(x)",
    "spec error": "type(x).__name__, str(x), [d.code for d in x.diagnostics]",
    "input error": "type(x).__name__, str(x), [d.remedy for d in x.diagnostics]",
    "run error": "type(x).__name__, str(x), [str(d.span) for d in x.diagnostics]",
}


def ask(kind, thing):
    return eval(QUESTIONS[kind], {"x": thing})


def raised_by(call, *arguments):
    with pytest.raises(epidsl.EpidslError) as raised:
        call(*arguments)
    return raised.value


@pytest.fixture(scope="module")
def make(tmp_path_factory, root):
    """Makes a new object of a kind, from a model that has been put to every use."""
    folder, stored = tmp_path_factory.mktemp("pickling"), root / "tests/stored/format1"
    sir = epidsl.load(lay_out(folder))
    sir.simulate()
    sir.gradient("plan")
    sir.rhs(0, sir.initial_state())

    def sweep(**options):
        return sir.sweep("plan", {"price": [0.5, 2, 8]}, warm=False, workers=1, **options)

    def tree():
        pytest.importorskip("sklearn")
        return sweep(explain="u").tree(2)

    makers = {
        "model": lambda: sir.model,
        "package": lambda: sir,
        "run": lambda: sir.simulate(controls={"u": lambda t: t / 20}),
        "ensemble": lambda: sir.simulate(engine="binomial", runs=20, progress=lambda text: None),
        "solution": lambda: sir.solve("plan", starts=2, progress=lambda text: None),
        "fit": lambda: sir.solve("fit", controls={"u": lambda t: t / 100}, progress=lambda text: None),
        "gradient": lambda: sir.gradient("plan", {"u": lambda t: t / 20})[1],
        "grid": lambda: epidsl.Policy.load(stored / "grid.npz"),
        "network": lambda: epidsl.Policy.load(stored / "network.npz"),
        "sweep": lambda: sweep(progress=lambda text: None),
        "saved sweep": lambda: sweep(out=folder / "rows.csv"),
        "frontier": lambda: sweep().frontier("illness", "effort"),
        "tree": tree,
        "spec error": lambda: raised_by(epidsl.check, "time discrete for 2\nlet a = b\nlet c = d\n"),
        "input error": lambda: raised_by(sir.simulate, {"betta": 1}),
        "run error": lambda: raised_by(sir.simulate, {"gamma": -1}),
    }
    return lambda kind: makers[kind]()


@pytest.mark.parametrize("kind", QUESTIONS)
def test_a_pickle_and_a_deep_copy_answer_as_the_original_does(make, kind):
    original = make(kind)
    copies = [pickle.loads(pickle.dumps(original)), copy.deepcopy(original)]
    expected = ask(kind, original)
    for other in [*copies, pickle.loads(pickle.dumps(original))]:
        np.testing.assert_equal(ask(kind, other), expected)


def test_pickles_are_loaded_in_a_fresh_process(make, tmp_path):
    things = {kind: make(kind) for kind in QUESTIONS if kind != "tree" or find_spec("sklearn")}
    (tmp_path / "things").write_bytes(pickle.dumps([(kind, QUESTIONS[kind], x) for kind, x in things.items()]))
    text = """
        import pickle
        from pathlib import Path

        things = pickle.loads(Path("things").read_bytes())
        Path("answers").write_bytes(pickle.dumps({kind: eval(question, {"x": x}) for kind, question, x in things}))
    """
    done = script(text, cwd=tmp_path)
    assert done.status == 0, done.err
    expected = {kind: ask(kind, thing) for kind, thing in things.items()}
    np.testing.assert_equal(pickle.loads((tmp_path / "answers").read_bytes()), expected)


def test_a_model_that_has_run_is_sent_to_joblib(spec):
    pytest.importorskip("joblib")
    compile_kernels()
    text = """
        import json
        from joblib import Parallel, delayed
        import epidsl

        sir = epidsl.load("sir.epi")

        def peak(model, beta):
            return model.simulate({"beta": beta})["I"].max()

        here = [peak(sir.model, 0.4), peak(sir, 0.6), sir.solve("wavy", starts=3).objective]
        with Parallel(2, backend="loky") as parallel:
            parallel(delayed(lambda: peak(epidsl.load("sir.epi"), 0.5))() for _ in range(4))  # workers are reused
            there = parallel([delayed(peak)(sir.model, 0.4)]) + parallel([delayed(peak)(sir, 0.6)])
            there += [found.objective for found in parallel([delayed(sir.solve)("wavy", starts=3)])]
        print(json.dumps([here, there]))
    """
    here, there = script(text, cwd=spec.parent).json()
    assert there == here


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_models_and_results_pass_through_multiprocessing(spec, method):
    compile_kernels()
    text = """
        import json, multiprocessing, sys
        import epidsl

        def work(model):
            sweep = model.sweep(vary={"beta": [0.4, 0.6]}, simulate=True)
            return model.simulate({"beta": 0.4}), model.solve("wavy", starts=3), sweep

        def fail(model):
            model.simulate({"betta": 1})

        if __name__ == "__main__":
            sir, refusal = epidsl.load("sir.epi"), None
            here = work(sir)
            with multiprocessing.get_context(sys.argv[1]).Pool(1) as pool:
                there = pool.map(work, [sir.model, sir])
                try:
                    pool.apply(fail, [sir])
                except epidsl.InputError as error:
                    refusal = str(error)
            print(json.dumps([refusal, *([result.to_dict() for result in results] for results in [here, *there])]))
    """
    refusal, here, *there = script(text, method, cwd=spec.parent).json()
    assert there == [here, here] and "betta" in refusal


@pytest.mark.parametrize("problem", ["grid", "network"])
def test_a_solution_with_a_learned_policy_is_pickled(root, problem):
    model = epidsl.open_package(root / "tests/stored/format1/ward")
    solution = model.solve(problem)
    twin = pickle.loads(pickle.dumps(solution))
    assert twin.to_dict() == solution.to_dict() and str(twin) == str(solution)
    assert model.simulate(policy=twin.policy).costs == model.simulate(policy=solution.policy).costs
