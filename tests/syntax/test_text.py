"""How the text of a spec is read: precedence, lines, encodings and other files."""

import math
import re

import numpy as np
import pytest
from mutated_specs import MODELS, half_written

import epidsl
from epidsl.diagnostics import Report
from epidsl.packages import outline
from epidsl.syntax.parser import parse

EXPRESSIONS = {
    "2 + 3 * 4": 14, "2 ^ 3 ^ 2": 512, "-2 ^ 2": -4, "(-2) ^ 2": 4, "2 ^ -1": 0.5, "2 * -3": -6, "10 - 3 - 2": 5,
    "10 - (3 - 2)": 9, "24 / 4 / 2": 3, "24 / (4 / 2)": 12, "24 / 4 * 2": 12, "(2 ^ 3) ^ 2": 64, "- -2": 2,
    "-(2 + 3)": -5, "2 < 3 < 4": 1, "4 > 3 > 3": 0, "(4 > 3) > 0": 1, "not 2 > 3": 1, "2 > 3 and 2 > 3 or 3 > 2": 1,
    "not 2 > 3 and 2 > 3": 0, "2 if 2 > 3 else 3 if 3 > 2 else 4": 3, "(2 if 3 > 2 else 3) + 4": 6,
    "2 if 3 > 2 else 3 + 4": 2, "2 != 3": 1, "2 == 3": 0, "(3 > 2) + (4 > 2)": 2, "-(3 > 2)": -1, "2 and 3": 1,
    "2 or 3": 1, "(3 > 2) - (4 > 2)": 0, "1_000 + .5 + 1e-1 * 2": 1000.7, "min(4, 2, 3)": 2, "max(2, 4, 3)": 4,
    "abs(2 - 4)": 2, "floor(-3 / 2)": -2, "sqrt(4)": 2, "exp(2)": math.exp(2), "log(3)": math.log(3),
    "sin(2) + cos(3)": math.sin(2) + math.cos(3), "tanh(2)": math.tanh(2), "sigmoid(2)": 1 / (1 + math.exp(-2)),
    "sigmoid(-1000 * 2)": 0, "sigmoid(1000 * 2)": 1, "logit(1 / 4)": -math.log(3), "2 ^ -2": 0.25, "10 ^ 30 * 2": 2e30,
}  # fmt: skip
DECAY = "time continuous for 2\nparam gamma = 0.5\ncompartment I = 1, R\nflow I -> R rate gamma\n"


def test_expressions_have_the_same_value_as_constants_and_in_kernels(load):
    lines = ["time discrete for 1", "compartment two = 2, three = 3, four = 4"]
    for i, text in enumerate(EXPRESSIONS):
        varying = re.sub(r"\b[234]\b", lambda digit: {"2": "two", "3": "three", "4": "four"}[digit[0]], text)
        lines += [f"param p{i} = {text}", f"let x{i} = {varying}"]
    model = load("\n".join(lines))
    run = model.simulate()
    expected = pytest.approx(EXPRESSIONS, rel=1e-14)
    assert {text: model.params[f"p{i}"] for i, text in enumerate(EXPRESSIONS)} == expected
    assert {text: run[f"x{i}"][0] for i, text in enumerate(EXPRESSIONS)} == expected


def test_a_statement_continues_after_an_operator_a_comma_or_an_open_bracket(load):
    model = load("""
        time discrete for 1
        compartment X = 1
        param a = 1 +   # a comment
          2 *

          3,
          b = (4
            # another, with a bracket (
            - 1)
        param c = a > 1 and
          b > 1
        param d = 1; param e = 2
    """)
    assert model.params == {"a": 7, "b": 3, "c": 1, "d": 1, "e": 2}


def test_a_line_that_starts_with_an_operator_is_an_error_and_is_not_dropped(write):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write("time discrete for 1\ncompartment X = 1\n  + 2\n"))
    assert [(d.code, d.span.line) for d in caught.value.diagnostics] == [("E002", 3)]


@pytest.mark.parametrize(
    "content",
    [
        DECAY.encode("utf-8-sig"),
        DECAY.replace("\n", "\r\n").encode("utf-8-sig"),
        DECAY.replace("\n", "\r").encode(),
        DECAY.encode("utf-16"),
        DECAY.replace(" ", "\t").rstrip().encode(),
        DECAY.replace(" ", "\u00a0").encode(),
        ("# Île\n" + DECAY).encode("cp1252"),
        "\n".join(reversed(DECAY.splitlines())).encode(),
    ],
    ids=["bom", "crlf", "cr", "utf-16", "tabs", "no-break spaces", "windows-1252", "reversed"],
)
def test_a_spec_means_the_same_however_it_is_saved(load, content):
    assert load(content).simulate()["I"][-1] == pytest.approx(math.exp(-1), rel=1e-6)


PLAIN = """time continuous for 2
set age = "very young", old
index g in age
param low = -2e-1 * 3 / 4, N[g] = 1 if g == "very young" else 2 in [0, inf]
param test = (low <= 0) + (low >= 0) + (low != 0)
param drawn ~ normal(1, 2)
compartment I = 1, R
flow I -> R rate 0.5
"""
PASTED = {
    **{f"U+{ord(dash):04X}": {"-": dash} for dash in "−–—‐‑"},
    "times": {"*": "×", "/": "÷"}, "dots": {"*": "·", "/": "∕", "~": "∼"},
    "signs": {"<=": "≤", ">=": "≥", "!=": "≠", "->": "→", " in ": " ∈ ", "inf": "∞"},
    "curly": {'"very young"': "“very young”"}, "low curly": {'"very young"': "„very young“"},
    "half curly": {'== "very young"': '== "very young”'}, "no-break in a label": {'== "very ': '==\u202f"very\u00a0'},
    "zero width": {"o": "o\u200b", " ": "\u2060 ", "<": "<\u00ad"}, "marks on every line": {"\n": "\u200e\n\ufeff"},
}  # fmt: skip


@pytest.mark.parametrize("changes", PASTED.values(), ids=PASTED)
def test_what_comes_from_pasting_reads_as_the_plain_text(write, changes):
    pasted = PLAIN
    for plain, fancy in changes.items():
        pasted = pasted.replace(plain, fancy)
    params = outline(write(pasted)).params
    assert pasted != PLAIN and (params["low"], list(params["N"]), params["test"]) == (pytest.approx(-0.15), [1, 2], 2)


@pytest.mark.parametrize(
    "line, marked, remedy",
    [
        ("let \u200bx = ga\u200bma", "ga\u200bma", "`gamma`"),
        ("let x = 10⁻³", "⁻", "`^`"),
        ("let x = I[‘a’]", "‘", "quotes"),
    ],
)
def test_an_error_in_pasted_text_marks_what_was_written(write, line, marked, remedy):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write(DECAY + line))
    (found,) = caught.value.diagnostics
    assert line[found.span.column - 1 : found.span.end - 1] == marked and remedy in found.remedy


def test_prose_pasted_into_a_block_gets_its_first_errors(write):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write(DECAY + "problem p {\n" + "some words\n" * 1500 + "}"))
    assert [(d.code, d.span.line) for d in caught.value.diagnostics] == [("E002", line) for line in range(6, 26)]


def test_an_edited_text_parses_as_if_it_were_new():
    for seed in range(24):
        text = MODELS[seed % len(MODELS)].read_text(encoding="utf-8")[:2500]
        parse(text, "edited", Report())
        edited, reports = "\n" * (seed % 3) + half_written(text, seed), {"edited": Report(), f"new {seed}": Report()}
        again, anew = (
            repr([parse(edited, name, report), report]).replace(f"file={name!r}", "")
            for name, report in reports.items()
        )
        assert again == anew, seed


def test_a_comment_above_or_beside_a_declaration_describes_it(load):
    model = load("""
        time discrete for 1

        # People who can be infected
        compartment S = 1
        compartment I = 1  # People who infect

        # Far from anything

        compartment R
    """)
    data = model.simulate().to_xarray()
    assert "People who can be infected" in data["S"].attrs.values()
    assert "People who infect" in data["I"].attrs.values()
    assert "Far from anything" not in data["R"].attrs.values()


def test_use_is_relative_to_the_file_that_holds_it_and_takes_a_file_once(load):
    files = {"lib/a.epi": 'use "base.epi"\nparam a = 2 * gamma', "lib/base.epi": DECAY}
    model = load('use "lib/a.epi"\nuse "lib/base.epi"\nparam b = a + 1', files)
    assert model.params == {"gamma": 0.5, "a": 1, "b": 2}


def test_files_that_use_each_other_are_each_read_once(load):
    model = load('use "other.epi"\n' + DECAY, {"other.epi": 'use "model.epi"\nparam a = 3'})
    assert model.params == {"gamma": 0.5, "a": 3}


def test_an_error_in_a_used_file_names_that_file(write):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write('use "base.epi"', {"base.epi": DECAY + "param a = nothing"}))
    (span,) = (d.span for d in caught.value.diagnostics)
    assert span.file.endswith("base.epi") and span.line == 5


def test_data_names_the_folder_of_tables_and_the_argument_replaces_it_whole(write, tmp_path):
    files = {"n.csv": "n\n1", "in/n.csv": "n\n2", "other/n.csv": "n\n3", "empty/x.csv": "x"}
    spec = write('time discrete for 1\ndata "in"\ncompartment X = table("n.csv", "n")', files)
    np.testing.assert_array_equal(epidsl.load(spec).initial_state(), [2])
    np.testing.assert_array_equal(epidsl.load(spec, data=tmp_path / "other").initial_state(), [3])
    with pytest.raises(epidsl.SpecError, match="E301"):
        epidsl.load(spec, data=tmp_path / "empty")
