"""Seeded random specs with indices. Their formulas are smooth and positive wherever compartments are not negative."""

import random

SHAPES = [
    "({} + {})", "({} * {})", "{} / (1 + {})", "exp(-{})", "log(1 + {})", "sqrt(1 + {})", "({}) ^ 2",
    "(1 + {}) ^ tanh({})", "sigmoid({} - {})", "(1 + sin({}) * cos({}))", "({} if t < 1.5 else {})",
]  # fmt: skip
REDUCTIONS = ["sum({h}, C[{g}, {h}] * {x})", "mean({h}, C[{h}, {g}] * {x})", "prod({h}, tanh({x}))"]


def random_spec(seed, stepped, labels=3):
    rng = random.Random(seed)

    def numbers(count):
        return [round(rng.uniform(0.2, 0.9), 3) for _ in range(count)]

    def formula(g, depth=2, more=()):
        if depth == 0:
            own = [f"S[{g}]", f"I[{g}]", f"R[{g}]", f"u[{g}]", f"w[{g}]", f"C[{g}, {g}]"]
            return rng.choice([*own, 'I["b"]', "z", "q", "k", "kk", "ramp", *more])
        if g != "h" and rng.random() < 0.35:
            return rng.choice(REDUCTIONS).format(g=g, h="h", x=formula("h", depth - 1))
        return rng.choice(SHAPES).format(*(formula(g, depth - 1, more) for _ in range(2)))

    force = ["force[g]"]
    remembered = ["lag(I[g], 2, k)", "window(S[g] * q, 2)", "initial(S[g])"] if stepped else ["initial(S[g])"]
    return f"""
        time {"discrete" if stepped else "continuous"} for 3 step {rng.choice([0.5, 1]) if stepped else 1}
        set age = {", ".join(["a", "b", "c", *(f"x{i}" for i in range(3, labels))])}
        set some in age = c, a
        index g, h, j in age
        index s in some
        param k = 0.7 in [0.1, 2], kk = k ^ 2, w[g] = {numbers(labels)} in [0, 2]
        param C[g, h] = {[numbers(labels) for _ in range(labels)]}
        compartment S[g] = 1 + k * w[g], I[g] = {[0, *numbers(labels - 1)]}, R[g]
        state z = 0.5
        control u[g] = 0.4 in [0, 1] every 2, q = 0.6 in [0, 1] every 1
        let ramp = t / 3
        let force[g] = {formula("g")} + sum(h, C[g, h] * u[g] * u[h] * I[h])
        der z = 0.2 * tanh(mean(g, {formula("g", 1, force)})) - 0.1 * z
        flow infection[g]: S[g] -> I[g] rate 0.2 * tanh(force[g])
        flow recovery[g]: I[g] -> R[g] {"prob" if stepped else "rate"} 0.2 * tanh({formula("g", 2, force)})
        flow mixing[g, j]: I[g] -> I[j] rate 0.05 * C[g, j] * tanh({formula("g", 1)})
        flow waning[s]: R[s] -> S["b"] rate 0.2 * tanh({formula("s")})
        flow dosing[g]: S[g] -> R[g] total 0.03 * tanh({formula("g", 1)} * {rng.choice(remembered)})
        cost running = integral(sum(g, {formula("g", 2, ["infection[g]"])} + recovery[g] * ({" + ".join(remembered)})))
        cost ending = final(sum(g, I[g] * {formula("g", 1)})) * at(2, z) + log(1 + integral(q * z))
        constraint cap[g]: always I[g] * {formula("g", 1)} <= 5 * k
        constraint budget: running * k <= 100
        problem best {{ minimize running + ending; subject to cap, budget; over u, q, k, w }}
        problem free {{ minimize running + ending + horizon; subject to cap; tie u over age; horizon in [2.2, 3] }}
    """
