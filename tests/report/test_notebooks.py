"""Specs as text, and what a notebook shows."""

import shutil

import hostile
import pytest

import epidsl

SPEC = """
    time discrete for 2
    compartment I = table("people.csv", "n"), R
    flow I -> R prob 0.5
"""


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_text("n\n8")


def test_text_is_loaded_with_tables_from_the_working_folder(tmp_path):
    assert epidsl.check(SPEC) == ()
    assert epidsl.load(SPEC).simulate()["I"][-1] == 2
    assert epidsl.load(SPEC.replace("for 2", "for 3")).simulate()["I"][-1] == 1
    (tmp_path / "people.csv").write_text("n\n16")
    assert epidsl.load(SPEC).simulate()["I"][-1] == 4


def test_one_line_of_text_can_use_a_file(write):
    write(SPEC)
    assert epidsl.load('use "model.epi"; time discrete for 1').simulate()["I"].tolist() == [8, 4]


def test_an_error_in_text_has_its_place():
    with pytest.raises(epidsl.SpecError, match=r"<text>:4:22: error E101"):
        epidsl.load(SPEC.replace("0.5", "gamma"))
    with pytest.raises(epidsl.SpecError, match="E004"):
        epidsl.load(SPEC + " " * 3_000_000 + "#")


@pytest.mark.parametrize("path", ["modle.epi", "models/sir", "time series.epi", "param a=1.epi", "sir.epi\n", ""])
@pytest.mark.parametrize("function", [epidsl.load, epidsl.check])
def test_a_mistyped_path_is_a_missing_file(function, path):
    with pytest.raises(epidsl.SpecError, match="E001: cannot read"):
        function(path)


def test_a_package_and_its_model_show_the_diagram_and_the_equations(write):
    package = epidsl.load(SPEC)
    shown = package._repr_html_()
    assert shown == package.model._repr_html_() and shown.count("<rect") == 2 and "<mn>0.5</mn>" in shown
    assert not hasattr(package, "_ipython_canary_method_should_not_exist_")  # or IPython would trust no method
    folder = epidsl.build(write(SPEC))
    assert "<svg" in epidsl.open_package(folder)._repr_html_()
    shutil.rmtree(folder / "spec")
    assert epidsl.open_package(folder)._repr_html_() is None


@pytest.mark.filterwarnings("ignore:Glyph")
def test_results_show_their_figure_and_tables_and_labels_stay_text(load):
    model = load(hostile.SPEC, hostile.FILES)
    results = model.simulate(), model.solve()
    for result in results:
        assert "data:image/png" in result._repr_html_() and f"{result.costs['c']:.6g}" in result._repr_html_()
    for shown in (model._repr_html_(), results[-1]._repr_html_()):
        assert "&lt;script&gt;" in shown and not any(tag in shown for tag in ("<script", "<b ", "<img src=x"))
