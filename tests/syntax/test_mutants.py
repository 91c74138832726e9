"""Slips in the shipped models give diagnostics or a package that works, and never a traceback."""

import shutil

import pytest
from mutated_specs import MODELS, mutant

import epidsl
from epidsl.compiler import compile_package
from epidsl.syntax.sources import Sources


@pytest.fixture(scope="module")
def folder(root, tmp_path_factory):
    return shutil.copytree(root / "models", tmp_path_factory.mktemp("mutants") / "models")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("model", MODELS, ids=lambda path: path.stem)
def test_a_mutant_is_refused_at_a_place_or_builds_to_python(folder, model):
    spec, refused, built = folder / "mutant.epi", 0, False
    for seed in range(16):
        spec.write_text(mutant(model.read_text(), f"{model.stem} {seed}"))
        try:
            epidsl.check(spec)
        except epidsl.SpecError as error:
            assert all(d.span and "help: " in str(d) for d in error.diagnostics), seed
            refused += 1
            continue
        for name, content in ({} if built else compile_package(Sources(spec))).items():
            built = name.endswith(".py") and compile(content, name, "exec") or built
    assert refused


def test_a_mutant_that_checks_runs_or_says_why_not(folder, cli):
    text, spec, statuses = (folder / "sir.epi").read_text(), folder / "mutant.epi", []
    for seed in range(40):
        spec.write_text(mutant(text, seed))
        outcome = cli("simulate", spec)
        assert outcome.status == 0 or "help: " in outcome.err, seed
        statuses.append(outcome.status)
    assert {0, 2} <= set(statuses)
