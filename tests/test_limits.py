"""Each figure of docs/limits.md, just past it; and specs within the limits that a naive compiler would never finish."""

import numpy as np
import pytest

import epidsl
from epidsl import limits
from epidsl.analysis import schedule
from epidsl.common.format.description import Constant
from epidsl.common.format.storage import read_formula
from epidsl.common.formulas import Constants, behind
from epidsl.compiler import compile_package
from epidsl.ir import extent
from epidsl.syntax.sources import Sources

HEAD = "time discrete for 4\ncompartment X = 1\nparam b = 0.5\ncontrol u = 0.5 in [0, 1]\n"


def lines(count, pattern):
    """`@` counts from 1, and `$` is one less."""
    return "".join(pattern.replace("@", str(i)).replace("$", str(i - 1)) + "\n" for i in range(1, count + 1))


def nested(count, pattern):
    text = "X"
    for _ in range(count):
        text = pattern.replace("@", text)
    return text


def letters(count):
    return ", ".join(f"i{i}" for i in range(count))


def picks(count):
    """A model with the most indices, some of which are parameters that hold labels."""
    first, names = f"set s = a\nindex {letters(12)} in s\n", ", ".join(f"p{i + 1}" for i in range(count))
    own = f"param w[{letters(12)}] = 1\n" + lines(count, 'param p@ = "a" in s')
    return f"{first}{own}let y[{letters(12)}] = w[{letters(12 - count)}, {names}] * w[{letters(12)}]"


WIDE = "set s = 1..100000\nindex g in s\n"
SQUARE = "set s = 1..7072\nindex g, h in s\n"
PAST = {
    "5,000 declarations": "param " + ", ".join(f"a{i} = 1" for i in range(4997)),
    "200 problems": lines(201, "problem p@ { minimize b }"),
    "500 flows": lines(501, "flow X -> rate b"),
    "5,000 lists": "set s = 1..2\nindex g in s\n" + lines(41, "let a@[g] = " + "+".join("g" * 122)),
    "150 operations deep": "let y = " + "+".join("X" * 151),
    "150 values": f"let y = max({', '.join('X' * 151)})",
    "4 deep": "let y = " + nested(5, "(0 < @ < 1)"),
    "1,000 operations deep": "param a0 = b\n" + lines(1000, "param a@ = a$"),
    "chain of definitions": "let a0 = lag(a500, 1, 0)\n" + lines(500, "let a@ = a$ + 1"),
    "2,000,000 terms": f"flow X -> rate {nested(20, 'abs(@ - X)')} if t > 1 else 0",
    "12 indices": f"set s = a\nindex {letters(13)} in s\nlet y[{letters(13)}] = 1",
    "indices are in use": f"set s = a\nindex g, {letters(12)} in s\ncompartment Y[{letters(12)}]\n"
    "event e[g] at 1 { Y = 0 }",
    "1 to 9,999": "let y = lag(X, 10000)",
    "steps in all": lines(101, "let a@ = window(X, 9901)"),
    "moved by at most": 'series m = table("m.csv") behind 1000000001',
    "100,000 labels": "set s = 0..100000",
    "1,000,000 labels": lines(10, "set s@ = 1..100000") + "set last = a",
    "subsets are nested": "set s0 = a\n" + lines(150, "set s@ in s$ = a"),
    "50,000,000 values": SQUARE + "param w[g, h] = 1",
    "constants hold": SQUARE + 'let w[g, h] = g == h\nparam c = w["1", "1"]',
    "50,000,000 combinations": SQUARE + "param c = sum(g, h, g * h)",
    "50,000,000 labels": WIDE + lines(251, "let a@[g] = g == g"),
    "250,019,344 combinations": "set s = 1..15812\nindex g, h in s\nlet y = sum(g, h, X)",
    "250,000,000 numbers": "set s = 1..11181\nindex g, h in s\nlet y[g, h] = X\nlet z[g, h] = X",
    "131,072 steps": "flow X -> after 131074",
    "1 to 500 steps": WIDE + "param m[g] = 502\ncompartment Y[g]\nflow Y[g] -> after m[g]",
    "1,000,000 steps": "problem p { minimize b; horizon 1000001 }",
    **{
        f"`{word}` can be at most": f"problem p {{ minimize b; {word} {most + 1} {'with b = 1' * (word == 'repeat')} }}"
        for word, most in limits.MAX_COUNTS.items()
    },
}
OTHER_CODES = {"1 to 9,999": "E108", "100,000 labels": "E110", "1,000,000 steps": "E207"}


@pytest.mark.parametrize("words", PAST)
def test_a_spec_just_past_a_limit_is_refused_by_check(write, words):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write(HEAD + PAST[words], {"m.csv": "t,m\n0,1\n1,2"}))
    (found,) = caught.value.diagnostics
    assert (found.code, words in found.message, found.span is not None) == (OTHER_CODES.get(words, "E004"), True, True)


def test_terms_are_counted(write, monkeypatch):
    monkeypatch.setattr(extent, "MAX_TERMS", 6)  # the horizon and the range of `u` are three
    epidsl.check(write(HEAD + "let y = X + b"))
    with pytest.raises(epidsl.SpecError, match="E004.*6 terms"):
        epidsl.check(write(HEAD + "let y = X + -b"))


def test_a_start_outside_the_calendar_is_refused(write):
    with pytest.raises(epidsl.SpecError, match="E207.*years 1 to 9999"):
        epidsl.check(write("time discrete from 9999-12-31 + 1 for 6\ncompartment X"))


def test_the_files_of_a_spec_share_its_size(write):
    half = "#" * (limits.MAX_SPEC_BYTES // 2)
    with pytest.raises(epidsl.SpecError, match="E004.*files that it uses"):
        epidsl.check(write(f'{HEAD}use "other.epi"\n{half}', {"other.epi": half}))


def test_the_manual_states_every_limit(root):
    page = (root / "docs/limits.md").read_text()
    worded = {"MAX_SPEC_BYTES", "MAX_BYTES", "MAX_UNPACKED", "MAX_COMPONENT_WORK", "MAX_JUMPS", "MAX_COUNTS"}
    figures = [value for name, value in vars(limits).items() if name.startswith("MAX_") and name not in worded]
    assert [n for n in (*figures, *limits.MAX_COUNTS.values()) if f" {n:,}" not in page] == []


def test_errors_are_few_and_short_however_many_and_long_the_lines(write):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write(HEAD + "param " + ", ".join(f"a{i} = missing{i}" for i in range(150))))
    last = caught.value.diagnostics[-1]
    assert len(caught.value.diagnostics) == limits.MAX_ERRORS
    source, marks = str(last).split("\n")[1:3]
    assert len(source) < 420 and source[marks.index("^") : len(marks)] == "missing99"


WITHIN = {
    "squares of a control": "let a0 = u\n" + lines(40, "let a@ = a$ * a$") + "flow X -> rate a40 ^ b",
    "doubled costs": "cost a0 = final(X)\n" + lines(40, "cost a@ = a$ + a$") + "problem p { minimize a40 }",
    "chain read at the start": "let a0 = X\n" + lines(498, "let a@ = a$ + t") + "param c = initial(a498)",
    "chain of names": lines(998, "param a$ = a@") + "param a998 = 1",
    "problems that share problems": "problem p0 { minimize b }\nproblem q0 { minimize b }\n"
    + lines(30, "problem p@ { minimize b; given p$; set b = optimum(q$) }")
    + lines(30, "problem q@ { minimize b; given p$; set b = optimum(q$) }"),
    "corners": "flow X -> rate " + nested(25, "abs(@ - X)"),
    "fractions": "flow X -> rate " + nested(30, "X / (1 + @)"),
    "whole powers": "flow X -> rate " + nested(10, "(@ * 2) ^ 16"),
    "terms that cancel": "flow X -> rate X * exp(exp(exp(exp(X / X * 9)))) + 2 ^ (X / X" + " * 16" * 9 + ")",
    "brackets": "flow X -> rate " + nested(147, "(X - @)"),
    "conditions": "flow X -> rate " + nested(146, "X if X > b else @"),
    "loops": picks(6),
}


@pytest.mark.parametrize("name", WITHIN)
def test_a_hard_spec_within_the_limits_builds_to_python_of_modest_size(write, name):
    files = compile_package(Sources(write(HEAD + WITHIN[name])))
    for module in ("kernels.py", "pyomo_model.py"):
        compile(files[module], module, "exec")
        assert len(files[module]) < 500_000


def test_a_shared_constant_is_worked_out_once():
    definitions = {"a0": Constant([("g", 2)], read_formula(["+", ["ref", "t"], ["position", "g", [0, 1]]]), timed=True)}
    for i in range(60):
        twice = ["+", *[["ref", f"a{i}", ["g", None]]] * 2]
        definitions[f"a{i + 1}"] = Constant([("g", 2)], read_formula(twice), timed=True)
    written = ["ref", "a60", ["h", [1, 0]]]
    last, change = map(read_formula, (written, ["-", written, ["initial", ["ref", "a60", 1]]]))
    found = Constants(definitions, {}).evaluate(change, [("h", 2)], np.arange(3.0))
    assert (found / 2**60).tolist() == [[0, -1], [1, 0], [2, 1]]
    assert behind(last, definitions) == set(definitions)


def test_a_split_formula_keeps_its_value_and_its_derivative(load, monkeypatch):
    monkeypatch.setattr(schedule, "_EASY", 20)
    model = load("time continuous for 1\nstate X = 1\nder X = " + nested(3, "sin(X * @) / (2 + X)"))
    assert any(".part" in name for name in model._package.slots)
    x = value = 0.8 + 1e-30j
    for _ in range(3):
        value = np.sin(x * value) / (2 + x)
    assert model.rhs(0, [x.real])[0] == pytest.approx(value.real, rel=1e-12)
    assert model.jacobian(0, [x.real])[0, 0] == pytest.approx(value.imag * 1e30, rel=1e-12)


@pytest.mark.parametrize(
    ("more", "option", "words"),
    [
        ("", ("--horizon", 1_000_001), "1,000,000 steps"),
        (WIDE + "compartment Y[g]", ("--horizon", 1250), "250,000,000 numbers"),
        (WIDE + "control w[g]", ("--horizon", 2500), "250,000,000 numbers"),
        ("", ("--engine", "binomial", "--runs", 10**9 + 1), "`runs` can be at most"),
    ],
    ids=["steps", "states", "controls", "runs"],
)
def test_a_run_just_past_a_limit_is_refused(write, cli, more, option, words):
    outcome = cli("simulate", write(HEAD + more), *option)
    assert outcome.status == 2 and "E004" in outcome.err and words in outcome.err
