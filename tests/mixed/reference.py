"""The same models, written by hand and integrated by SciPy from one known break to the next."""

import bisect
import math
from types import SimpleNamespace

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from .specs import HORIZON, ROWS

NAMES = ("S", "E", "I", "R", "V", "Q", "cases")


class Reference:
    def __init__(self, shape, values):
        self.shape, self.p, self.has = shape, SimpleNamespace(**values), shape.features.__contains__
        p, n = self.p, shape.groups
        self.labels = np.arange(1, n + 1)
        ill, waiting = np.full(n, p.seeds / n), p.waiting * self.labels / self.labels.sum()
        latent = ill * self.has("latent")
        self.first = np.array([p.N / n - ill - latent - waiting, latent, ill, 0 * ill, 0 * ill, waiting, 0 * ill])
        self.doses = p.supply * (waiting / waiting.sum() if shape.pooled else np.full(n, 0.5)) * self.has("doses")
        self.dry = waiting / np.maximum(self.doses, 1e-9)
        self.starts, self.pieces, self.decisions = [], [], [(-math.inf, 0.1)]
        self.closed = self.alarms = 0
        self.top = 0.0

    def past(self, time):
        if time <= 0:
            return self.first
        return self.pieces[max(0, bisect.bisect_left(self.starts, time) - 1)](time).reshape(self.first.shape)

    def slopes(self, t, y, middle):
        """`middle` is a time within the stretch, at which whatever is constant over it is read."""
        p, has, delay, n = self.p, self.has, self.shape.delay, self.shape.groups
        S, E, I, R, V, _, cases = y.reshape(self.first.shape)
        force = p.beta * (1 - self.decisions[-1][1]) * (1 - 0.7 * self.closed) * 0.8 ** min(self.alarms, 1) / p.N
        force *= self.shape.contacts[bisect.bisect(ROWS, middle) - 1] if has("series") else 1
        force *= 1 + 0.3 * math.cos(t / 5) * has("season")
        force *= 1 - p.cut * (has("lockdown") and p.shut <= middle < p.reopen)
        force *= 1 - 0.3 * has("previous") * [u for time, u in self.decisions if time <= middle - 1][-1]
        if has("window"):
            force /= 1 + (cases - self.past(t - delay - 1)[-1]).sum() / (delay + 1) * 50 / p.N
        inner = min(max(t, self.span[0] + 1e-11), self.span[1] - 1e-11)
        infectious = (I + self.past(inner - delay)[2]) / 2 if has("lag") else I
        new = S * force * (infectious.sum() + infectious) / 1.5
        onset = p.sigma * E if has("latent") else new
        clinics = float(has("clinic") and abs((middle + 0.2) % 1 - 0.5) < p.open_for / 2)
        jabs = S * p.jab * (clinics + has("booked") * (middle > 3 and (middle - 3.25) % 7 < p.open_for))
        lapse, doses, mu = p.waning * R * has("waning"), self.doses * (middle < self.dry), p.mu * has("births")
        travel = p.travel / 3 * (S.sum() * self.labels - S * self.labels.sum()) * has("travel")
        changes = [
            lapse + travel + mu * p.N / 9 - new - jabs, new - onset, onset - p.gamma * I, p.gamma * I - lapse,
            jabs + doses - mu * V, -doses, new,
        ]  # fmt: skip
        return np.concatenate(changes).reshape(7 * n)

    def breaks(self):
        p, days = self.p, np.arange(HORIZON + 1.0)
        edges = [days, ROWS, self.dry, [p.campaign_day, p.arrival_day, p.arrival_day + self.shape.delay]]
        edges += [days + 0.3 - p.open_for / 2, days + 0.3 + p.open_for / 2] * self.has("clinic")
        edges += [days[3::7] + 0.25, days[3::7] + 0.25 + p.open_for] * self.has("booked")
        times = np.unique(np.concatenate(edges))
        return times[(times >= 0) & (times <= HORIZON)]

    def thresholds(self, before, after):
        """The events on the number of the ill, as that moves."""
        p = self.p
        if self.has("closure"):
            self.closed = 1 if before <= p.high < after else 0 if after < p.low <= before else self.closed
        self.alarms += self.has("alarm") and (before - p.alarm_at) * (after - p.alarm_at) < 0

    def arrive(self, time, y):
        p = self.p
        if self.has("campaign") and time == p.campaign_day:
            y[0], y[4] = y[0] * (1 - p.share), y[4] + y[0] * p.share
        if self.has("arrival") and time == p.arrival_day:
            before, moved = y[2].sum(), 0.3 * y[0, 0]
            y[0, 0], y[2, 0] = y[0, 0] - moved, y[2, 0] + moved
            self.thresholds(before, y[2].sum())
        if self.has("policy") and time % 7 == 0 and time < HORIZON:
            self.decisions.append((time, 0.5 if y[2].sum() > p.act_at else 0.8 * self.decisions[-1][1]))

    def advance(self, time, end, y):
        p, n = self.p, self.shape.groups
        atol = np.repeat([1e-11, 1e-200, 1e-200, 1e-11, 1e-11, 1e-11, 1e-11], n)
        rising = y[2].sum() < p.alarm_at
        while time < end:
            awaited = [(p.low, -1) if self.closed else (p.high, 1)] * self.has("closure")
            awaited += [(p.alarm_at, 1 if rising else -1)] * self.has("alarm")
            self.span, events = (time, end), [lambda t, y, _, x=x: y[2 * n : 3 * n].sum() - x for x, _ in awaited]
            for event, (_, direction) in zip(events, awaited, strict=True):
                event.terminal, event.direction = True, direction
            found = solve_ivp(
                self.slopes, self.span, y.ravel(), "DOP853", dense_output=True, events=events, args=((time + end) / 2,),
                rtol=1e-11, atol=atol, first_step=min(end - time, 0.05),
            )  # fmt: skip
            if grazed := self.grazed(found, awaited):  # SciPy looks for events only at the ends of its steps
                y, time = self.advance(time, grazed, y), grazed
                rising = y[2].sum() < p.alarm_at
                continue
            self.starts.append(time)
            self.pieces.append(found.sol)
            self.raise_top(found.sol, time, found.t[-1])
            time, y = found.t[-1], found.y[:, -1].reshape(y.shape).copy()
            for (level, direction), times in zip(awaited, found.t_events, strict=True):
                if len(times):
                    self.thresholds(level - direction * 1e-9, level + direction * 1e-9)
                    rising ^= level == p.alarm_at
        return y

    def grazed(self, found, awaited):
        """A time at which the ill are past a threshold, although no event was found."""
        times, n = np.linspace(found.t[0], found.t[-1], 200)[1:-1], self.shape.groups
        ill = found.sol(times)[2 * n : 3 * n].sum(axis=0)
        beyond = [times[direction * (ill - level) > 1e-7] for level, direction in awaited]
        return min((own[0] for own in beyond if len(own)), default=None)

    def raise_top(self, piece, start, end):
        def ill(time):
            return piece(time)[2 * self.shape.groups : 3 * self.shape.groups].sum(axis=0)

        times = np.linspace(start, end, 17)
        best = int((seen := ill(times)).argmax())
        if seen[best] > 0.9 * self.top:
            around = times[max(best - 1, 0)], times[min(best + 1, 16)]
            crest = minimize_scalar(lambda time: -ill(time), bounds=around, method="bounded", options={"xatol": 1e-5})
            self.top = max(self.top, seen[best], -crest.fun)

    def run(self):
        """By name, the values on each day, and the peak of the ill."""
        y, days, times = self.first.copy(), [], self.breaks()
        self.closed = int(self.has("closure") and y[2].sum() > self.p.high)
        for time, end in zip(times, [*times[1:], HORIZON], strict=True):
            self.arrive(time, y)
            days += [y.copy()] if time % 1 == 0 else []
            y = self.advance(time, end, y)
        return dict(zip(NAMES, np.moveaxis(days, 1, 0), strict=True)) | {"top": self.top}
