"""Which state a machine is in at each step: a semi-Markov chain, and sub-steps within it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from episodes._arrays import Array, Floats, Ints
from episodes._machines.signals import log_uniform

ORDERS = ("cycle", "branching", "hub", "random", "once")
"""How states follow each other. A hub returns to one state between any two others."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """A sequence of visits to states."""

    states: Ints
    durations: Ints

    @cached_property
    def size(self) -> int:
        return int(self.states.max()) + 1

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.durations) - self.durations

    @cached_property
    def elapsed(self) -> Floats:
        """For each step, the steps since its visit began, itself included."""
        return np.arange(1, self.durations.sum() + 1) - self.hold(self.starts)

    @cached_property
    def progress(self) -> Floats:
        """For each step, how much of its visit is over, up to 1."""
        return self.elapsed / self.hold(self.durations)

    def hold(self, by_visit: Array) -> Floats:
        """From a value for each visit to one for each step."""
        return np.repeat(by_visit, self.durations).astype(np.float64, copy=False)


def random_schedule(
    rng: Generator, steps: int, length: float, order: str, jitter: float, inequality: float
) -> Schedule:
    """Visits of about `length` steps on average.

    `jitter` is the deviation of the log duration between visits to one state, and `inequality`
    that between states.
    """
    visits = max(2, round(steps / length))
    states = _visit_order(rng, visits, order)
    typical = np.exp(rng.normal(0, inequality, states.max() + 1))
    if inequality > 0.4 and rng.random() < 0.35:  # Brief states lead from one long one to the next.
        typical[rng.random(len(typical)) < rng.uniform(0.2, 0.6)] *= rng.uniform(0.08, 0.25)
    durations = typical[states] * np.exp(rng.normal(0, jitter, visits))
    if rng.random() < 0.15:  # The recording starts early or stops late.
        durations[rng.choice([0, -1])] *= rng.uniform(1, 4)
    if visits > 10 and rng.random() < 0.15:  # Now and then the machine waits.
        durations[(states == states[0]) & (rng.random(visits) < 0.2)] *= rng.uniform(3, 10)
    ends = np.maximum(1, np.round(np.cumsum(durations) / durations.sum() * steps)).astype(np.int64)
    return _from_ends(states, ends)


def with_substeps(rng: Generator, schedule: Schedule) -> Schedule:
    """Split the visits of some states into actions, which are no behaviours of their own."""
    most = 6
    counts = np.where(
        rng.random(schedule.size) < rng.uniform(0.2, 1), rng.integers(2, most + 1, schedule.size), 1
    )
    if rng.random() < 0.6:
        counts = np.minimum(counts, 3)
    shares = rng.gamma(2, size=(schedule.size, most)) * (np.arange(most) < counts[:, None])
    shares = shares[schedule.states] * np.exp(
        rng.normal(0, rng.uniform(0, 0.6), (len(schedule.states), most))
    )
    ends = np.cumsum(shares, axis=1) / shares.sum(axis=1, keepdims=True)
    ends = schedule.starts[:, None] + np.round(ends * schedule.durations[:, None]).astype(np.int64)
    actions = np.arange(most) % rng.choice([2, most])
    return _from_ends((schedule.states[:, None] * most + actions).ravel(), ends.ravel())


def with_routines(rng: Generator, schedule: Schedule) -> Schedule:
    """Fill each visit with a loop of brief actions, from a stock that all states share."""
    stock = int(rng.integers(3, 12))
    loops = [
        rng.choice(stock, rng.integers(1, min(stock, 5) + 1), replace=False)
        for _ in range(schedule.size)
    ]
    typical = (
        schedule.durations.mean() / log_uniform(rng, 3, 14) * np.exp(rng.normal(0, 0.5, stock))
    )
    jitter, actions, ends = rng.uniform(0, 0.6), [], []
    for state, start, duration in zip(
        schedule.states, schedule.starts, schedule.durations, strict=True
    ):
        count = max(1, round(duration / max(2, typical[loops[state]].mean())))
        actions.append(np.resize(loops[state], count))
        shares = np.cumsum(typical[actions[-1]] * np.exp(rng.normal(0, jitter, count)))
        ends.append(start + np.round(shares / shares[-1] * duration).astype(np.int64))
    return _from_ends(np.concatenate(actions), np.concatenate(ends))


def _visit_order(rng: Generator, visits: int, order: str) -> Ints:
    if order == "once":
        return np.arange(visits)
    size = int(rng.choice([2, 3, 3, 4, 4, 5, 5, 6, 8, 10, 13]))
    if order == "cycle":
        return (np.arange(visits) + rng.integers(size)) % size
    chances = rng.dirichlet(np.full(size, rng.uniform(0.2, 2)), size) + 1e-6
    if order == "branching":
        chances = np.roll(np.eye(size), 1, axis=1) + rng.uniform(0.05, 0.5) * chances
    elif order == "hub":
        chances[1:, 0] += 10
    np.fill_diagonal(chances, 0)
    cumulative = np.cumsum(chances, axis=1)
    states = [0]
    for draw in rng.random(visits - 1):
        row = cumulative[states[-1]]
        states.append(int(np.searchsorted(row, draw * row[-1])))
    return np.array(states)


def _from_ends(states: Ints, ends: Ints) -> Schedule:
    """Drop the visits that got no step, and join neighbours of one state."""
    lasting = np.diff(ends, prepend=0) > 0
    states, ends = states[lasting], ends[lasting]
    last = np.r_[states[1:] != states[:-1], True]
    return Schedule(states[last], np.diff(ends[last], prepend=0))
