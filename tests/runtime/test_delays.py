"""Flows with `after`, against SciPy's laws and a simulation of individuals."""

import numpy as np
import pytest
from differences import differences
from numpy.testing import assert_allclose
from scipy import stats
from statistics_checks import has_masses, has_moments

import epidsl

LAWS = {
    "gamma(a, 2)": stats.gamma(2.5, scale=2),
    "gamma(400, 0.02)": stats.gamma(400, scale=0.02),
    "gamma(0.4, a)": stats.gamma(0.4, scale=2.5),
    "lognormal(1.6, 0.4)": stats.lognorm(0.4, scale=np.exp(1.6)),
    "weibull(a, 6)": stats.weibull_min(2.5, scale=6),
    "beta(3, a, 14)": stats.beta(3, 2.5, scale=14),
    "exponential(a)": stats.expon(scale=2.5),
    "2 * a": stats.rv_discrete(values=([5], [1])),
    'table("delay.csv")': stats.rv_discrete(values=([1, 2, 7], [0.25, 0.5, 0.25])),
}
EACH_LAW = "time continuous for 60 step 0.5\nparam a = 2.5\n" + "".join(
    f"compartment X{i} = 1e6\nflow out{i}: X{i} -> after {law}\n" for i, law in enumerate(LAWS)
)
BRANCHES = """
    time discrete for 40
    set age = young, old
    index g in age
    param p[g] = [0.1, 0.6], mu = 0, k = 3 in [1, 6], beta = 0, arrivals = 0, extra = 0
    compartment S = 200, I[g] = 1, R, D, X
    flow infection[g]: S -> I[g] rate beta * each(I[g], elapsed * exp(-elapsed / 2)) / 200
    flow -> I["old"] total arrivals
    flow cure[g]: I[g] -> R after gamma(k, 2)
    flow die[g]: I[g] -> D after weibull(2, k) with p[g]
    flow I[g] -> X rate mu
    problem p { minimize final(D) + 0.1 * integral(sum(g, I[g]) ^ 2); over k, beta, p }
"""


@pytest.mark.parametrize("engine", ["mean", "binomial"])
def test_times_of_stay_follow_their_law(load, engine):
    run = load(EACH_LAW, {"delay.csv": "days,weight\n7,1\n1,1\n2,2\n"}).simulate(engine=engine)
    for i, (text, law) in enumerate(LAWS.items()):
        masses, left = -np.diff(law.sf(run.time)), (0.5 * run[f"out{i}"][:-1])
        if engine == "mean":
            assert_allclose(left / 1e6, masses, atol=1e-6, err_msg=text)
        elif text == "2 * a":
            assert left[9] == 1e6
        else:
            assert has_masses(np.repeat(np.arange(len(left)), left.astype(int)), masses), text


def test_an_exponential_stay_is_a_rate(load):
    spec = "time continuous for 60 step 0.5\ncompartment S = 990, I = 10\nflow S -> I rate I / 2000\nflow I -> "
    after, rate = load(spec + "after gamma(1, 4)", name="after"), load(spec + "rate 1 / 4", name="rate")
    assert_allclose(after.simulate()["I"], rate.simulate(engine="mean")["I"], rtol=1e-9)
    assert after.r0() == pytest.approx(rate.r0(engine="mean"))
    first, second = (
        m.simulate(engine="binomial", runs=4000, seed=i).paths("I")[:, 40] for i, m in enumerate((after, rate))
    )
    assert stats.ks_2samp(first, second).pvalue > 1e-4


def test_branches_have_their_own_laws_and_compete_with_rates(load):
    model, days = load(BRANCHES), np.arange(41)
    run, spared = model.simulate({"mu": 0.05}), np.exp(-0.05 * days[1:, None])
    assert_allclose(
        run["die"][:-1], -np.diff(stats.weibull_min(2, scale=3).sf(days))[:, None] * [0.1, 0.6] * spared, atol=1e-9
    )
    assert_allclose(
        run["cure"][:-1], -np.diff(stats.gamma(3, scale=2).sf(days))[:, None] * [0.9, 0.4] * spared, atol=1e-9
    )
    drawn = model.simulate({"mu": 0.05, "I": 1000}, "binomial", 3000)
    for name in "RDX":
        assert has_moments(drawn.paths(name)[:, -1], 1000 * run[name][-1], drawn.sd[name][-1] ** 2)


def individuals(rng, beta):
    """Each person is given a branch and a time when infected. Returns how many stay susceptible."""
    susceptible, entered, leaves, group = 200, [], [], []

    def infect(g, day):
        dies = rng.uniform() < (0.1, 0.6)[g]
        entered.append(day), group.append(g)
        leaves.append(day + np.ceil(3 * rng.weibull(2) if dies else rng.gamma(3, 2)))

    infect(0, 0), infect(1, 0)
    for day in range(15):
        since = day - np.array(entered)
        rates = beta * np.bincount(group, since * np.exp(-since / 2) * (np.array(leaves) > day)) / 200
        caught = rng.binomial(susceptible, -np.expm1(-rates.sum()))
        young = rng.binomial(caught, rates[0] / rates.sum()) if caught else 0
        for i in range(caught):
            infect(int(i >= young), day + 1)
        susceptible -= caught
    return susceptible


def test_an_epidemic_matches_one_of_individuals(load):
    rng = np.random.default_rng(0)
    expected = [individuals(rng, 1.2) for _ in range(1500)]
    found = {
        beta: load(BRANCHES).simulate({"beta": beta}, "binomial", 20_000).paths("S")[:, 15] for beta in (1.2, 1.35)
    }
    assert stats.ks_2samp(found[1.2], expected).pvalue > 1e-3 > stats.ks_2samp(found[1.35], expected).pvalue


def test_r0_adds_up_infectiousness_over_the_stay(load):
    days = np.arange(200)
    staying = 0.9 * stats.gamma(3, scale=2).sf(days) + 0.1 * stats.weibull_min(2, scale=3).sf(days)
    expected = 1.2 * 202 / 200 * np.sum(staying * days * np.exp(-days / 2))
    assert load(BRANCHES).r0({"beta": 1.2}) == pytest.approx(expected, rel=1e-5)


def test_the_gradient_by_a_law_and_a_branch(load):
    model, params = load(BRANCHES), {"k": 2.7, "beta": 1.0, "p": np.array([0.2, 0.5]), "arrivals": 2}
    slopes = model.gradient(params=params)[1]
    for name in ("k", "beta", "p"):
        expected = differences(lambda x, name=name: model.gradient(params=params | {name: x})[0], params[name])
        assert_allclose(slopes[name], expected, rtol=1e-6)


def test_a_longest_stay_and_people_added_by_an_event(load):
    model = load("""
        time discrete for 12
        param change = 50
        compartment I = 100
        flow I -> after exponential(100) up to 5
        event more at 3 { I = I + change }
    """)
    since = np.arange(13) - np.array([[0], [3]])
    expected = [100, 50] @ (np.exp(-since / 100) * ((since >= 0) & (since < 5)))
    assert_allclose(model.simulate()["I"], expected, atol=1e-9)
    with pytest.raises(epidsl.RunError, match="not remove them"):
        model.simulate({"change": -50})


def test_a_run_that_leaves_the_laws_is_stopped(load):
    with pytest.raises(epidsl.RunError, match=r'`I\["old"\]` has `after` branches whose probabilities add up to 1.2'):
        load(BRANCHES).simulate({"p": [0, 1.2]})
    model = load(EACH_LAW, {"delay.csv": "days,weight\n7,1\n1,1\n2,2\n"})
    for a in (-1, 40):
        with pytest.raises(epidsl.RunError, match="E507"):
            model.simulate({"a": a})


@pytest.mark.parametrize(
    ("lines", "code", "words"),
    [
        ("flow I -> R after gama(2, 3)", "E101", "gamma"),
        ("flow I -> R after beta(2, 3)", "E108", "length"),
        ("flow I -> R after gamma(0, 3)", "E207", "not valid"),
        ("flow I -> R after -1", "E207", "not valid"),
        ("flow I -> R after R", "E202", "constant"),
        ("flow I -> R after 1e9", "E004", "up to"),
        ("flow -> R after 2", "E205", "no source"),
        ("flow I -> R after 2; flow I -> after 3", "E205", "without `with`"),
        ("flow I -> R after 2; flow I -> total 3", "E205", "`total`"),
        ("flow I -> R rate each(I, elapsed)", "E108", "exponential"),
        ("flow I -> R after 2 with elapsed", "E101", "elapsed"),
    ],
)
def test_mistakes(write, lines, code, words):
    with pytest.raises(epidsl.SpecError) as caught:
        epidsl.check(write(f"time discrete for 5\ncompartment I = 1, R\n{lines}"))
    assert [found.code for found in caught.value.diagnostics] == [code] and words in str(caught.value)
