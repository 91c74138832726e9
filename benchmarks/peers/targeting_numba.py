"""The confinement model and its adjoint by hand in Numba, with every size known to the compiler."""

from collections.abc import Callable

import numpy as np
from numba import njit

from ..region import (
    ACTIVITIES,
    ALPHA,
    COMPARTMENTS,
    DAYS,
    HOLD,
    NU_FIXED,
    NU_OUTINGS,
    NU_WORK,
    PERIODS,
    PRICES,
    RATES,
    Region,
)

Array = np.ndarray
S, E, I, R, RQ, H, ICU, D = range(8)
BETA, SIGMA, MU, P_H, P_ICU, H_R, H_D, ICU_R, ICU_D = range(9)
WAGE, SCHOOLING, DEATH = range(3)
inlined = njit(fastmath=True, error_model="numpy", inline="always")


@inlined
def by_period(G: int, level: Array, C: Array, price: Array) -> tuple[Array, Array, Array]:
    """What the levels alone decide: their roots, the contacts, and the value of a free person's day."""
    root, mixing, value = np.empty((PERIODS, ACTIVITIES, G)), np.empty((PERIODS, G, G)), np.empty((PERIODS, G))
    for k in range(PERIODS):
        outings = 0.0
        for g in range(G):
            outings += level[k, g, 2] + level[k, g, 3] + level[k, g, 4]
            for a in range(ACTIVITIES):
                root[k, a, g] = level[k, g, a] ** ALPHA
        for g in range(G):
            employed = NU_WORK * level[k, g, 0] + NU_OUTINGS * outings / (3 * G) + NU_FIXED
            value[k, g] = price[WAGE, g] * employed + price[SCHOOLING, g] * level[k, g, 1]
            for h in range(G):
                total = C[0, g, h]
                for a in range(ACTIVITIES):
                    total += C[a + 1, g, h] * root[k, a, g] * root[k, a, h]
                mixing[k, g, h] = total
    return root, mixing, value


@inlined
def forward(G: int, start: Array, mixing: Array, value: Array, rate: Array, price: Array) -> tuple[float, Array]:
    """The loss, and for each day what the adjoint needs: S, the free, the mixing, the ill among these, the force."""
    x, tape, loss = start.copy(), np.empty((DAYS, 5, G)), 0.0
    for t in range(DAYS):
        k = t // HOLD
        for g in range(G):
            free = x[S, g] + x[E, g] + x[I, g] + x[R, g]
            inverse = 1 / (free + x[RQ, g])
            tape[t, 0, g], tape[t, 1, g], tape[t, 2, g], tape[t, 3, g] = x[S, g], free, inverse, x[I, g] * inverse
            loss -= value[k, g] * free + (price[WAGE, g] + price[SCHOOLING, g]) * x[RQ, g]
        for g in range(G):
            force = 0.0
            for h in range(G):
                force += mixing[k, g, h] * tape[t, 3, h]
            tape[t, 4, g] = force = rate[BETA, g] * force
            infected, onset, leaving = force * x[S, g], rate[SIGMA, g] * x[E, g], rate[MU, g] * x[I, g]
            ward, icu = x[H, g], x[ICU, g]
            x[S, g] -= infected
            x[E, g] += infected - onset
            x[I, g] += onset - leaving
            x[R, g] += leaving * (1 - rate[P_H, g] - rate[P_ICU, g])
            x[RQ, g] += rate[H_R, g] * ward + rate[ICU_R, g] * icu
            x[H, g] += leaving * rate[P_H, g] - (rate[H_R, g] + rate[H_D, g]) * ward
            x[ICU, g] += leaving * rate[P_ICU, g] - (rate[ICU_R, g] + rate[ICU_D, g]) * icu
            x[D, g] += rate[H_D, g] * ward + rate[ICU_D, g] * icu
    for g in range(G):
        loss += price[DEATH, g] * (x[D, g] - start[D, g])
        for c in range(D):
            loss += DAYS * (price[WAGE, g] + price[SCHOOLING, g]) * start[c, g]
    return loss, tape


@inlined
def backward(G: int, tape: Array, mixing: Array, value: Array, rate: Array, price: Array) -> tuple[Array, Array]:
    """The loss's slopes by `mixing` and by `value`. `w` is its slope by the state."""
    w, by_mixing, by_value = np.zeros((D, G)), np.zeros((PERIODS, G, G)), np.zeros((PERIODS, G))
    by_force = np.empty(G)
    for t in range(DAYS - 1, -1, -1):
        k = t // HOLD
        for g in range(G):
            by_force[g] = pull = (w[E, g] - w[S, g]) * rate[BETA, g] * tape[t, 0, g]
            for h in range(G):
                by_mixing[k, g, h] += pull * tape[t, 3, h]
        for g in range(G):
            by_share = 0.0
            for h in range(G):
                by_share += by_force[h] * mixing[k, h, g]
            by_ill = by_share * tape[t, 2, g]
            by_crowd = -by_ill * tape[t, 3, g]
            by_free, dead = by_crowd - value[k, g], price[DEATH, g]
            by_value[k, g] -= tape[t, 1, g]
            s, e, i, r, rq, ward, icu = w[S, g], w[E, g], w[I, g], w[R, g], w[RQ, g], w[H, g], w[ICU, g]
            outcome = r + rate[P_H, g] * (ward - r) + rate[P_ICU, g] * (icu - r)
            w[S, g] = s + by_free + tape[t, 4, g] * (e - s)
            w[E, g] = e + by_free + rate[SIGMA, g] * (i - e)
            w[I, g] = i + by_free + by_ill + rate[MU, g] * (outcome - i)
            w[R, g] = r + by_free
            w[RQ, g] = rq + by_crowd - price[WAGE, g] - price[SCHOOLING, g]
            w[H, g] = ward + rate[H_R, g] * (rq - ward) + rate[H_D, g] * (dead - ward)
            w[ICU, g] = icu + rate[ICU_R, g] * (rq - icu) + rate[ICU_D, g] * (dead - icu)
    return by_mixing, by_value


@inlined
def both_ways(G: int, level: Array, start: Array, C: Array, rate: Array, price: Array) -> tuple[float, Array]:
    root, mixing, value = by_period(G, level, C, price)
    loss, tape = forward(G, start, mixing, value, rate, price)
    by_mixing, by_value = backward(G, tape, mixing, value, rate, price)
    slope = np.empty((PERIODS, G, ACTIVITIES))
    for k in range(PERIODS):
        by_outing = 0.0
        for g in range(G):
            by_outing += by_value[k, g] * price[WAGE, g] * NU_OUTINGS / (3 * G)
        for g in range(G):
            for a in range(ACTIVITIES):
                by_root = 0.0
                for h in range(G):
                    by_root += root[k, a, h] * (
                        by_mixing[k, g, h] * C[a + 1, g, h] + by_mixing[k, h, g] * C[a + 1, h, g]
                    )
                slope[k, g, a] = by_root * ALPHA * root[k, a, g] / level[k, g, a] + (by_outing if a >= 2 else 0.0)
            slope[k, g, 0] += by_value[k, g] * price[WAGE, g] * NU_WORK
            slope[k, g, 1] += by_value[k, g] * price[SCHOOLING, g]
    return loss, slope


def loss_and_gradient(region: Region) -> Callable[[Array], tuple[float, Array]]:
    groups = len(region.groups)  # a constant to Numba

    @njit(fastmath=True, error_model="numpy")
    def kernel(level: Array, start: Array, C: Array, rate: Array, price: Array) -> tuple[float, Array]:
        return both_ways(groups, level, start, C, rate, price)

    start, rate, price = map(region.columns, (COMPARTMENTS, RATES, PRICES))
    contacts = np.ascontiguousarray(region.contacts)
    return lambda level: kernel(level, start, contacts, rate, price)
