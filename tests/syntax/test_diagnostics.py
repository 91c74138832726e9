"""Errors have a code, a span and a remedy, and all of a file's come at once."""

import random
import re

import pytest

import epidsl
from epidsl.diagnostics.catalogue import entries

HEAD = """time discrete for 10
set age = young, old; set place = home, work
index g, h in age; index p in place
param beta = 0.5, C[p, g] = 1
compartment S[g] = 1, X = 1; control u = 0 in [0, 1]
"""


def errors(spec):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(spec)
    return caught.value.diagnostics


@pytest.mark.parametrize("code", entries())
def test_each_example_in_the_catalogue_gives_its_code(code, write, cli):
    entry = entries()[code]
    verb, *options = entry.command.split()
    outcome = cli(verb, write(entry.example, entry.files), *options)
    assert set(re.findall(r"(?:error|warning) (\w\d{3}):", outcome.err)) == {code}
    assert "help: " in outcome.err
    assert outcome.status == (0 if code[0] == "W" else 1 if code.startswith("E5") else 2)
    assert entry.title in cli("explain", code).out


@pytest.mark.parametrize(
    ("line", "code", "underlined"),
    [
        ("let y = 1 + bta", "E101", "bta"),
        ("let β = 1 + γγ", "E101", "γγ"),
        ("let y = expp(1)", "E101", "expp"),
        ("let y = 1 $ 2", "E002", "$"),
        ("let y[g, p] = C[g, p]", "E105", "g"),
        ("let y[g] = S[h]", "E106", "h"),
        ("let y[g] = sum(g, S[g])", "E106", "g"),
        ('let y = S["olde"]', "E107", "olde"),
        ('let y[g] = 1 if g == "olde" else 0', "E107", "olde"),
        ("set some in age = young, baby", "E107", "baby"),
        ("let y = S", "E104", "S"),
        ("let y = age", "E103", "age"),
        ("param X = 2", "E102", "X"),
        ("let y = y + 1", "E109", "y"),
        ("flow f: X -> rate f", "E109", "f"),
        ("flow X -> rate next(X)", "E109", "X"),
        ("param q = t", "E202", "t"),
        ("control w = 0 in [0, X]", "E202", "X"),
        ("cost c = X", "E203", "X"),
        ("cost c = integral(final(X))", "E204", "final"),
        ("flow -> X rate 1", "E205", ""),
        ("control w = 2 in [0, 1]", "E207", ""),
        ("control w = 0 in [0, 1] every 0", "E207", ""),
        ("compartment Y = -1", "E207", ""),
        ("problem a { minimize 1; subject to nope }", "E101", "nope"),
        ("problem a { minimize 1; maximize 2 }", "E209", ""),
    ],
)
def test_an_error_points_at_its_cause(write, line, code, underlined):
    found = errors(write(HEAD + line))[0]
    assert (found.code, found.span.line) == (code, 6)
    assert underlined in line[found.span.column - 1 : found.span.end - 1]


def test_a_diagnostic_underlines_the_name_and_suggests_another(write):
    spec = write(HEAD + "let y = 1 +\n  bta")
    head, source, marks, remedy = str(errors(spec)[0]).splitlines()
    assert head.startswith(f"{spec}:7:3")
    assert (marks.index("^"), marks.count("^")) == (source.index("bta"), 3)
    assert "beta" in remedy


def test_every_error_of_a_file_is_reported_in_one_run_and_nothing_else(write):
    lines = [
        "param broken = 1 +* 2",
        "let a = gama",
        "let b[p] = S[p]",
        "param c = d, d = c",
        'param e[g] = table("t.csv", "n")',
        "param f = 3 in [0, 2]",
        "let fine = broken + a + f",
    ]
    found = errors(write(HEAD + "\n".join(lines), {"t.csv": "age,n\nyoung,1"}))
    expected = [(6, "E002"), (7, "E101"), (8, "E105"), (9, "E109"), (10, "E303"), (11, "E207")]
    assert [(d.span.line, d.code) for d in found] == expected


def test_an_unclosed_bracket_does_not_hide_later_errors(write):
    found = errors(write(HEAD + "let a = (1 + 2\nlet b = gama\n"))
    assert [d.code for d in found] == ["E002", "E101"]


def test_a_constraint_that_varies_in_time_is_offered_both_readings(write):
    text = str(errors(write(HEAD + "constraint c: X <= 1"))[0])
    assert "always" in text and "final" in text


SEED = """time discrete from 2020-01-01 for 6 step 1
set age = young, old
set few in age = old
set n = 1..3
index g, h in age
index f in few
param N[g] = table("t.csv", "n"), w[g] = [1, 2], b = 0.5 in [0, 2]
series m = table("s.csv") linear
compartment S[g] = N[g] - 1, I[g] = 1
state x = 1
next x = lag(x, 2, 0) + window(m, 2)
control u[g] = 0 in [0, 1] every 2
let force[g] = b * sum(h, I[h] / initial(S[h])) if g == "old" else min(x, 1)
flow move[g]: S[g] -> I[g] rate force[g] * (1 - u[g]) ^ 2
flow I[f] -> total w[f]
cost c = integral(sum(g, move[g])) + peak(x) + at(3, x) + final(I["old"])
constraint cap[g]: always next(I[g]) <= 5
policy rule every 2 { u[g] = previous(u[g]) / 2 }
problem best { minimize c; subject to cap; over u, b; tie u over age; horizon in [2, 6]; set w = 2; start u = t / 9 }
"""


def test_a_mutated_spec_gives_diagnostics_and_never_a_traceback(write, tmp_path):
    tokens, rng = re.findall(r'"[^"]*"|\d{4}-\d\d-\d\d|[\w.]+|->|[<=]=|\S|\n', SEED), random.Random(1)
    files = {"t.csv": "age,n\nyoung,10\nold,20", "s.csv": "t,m\n0,1\n5,2"}
    epidsl.build(write(" ".join(tokens), files), tmp_path / "out")
    extremes = ["0", "-1", "1e999", "0.5", "inf", "t", "dt", "horizon", "1 / 0", "[ 1 ]", '""', "2020-13-45", "1e30"]
    atoms = [i for i, token in enumerate(tokens) if re.match(r'[\w"]', token)]
    crashes, refused = {}, 0
    for _ in range(600):
        mutant, at = list(tokens), rng.choice(atoms) if rng.random() < 0.8 else rng.randrange(len(tokens))
        mutant[at] = rng.choice(["", rng.choice(tokens), tokens[rng.choice(atoms)], rng.choice(extremes)])
        spec = write(" ".join(mutant))
        try:
            epidsl.check(spec)
            epidsl.build(spec, tmp_path / "out")
        except epidsl.SpecError as error:
            refused += "help: " in str(error)
        except Exception as error:
            crashes[repr(error)] = " ".join(mutant).split("\n")[tokens[:at].count("\n")]
    assert not crashes
    assert 300 < refused < 600


@pytest.mark.parametrize("text", ["(" * 3000 + "X" + ")" * 3000, "-" * 3000 + "X", " + ".join(["X"] * 3000)], ids=len)
def test_a_huge_expression_builds_or_is_refused_as_too_large(write, tmp_path, text):
    try:
        assert epidsl.build(write(f"{HEAD}let y = {text}"), tmp_path / "out").is_dir()
    except epidsl.SpecError as error:
        assert [d.code for d in error.diagnostics] == ["E004"]
