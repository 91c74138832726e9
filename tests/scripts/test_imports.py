"""A command loads only the libraries that it uses, and what a build takes from the cache changes no byte of it."""

import pytest
from processes import Child

SPEC = """
time discrete for 20
param beta = 0.4
compartment S = 0.99, I = 0.01, R
control u = 0.2 in [0, 0.9]
flow S -> I prob beta * (1 - u) * I
flow I -> R prob 0.1
constraint beds: always I <= 0.05
problem free { minimize integral(u ^ 2) + 50 * final(R) ^ 2; start u = 0.5 }
problem capped { minimize integral(u ^ 2); subject to beds; start u = 0.5 }
problem cornered { minimize integral(abs(u - 0.3)) + final(R); start u = 0.5 }
"""
RUN = """
import contextlib, io, json, sys
from epidsl.cli.main import main

for words in sys.argv[1:]:
    with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
        assert main(words.split()) == 0
print(json.dumps(list(sys.modules)))
"""
SELDOM = {"cvxpy", "matplotlib", "pandas", "pyomo", "rich", "scipy.optimize", "scipy.sparse", "sympy", "xarray"}
BUILDING = {"jinja2", "lark", "epidsl.compiler", "epidsl.common.tables.table"}


def loaded(folder, *commands, **env):
    with Child("-c", RUN, *commands, cwd=folder, env=env) as child:
        return set(child.finish().json())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With the spec, which has been built."""
    folder = tmp_path_factory.mktemp("imports")
    (folder / "model.epi").write_text(SPEC)
    loaded(folder, "simulate model.epi")
    return folder


def test_a_repeated_command_loads_neither_the_compiler_nor_scipy(folder):
    solves = [f"solve model.epi {problem}" for problem in ("free --json", "capped", "cornered")]
    found = loaded(folder, "--help", "simulate model.epi", *solves)
    assert "ipopt_wrapper" in found
    assert not found & (SELDOM | BUILDING)


def test_checking_loads_only_the_parser(folder):
    assert loaded(folder, "check model.epi") & (SELDOM | {"jinja2", "lark", "llvmlite"}) == {"lark"}


def test_a_build_needs_sympy_only_for_a_formula_of_a_new_shape(write, tmp_path):
    def built(text):
        write(text)
        found = loaded(tmp_path, "build model.epi -o out", EPIDSL_CACHE=tmp_path / "cache")
        return "sympy" in found, {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}

    edited = SPEC.replace("prob 0.1", "prob 0.1 * sqrt(S)")
    assert built(SPEC)[0]
    symbolic, files = built(edited)
    assert symbolic and built(edited) == (False, files)
    for entry in [*tmp_path.glob("cache/derivatives/*"), *tmp_path.glob("cache/templates/*")]:
        entry.write_bytes(entry.read_bytes()[:-1])
    assert built(edited) == (True, files)


def test_cyipopt_is_whole_when_it_is_imported_after_a_solve(folder):
    code = """
import epidsl
assert epidsl.load("model.epi").solve("free").method == "ipopt"
import cyipopt, ipopt_wrapper
assert cyipopt.exceptions.CyIpoptEvaluationError is ipopt_wrapper.CyIpoptEvaluationError
print(cyipopt.minimize_ipopt(lambda x: (x[0] - 2) ** 2, [0.0]).x[0])
"""
    with Child("-c", code, cwd=folder) as child:
        assert child.finish().json() == pytest.approx(2)
