"""The routine forms as text: their errors, and what the formatter, the editor and `show` make of them."""

import numpy as np
import pytest

import epidsl
from epidsl.lsp.completion import complete
from epidsl.lsp.document import Symbol
from epidsl.lsp.project import Project
from epidsl.lsp.rename import references
from epidsl.packages import outline
from epidsl.syntax.formatter import formatted
from epidsl.syntax.highlighter import roles

HEAD = """time continuous for 28
set age = young, mid, old
set year = 0..3
index g, h in age
index y in year
param x[g] = [1, 2, 4], z[y] = y, k = 1, home = "old" in age
compartment S[g] = 10, I[g] = 1
control u = 0 in [0, 1] every 7 from 7
problem base { minimize integral(u) }
"""


@pytest.mark.parametrize(
    ("line", "values"),
    [
        ('param p[g] = x[g + 1] if g < "old" else 0', [2, 4, 0]),
        ('param p[g] = 9 if g == "young" else x[g - 1]', [9, 1, 2]),
        ('param p[g] = x[g + 1] - x[g - 1] if "young" < g < "old" and k > 0 else 0', [0, 3, 0]),
        ('param p[g] = (g != "old") * k * x[g + 1]', [2, 4, 0]),
        ('param p[g] = g == "old" or x[g + 1] > 3', [0, 1, 1]),
        ("param p[g] = [x[g + 2], x[g + 1], 0]", [4, 4, 0]),
        ("param p[g] = sum(h, x[h + 1] if h < g else 0)", [0, 2, 6]),
        ('let last[g] = g == "old"\nparam p[g] = 0 if last[g] else x[g + 1]', [2, 4, 0]),
        ("param p[y] = z[y - 2] if y >= 2 else -1", [-1, -1, 0, 1]),
        ("param p[g] = mod(x[g] - 3, 1.5)", [1, 0.5, 1]),
        ("param p[y] = [y, 5, y, 7]", [0, 5, 2, 7]),
        ("param p = pi", np.pi),
        ("param p = pi, pi = 3", 3),
        ("param p[y] = spectral_radius(g, h, y * x[g] / x[h])", [0, 3, 6, 9]),
        ("param unit = 2, title = 3, like = 4, for = 5, mod = 6, p = unit * title + mod(like + for, mod)", 9),
    ],
)
def test_a_constant_has_its_value(line, values):
    assert outline(HEAD + line).params["p"] == pytest.approx(values)


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("let p[g] = x[g + 1]", "E107", '`g + 1` leaves the set `age` where `g` is "old"'),
        ('let p[g] = x[g - 2] if g > "young" else 0', "E107", 'where `g` is "mid"'),
        ('let p[g] = x[g + 1] if g < "old" or k > 1 else 0', "E107", "leaves the set"),
        ("let p[g] = x[g + 1] if g != home else 0", "E107", "leaves the set"),
        ("flow S[g] -> S[g + 1] rate x[g - 1]", "E107", "`g - 1` leaves the set"),
        ("flow S[g] -> S[g + 0.5] rate 1", "E107", "a whole number of labels"),
        ("let p = x[home + 1]", "E103", "only an index can be moved"),
        ("let p[g + 1] = 1", "E103", "only a plain index"),
        ("event e at 1 { S[g + 1] = 0 }", "E103", "only a plain index"),
        ("for X in S, x { flow X[g] -> rate 1 }", "E103", "`x` is a param, not a compartment"),
        ("for X in S, S { flow X[g] -> rate 1 }", "E102", "listed twice"),
        ("for k in S, I { flow k[g] -> rate 1 }", "E102", "already a name"),
        ("for X in S, I { flow death[g]: X[g] -> rate 1 }", "E205", "cannot have a name"),
        ("let p = mod(t, 0)", "E207", "cannot divide by 0"),
        ("let p = " + "mod(" * 5 + "t" + ", 7)" * 5, "E004", "nested"),
        ("let p = spectral_radius(g, x[g])", "E108", "two indices"),
        ("let p = spectral_radius(g, y, x[g])", "E105", "its columns over `year`"),
        ("let p = spectral_radius(g, h, S[g])", "E202", "takes a matrix of parameters"),
        ("event e at 1 every 0 { S = 0 }", "E207", "repeats every 0"),
        ("event e at 1 every u { S = 0 }", "E202", "`u` changes over time"),
        ("param b = 1 every -7", "E207", "the hold period is -7"),
        ("param b = 1 every 7, c = 2 * b", "E202", "`b` changes over time"),
        ('param b = "old" in age every 7', "E107", "holds a label"),
        ('control v = S["old"] from 7', "E202", "`S` is not known before the run"),
        ("control v = 0 from t", "E202", "`t` changes over time"),
        ("policy p from 7 { u = u + 1 }", "E204", "`u` is not decided yet"),
        ("problem p { like bass }", "E101", "unknown problem `bass`"),
        ("problem p { like q }\nproblem q { like p; minimize k }", "E109", "is like itself"),
        ("problem p { like base; like base }", "E209", "already has a `like` line"),
        ('let p = 1 title "a" unit "b"', "E002", "found `unit`"),
    ],
)
def test_a_mistake_is_named(line, code, words):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(HEAD + line)
    assert [own.span.line >= 10 for own in caught.value.diagnostics if own.code == code and words in own.message][0]


def test_like_replaces_by_kind_and_by_target():
    package = outline(
        HEAD
        + """param a = 1, b = 1, c = 1, d = 10 * a
        constraint one: integral(u) <= 1
        constraint two: integral(u) <= 2
        problem first { minimize k; subject to one; over u, k; set a = 2, b = d, x = 5; start k = 3, u = 1; starts 4 }
        problem second { like first; maximize k; subject to two; set c = 7, a = c, x["old"] = 6; start u = 0.5 }
        problem third { like second; starts 2 }
        """
    )._session
    task = package.chain(None).declared("third")
    problem, constants = task.problem, task.scenario.constants
    assert (problem.maximize, problem.constraints, problem.unknowns, problem.starts) == (True, ["two"], ["u", "k"], 2)
    assert (constants["a"], constants["b"], constants["x"].tolist()) == (7, 70, [5, 5, 6])
    assert task.unknowns.start.tolist() == [0.5, 0.5, 0.5, 3]


TIDY = (
    HEAD.replace("for 28", 'for 28 unit "weeks"')
    + """param b = 0.3 in [0, 1] every 7 unit "1/week" title "Contact"
for X in S, I {
  flow X[g] -> X[g + 1] rate x[g]
  flow X[g] -> rate b * spectral_radius(g2, h, x[h])
}
index g2 in age
event seed at 3 every 7 { I[g] = I[g] + mod(t, pi) }
policy brake every 7 from 14 { u = 1 }
problem other { like base }
"""
)


def test_the_formatter_and_the_colours_know_the_forms():
    assert formatted(TIDY.replace("g + 1", "g+1").replace("\n  flow", "\nflow").replace(' "', '   "'), "") == TIDY
    keywords = {str(token) for token, role in roles(TIDY) if role == "keyword"}
    assert keywords >= {"for", "unit", "title", "like", "every", "from"}


def test_show_writes_the_forms_out(write, cli):
    shown = " ".join(cli("show", write(TIDY)).out.split())
    for words in (
        "28 weeks", "Contact (1/week)", "one value for each period of 7", "and then every 7", "from 14", "π",
        "spectral radius", "1[g − 1 ∈ age]·x[g − 1]·S[g − 1] − 1[g + 1 ∈ age]·x[g]·S[g]",
    ):  # fmt: skip
        assert words in shown
    assert r"\pi" in cli("show", write(TIDY), "--format", "latex").out


def test_check_classifies_a_problem_with_a_condition_on_time(write, cli):
    assert "base: a convex program" in cli("check", write(HEAD)).out


def test_the_editor_knows_the_forms(write):
    path = write(TIDY)
    view = Project({}).view(path)

    def offered(line, after):
        column = view.document.lines[line - 1].index(after) + len(after) + 1
        return {offer.text for offer in complete(view, line, column)[2]}

    assert not view.checked[1]
    assert offered(11, "in ") == {"S", "I"} and offered(12, "flow ") >= {"X", "S"}
    assert offered(10, "every 7 ") >= {"unit", "title"} and offered(13, "rate ") >= {"pi", "mod", "spectral_radius"}
    assert offered(18, "like ") == {"base", "other"}
    assert [span.line for span in references(view, Symbol("", "X"))] == [11, 12, 12, 13]
    assert [span.line for span in references(view, Symbol("problem", "base"))] == [9, 18]
