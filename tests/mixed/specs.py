"""A *shape* says which features a model has, and so fixes its equations. A draw of *values* then makes it a model."""

import random
from typing import NamedTuple

HORIZON, CUT = 56, 21  # days
ROWS = [0, 9.5, 17, 30.25, 41]  # the times of the series
FEATURES = [
    "latent", "waning", "travel", "births", "series", "season", "lockdown", "clinic", "booked", "campaign", "arrival",
    "closure", "alarm", "policy", "doses", "lag", "window", "previous",
]  # fmt: skip
DELAYS = {"lag", "window", "previous"}
UNUSED = [
    "constraint unused: always sum(g, lag(I[g], 2)) <= 1e30",
    "let unused = sum(g, I[g]) > 0.01 * N\ncost spare = integral(unused) + peak(sum(g, infection[g]))",
    "state unused = 1\nder unused = -gamma * unused",
]
# The powers of time and of people in each parameter's unit.
UNITS = {
    **dict.fromkeys(("beta", "gamma", "sigma", "waning", "travel", "mu", "jab"), (-1, 0)),
    **dict.fromkeys(("day", "shut", "reopen", "open_for", "campaign_day", "arrival_day"), (1, 0)),
    **dict.fromkeys(("N", "seeds", "waiting", "high", "low", "alarm_at", "act_at"), (0, 1)),
    "supply": (-1, 1),
}


class Shape(NamedTuple):
    features: frozenset
    groups: int
    delay: int  # days
    pooled: bool
    unused: str
    contacts: list  # a row of the series for each of ROWS


def shape(seed):
    rng = random.Random(seed)
    features = frozenset(name for name in FEATURES if rng.random() < (0.25 if name in DELAYS else 0.5))
    contacts = [round(rng.uniform(0.7, 1.3), 2) for _ in ROWS]
    return Shape(features, rng.randint(1, 3), rng.randint(1, 4), rng.random() < 0.5, UNUSED[seed % 3], contacts)


def values(seed, tame=False):
    """Unless `tame`, pulses last from minutes to hours, and a lockdown can cut infections by 30 powers of ten."""
    rng = random.Random(seed)
    gamma, people = rng.uniform(0.15, 0.3) if tame else rng.uniform(0.1, 4), 1200
    high = people * rng.uniform(0.01, 0.1)
    return {
        "day": 1, "N": people, "seeds": 24 if tame else rng.choice([1, 5, 7]), "waiting": rng.randint(20, 100),
        "beta": gamma * rng.uniform(1.6, 4), "gamma": gamma, "sigma": gamma * rng.uniform(1, 5),
        "waning": rng.uniform(0.001, 0.03), "travel": rng.uniform(0, 0.1), "mu": rng.uniform(0, 0.01),
        "shut": rng.randint(2, 12), "reopen": rng.randint(15, 35), "cut": rng.uniform(0.3, 0.6 if tame else 1),
        "open_for": (width := 0.5 if tame else 10 ** rng.uniform(-3, -0.5)), "jab": rng.uniform(0.001, 0.02) / width,
        "campaign_day": rng.choice([rng.randint(0, 40), CUT, rng.uniform(0, 40)]), "share": rng.uniform(0.05, 0.5),
        "arrival_day": rng.uniform(1, 50), "high": high, "low": high * rng.uniform(0.1, 0.7),
        "alarm_at": people * rng.uniform(0.01, 0.1), "act_at": people * rng.uniform(0.003, 0.05),
        "supply": rng.uniform(1, 12),
    }  # fmt: skip


def in_units(own, day=1.0, person=1.0):
    """The values, where a day and a person count for so much."""
    return own | {name: own[name] * day**time * person**people for name, (time, people) in UNITS.items()}


def table(own, day=1.0):
    return "t,contacts\n" + "".join(f"{time * day!r},{x}\n" for time, x in zip(ROWS, own.contacts, strict=True))


def spec(own, day=1.0, parts=1, extras=False, cut=False):
    """With `parts` steps to a day. The `extras` should change nothing. The problem `rest` goes on from a `cut`."""

    def line(feature, text, otherwise=""):
        return text if feature in own.features else otherwise

    infectious = line("lag", f"(I[h] + lag(I[h], {own.delay * parts})) / 2", "I[h]")
    factors = [
        line("series", " * contacts"),
        line("season", " * (1 + 0.3 * cos(t / (5 * day)))"),
        line("lockdown", " * (1 - cut if shut <= t < reopen else 1)"),
        line("window", f" / (1 + window(sum(h, infection[h]), {(own.delay + 1) * parts}) * 50 * day / N)"),
        line("previous", f" * (1 - 0.3 * {'previous(u)' if parts == 1 else f'lag(u, {parts})'})"),
    ]
    ill = "sum(h, I[h])"
    return f"""
time continuous for {HORIZON * day!r} step {day / parts!r}
set group = 1..{own.groups}
index g, h in group
param pi = 3.141592653589793
param {", ".join(f"{name} = {x!r}" for name, x in in_units(values(0), day).items())}
compartment S[g] = N / {own.groups} - I[g] - E[g] - Q[g], R[g], V[g]
compartment Q[g] = waiting * g / {own.groups * (own.groups + 1) // 2}
compartment I[g] = seeds / {own.groups}, E[g] = {line("latent", "I[g]", "0")}
state closed = 0, alarms = 0, due = 3 * day
der closed = 0; der alarms = 0; der due = 0
control u = 0.1 in [0, 1] every 7 * day
series contacts = table("contacts.csv", "contacts")
let force = beta * (1 - u) * (1 - 0.7 * closed) * 0.8 ^ min(alarms, 1){"".join(factors)} / N
flow infection[g]: S[g] -> {line("latent", "E", "I")}[g] rate force * sum(h, (1 + (g == h)) / 1.5 * {infectious})
flow recovery[g]: I[g] -> R[g] rate gamma
{line("latent", "flow E[g] -> I[g] rate sigma")}
{line("waning", "flow lapse[g]: R[g] -> S[g] rate waning")}
{line("travel", "flow moving[g, h]: S[g] -> S[h] rate travel * h / 3")}
{line("births", "flow births[g]: -> S[g] total mu * N / 9; flow deaths[g]: V[g] -> rate mu")}
{line("clinic", "flow S[g] -> V[g] rate jab if cos((t / day - 0.3) * 2 * pi) > cos(pi * open_for / day) else 0")}
{line("booked", "flow S[g] -> V[g] rate jab if due + day / 4 <= t < due + day / 4 + open_for else 0")}
{line("booked", "event book when t >= due + day { due = due + 7 * day }")}
{line("doses", "flow Q[g] -> V[g] total supply * " + ("Q[g] / sum(h, Q[h])" if own.pooled else "0.5"))}
{line("campaign", "event campaign[g] at campaign_day { S[g] = S[g] * (1 - share); V[g] = V[g] + S[g] * share }")}
{line("arrival", "event arrival at arrival_day { I[1] = I[1] + 0.3 * S[1]; S[1] = 0.7 * S[1] }")}
{line("closure", f"event close when {ill} > high {{ closed = 1 }}; event open when {ill} < low {{ closed = 0 }}")}
{line("alarm", f"event alarm when {ill} == alarm_at {{ alarms = alarms + 1 }}")}
policy brake every 7 * day {{ u = 0.5 if {ill} > act_at else 0.8 * previous(u) }}
cost cases = integral(sum(g, infection[g]))
cost recovered = integral(sum(g, recovery[g]{line("waning", " - lapse[g]")}))
cost gained = {line("births", "integral(sum(g, births[g] - deaths[g]))", "0")}
cost top = peak({ill})
{f"{own.unused}; event never when {ill} > 100 * N {{ I[1] = 0 }}; param idle = 0 in {{0}}" if extras else ""}
{
        cut
        * f'''problem first {{ minimize idle; over idle; {line("policy", "using brake")} }}
problem rest {{ minimize idle; over idle; given first until {CUT}; horizon {HORIZON - CUT}
  {line("policy", "using brake")} }}'''
    }
"""
