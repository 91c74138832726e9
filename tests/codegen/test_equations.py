"""The LaTeX means what the spec means: it is read back as Python, and compared with a run."""

import math
import random
import re
import shutil
import subprocess

import hostile
import numpy as np
import pytest

import epidsl


@pytest.fixture
def latex(cli, write):
    def latex(spec, files=None):
        outcome = cli("show", write(spec, files) if isinstance(spec, str) else spec, "--format", "latex")
        assert outcome.status == 0, outcome.err
        return outcome.out

    return latex


def equations(text, section):
    """The right side of each equation of a section, on one line, by its left side."""
    body = re.search(rf"\\paragraph{{{section}\.}}.*?\\begin{{align\*}}\n(.*?)\n\\end{{align", text, re.S)[1]
    lines = re.sub(r"(?m)^ *%.*\n", "", body).replace(" \\\\\n  &\\qquad", "").split(" \\\\\n")
    return {left.strip(): right.removeprefix("= ") for left, right in (line.split(" &", 1) for line in lines)}


def as_python(formula):
    """Reads a formula without indices as a mathematician would. Nothing here comes from the printer."""
    formula = re.sub(r"\\(left|right|bigg)|\(t\)", "", formula).replace(r"\Delta t", "dt")
    formula = re.sub(r"\^{([A-Z])}", r"_\1", re.sub(r"_{(\d)}", r"\1", formula))
    formula = re.sub(r"\\(cdot|times|,)", "*", formula.replace(r"\mathrm{e}", "e"))
    formula = re.sub(r"\\frac(?={)", "FRAC", formula).replace("^", "**")
    formula = formula.replace("}{", ",").replace("{", "(").replace("}", ")").replace("\\", "")
    return compile(formula.strip(), "<latex>", "eval")


FUNCTIONS = {"FRAC": lambda a, b: a / b, "e": math.e, "exp": math.exp, "sqrt": math.sqrt, "max": max}


def expression(chance, depth):
    if depth == 0:
        return chance.choice(["a", "b", "c", "2", "0.5", "1e-5", "3e6"])
    x, y = (expression(chance, chance.randrange(depth)) for _ in range(2))
    forms = [
        "({} + {})",
        "({} - {})",
        "({} * {})",
        "({} / {})",
        "(-{})",
        "({} ^ 2)",
        "(a ^ (b / c - {}))",
        "max({}, {})",
    ]
    return chance.choice(forms).format(x, y)


def test_brackets_keep_the_meaning_of_random_formulas(latex):
    chance, values, wanted = random.Random(1), {"a": 1.25, "b": 0.7, "c": 2.3}, {}
    while len(wanted) < 300:
        formula = expression(chance, 6)
        try:
            if abs(value := eval(formula.replace("^", "**"), dict(values))) < 1e30:
                wanted[formula] = value
        except ArithmeticError:
            pass
    lets = "\n".join(f"let x{i} = {formula}" for i, formula in enumerate(wanted))
    shown = equations(
        latex(f"time discrete for 1\nparam a = 1.25, b = 0.7, c = 2.3\ncompartment S\n{lets}"), "Definitions"
    )
    for (formula, value), right in zip(wanted.items(), shown.values(), strict=True):
        assert eval(as_python(right), FUNCTIONS | values) == pytest.approx(value, rel=1e-6, abs=1e-9), formula


FLOWS = """
param beta = 0.4, gamma0 = 0.2, mu = 0.05, b = 3
compartment S = 900, I = 100, R = 10
flow S -> I rate beta * I / 1000
flow I -> R rate gamma0
flow I -> rate mu
flow -> S total b
"""


def test_the_difference_equations_take_the_engines_step(latex, load):
    spec = f"time discrete for 1 step 0.5\n{FLOWS}flow R -> S prob 0.1"
    shown, run = latex(spec), load(spec).simulate()
    known = FUNCTIONS | {"beta": 0.4, "gamma0": 0.2, "mu": 0.05, "b": 3, "dt": 0.5, "S": 900, "I": 100, "R": 10}
    known["Lambda_I"] = eval(as_python(equations(shown, "Flows")[r"\Lambda^{I}(t)"]), known)
    stepped = [eval(as_python(right), known) for right in equations(shown, "Dynamics").values()]
    np.testing.assert_allclose(stepped, [run[name][1] for name in "SIR"], rtol=1e-12)


def test_continuous_time_gives_differential_equations(latex):
    shown = equations(latex(f"time continuous for 1\n{FLOWS}"), "Dynamics")
    assert shown[r"\frac{\mathrm{d}I}{\mathrm{d}t}"] == r"\frac{\beta \, I}{1000} \, S - \gamma_{0} \, I - \mu \, I"


def test_a_flow_is_put_in_the_letters_of_each_of_its_ends(latex):
    spec = """
    time continuous for 1
    set age = young, old; set elderly in age = old
    index g, h in age; index s in elderly
    param m[g, h] = 1
    compartment X[g], Y, Z[g]
    flow X[g] -> X[h] rate m[g, h]
    flow Z[s] -> Y rate 2
    flow Y -> Z["young"] rate 3
    """
    assert list(equations(latex(spec), "Dynamics").values()) == [
        r"\sum_{g' \in \mathrm{age}}m_{g',g} \, X_{g'} - \sum_{h \in \mathrm{age}}m_{g,h} \, X_{g}",
        r"\sum_{s \in \mathrm{elderly}}2 \, Z_{s} - 3 \, Y",
        r"\mathbf{1}[g = \text{young}] \cdot 3 \, Y - \mathbf{1}[g \in \mathrm{elderly}] \cdot 2 \, Z_{g}",
    ]


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        ("integral(I * t)", r"\sum_{t = 0}^{T - 1}I(t) \, t"),
        ("final(I - initial(I)) * (1 / 300)", r"(I(T) - I(0)) \, \frac{1}{300}"),
        ("integral(rho_EI * (t + 1))", r"\sum_{t = 0}^{T - 1}\rho_{\mathrm{EI}} \cdot (t + 1)"),
        ("at(2, lag(I, 3))", r"I(2 - 3)"),
        ("peak(window(I, 7))", r"\max_{0 \le t \le T}\frac{1}{7} \, \sum_{\tau = 1}^{7}I(t - \tau)"),
        ("final(0 < I <= 7.6e6)", r"\mathbf{1}[0 < I(T) \le 7.6 \times 10^{6}]"),
        ("rho_EI * c0 * c_0", r"\rho_{\mathrm{EI}} \cdot \mathrm{c0} \cdot \mathrm{c\_0}"),
        ("1 if c0 else 2", r"\begin{cases} 1 & \text{if }\mathrm{c0} \\ 2 & \text{otherwise} \end{cases}"),
    ],
)
def test_notation(latex, formula, wanted):
    spec = f"time discrete for 5\nparam rho_EI = 1, c0 = 1, c_0 = 1\ncompartment I\ncost J = {formula}"
    assert equations(latex(spec), "Costs")["J"] == wanted


def test_the_horizon_gives_way_to_a_compartment_called_t(latex):
    shown = latex("time continuous for 5\ncompartment T\ncost J = final(T)")
    assert equations(shown, "Costs")["J"] == r"T(T_{\mathrm{end}})"


def test_cases_too_deep_for_the_page_are_still_set(latex):
    formula = "max(1, 2 if S > 1 else " * 30 + "S" + ")" * 30
    assert latex(f"time discrete for 1\ncompartment S\nlet x = {formula}").count(r"\begin{cases}") == 30


def test_a_name_is_told_from_an_element(latex):
    spec = 'time discrete for 1\nset s = old\nindex g in s\nparam p[g] = 1, p_old = p["old"]\ncompartment X'
    assert equations(latex(spec), "Parameters and data")[r"\mathrm{p\_old}"] == r"p_{\text{old}}"


def test_labels_and_comments_stay_text(latex):
    shown = latex(hostile.SPEC, hostile.FILES)
    live = "\n".join(line for line in shown.split("\n") if not line.lstrip().startswith("%"))
    assert r"\textbackslash{}input\{secret\} \$x\textasciicircum{}2\$ 50\% \#1" in live
    assert not re.search(r"\\input|\\undefined|(?<!\\)[%#$]|\^\^", live)
    assert live.count(r"\begin{align*}") == live.count(r"\end{align*}")
    assert all(c.isprintable() for c in shown.replace("\n", ""))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex")
def test_tex_sets_every_model_within_the_page(latex, root, tmp_path):
    body = "".join(latex(path) for path in sorted((root / "models").glob("*.epi")))
    page = r"\documentclass[11pt]{article}\usepackage{amsmath}\setlength{\textwidth}{6.5in}\begin{document}"
    unruly = "\\hfuzz=\\maxdimen\n" + latex(hostile.SPEC, hostile.FILES)
    (tmp_path / "all.tex").write_text(f"{page}\n{body}{unruly}\\end{{document}}", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "all.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"Overfull \\hbox" not in done.stdout, done.stdout.decode(errors="replace")


def test_a_spec_with_errors_is_not_shown(cli, write):
    with pytest.raises(epidsl.SpecError) as error:
        epidsl.check(path := write("time discrete for 1\ncompartment S = nothing"))
    assert cli("show", path) == (2, "", f"{error.value}\n")
