"""No word is reserved: not the language's, not Python's, and not those of the generated code."""

import keyword

import pytest

LANGUAGE = """
    rate total prob beta gamma time data use set index param series compartment let state next der flow control
    cost constraint problem policy every always over tie start step linear where minimize subject to using engine
    method exp log sum min max mean table labels initial final peak integral at lag window previous E N
"""
GENERATED = """
    v d a m k b w math np name pyo plan self range float len slice point objective components dual value build
    choose known njit setup hold Builder clone display write model parent_block imposed scaling_factor itertools
    engine_keep X_ahead X_initial _ _x __class__ __init__ __name__ __debug__ v0 x0 print β ρ_EI 感染 é
"""
PYTHON = [word for word in keyword.kwlist if word not in ("not", "if", "else", "and", "or")]


@pytest.mark.parametrize("kind", ["param", "let"])
def test_any_word_names_a_value(load, kind):
    words = dict.fromkeys(LANGUAGE.split() + GENERATED.split() + PYTHON)
    factor = " * X" if kind == "let" else ""
    lines = [f"{kind} {word} = {i + 1}{factor}" for i, word in enumerate(words)]
    lines += [f"let wanted = ({' + '.join(words)}) / {len(words) * (len(words) + 1) // 2}"]
    spec = """
        time discrete for 2
        compartment X = 1
        control u = 0 in [-5, 5]
        cost miss = integral((u - wanted) ^ 2 + wanted)
        problem best { minimize miss }
    """
    model = load(spec + "\n".join(lines))
    for method in ("ipopt", "pyomo"):
        best = model.solve(method=method, starts=1)
        assert best.objective == pytest.approx(2)
        assert best.controls["u"] == pytest.approx([1, 1], abs=1e-5)


ROLES = "group one two source target knob move price limit goal"
TEMPLATE = """
    time discrete for 3
    set {group} = young, old
    index {one}, {two} in {group}
    compartment {source}[{one}] = [1, 2], {target}[{one}]
    control {knob}[{one}] = 0.1 in [0, 1] every 3
    flow {move}[{one}]: {source}[{one}] -> {target}[{one}] prob {knob}[{one}] * sum({two}, {source}[{two}]) / 3
    cost {price} = final(sum({one}, {source}[{one}])) + integral(sum({two}, {knob}[{two}] ^ 2))
    constraint {limit}[{one}]: always {move}[{one}] <= 0.3
    problem {goal} {{ minimize {price}; subject to {limit} }}
"""


@pytest.mark.parametrize(
    "words",
    [
        "name m k v d a b math objective build",
        "point v d lambda class def None self dual import",
        "sum range b step flow control time cost always problem",
        "âge γ η Σ 回復 µ ﬂux coût λ π",
        "set math lambda in for every max to over minimize",
    ],
)
def test_any_word_names_a_set_an_index_a_compartment_or_a_control(load, words):
    def solved(words, method):
        spec = TEMPLATE.format(**dict(zip(ROLES.split(), words.split(), strict=True)))
        return load(spec).solve(method=method, starts=1).objective

    expected = pytest.approx(solved(ROLES, "ipopt"), rel=1e-6)
    assert solved(words, "ipopt") == expected
    assert solved(words, "pyomo") == expected


def test_a_kind_of_flow_also_names_a_parameter_in_that_flow(load):
    model = load("""
        time discrete for 1
        param rate = 0.1, total = 2, prob = 0.2
        compartment A = 10, B = 10, C = 10, D
        flow A -> rate rate
        flow B -> D total total
        flow total_: C -> prob prob
        flow -> D total total
    """)
    run = model.simulate(engine="euler")
    assert [run[name][1] for name in "ABCD"] == pytest.approx([9, 8, 8, 4])


def test_names_that_python_would_fold_together_stay_apart(load):
    model = load("time discrete for 1\ncompartment X = 1\nlet ϕ = 2 * X\nlet φ = 3 * X\nlet both = 10 * ϕ + φ")
    assert model.simulate()["both"][0] == 23
