"""A bounded sample of each kind's episodes, so that describing costs the same for any log."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._log import Channel
from episodes._short_names import short_names
from episodes._timeline.timeline import Timeline

POINTS = 48
"""Steps taken from each episode."""
_EPISODES = 24
"""Taken of each kind, at most."""
_END = 5
"""Points that stand for an episode's start, and for its end."""
_SMOOTHING = np.linspace(-0.2, 0.2, 9)
"""Seconds from a step at which the values of its moving average are taken."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Arrays have a row for each episode taken, and `POINTS` columns if they have two axes."""

    timelines: Sequence[Timeline]
    logs: Ints
    starts: Ints
    stops: Ints
    kinds: Ints
    shares: Floats
    """Shape (kinds, rows): the share of a kind's time that each episode stands for."""

    @classmethod
    def of(
        cls,
        timelines: Sequence[Timeline],
        boundaries: Sequence[Ints],
        kinds: Sequence[Ints],
        count: int,
    ) -> "Sample":
        edges = [
            np.concatenate([[0], cuts, [len(timeline.axis)]]).astype(np.int64)
            for timeline, cuts in zip(timelines, boundaries, strict=True)
        ]
        logs = np.repeat(np.arange(len(edges)), [len(each) - 1 for each in edges])
        starts = np.concatenate([each[:-1] for each in edges])
        stops = np.concatenate([each[1:] for each in edges])
        numbers = np.concatenate(kinds).astype(np.int64)
        weights = np.zeros(len(logs))
        for kind in range(count):
            members = np.flatnonzero((numbers == kind) & (stops > starts))
            weights[members] = _weights(stops[members] - starts[members])
        rows = np.flatnonzero(weights)
        shares = (numbers[rows] == np.arange(count)[:, None]) * weights[rows]
        return cls(timelines, logs[rows], starts[rows], stops[rows], numbers[rows], shares)

    @property
    def count(self) -> int:
        return len(self.shares)

    @cached_property
    def channels(self) -> dict[str, Channel]:
        """Of any log, by name and in order of name. They stand for their meanings only."""
        found = {name: channel for log in self._by_name for name, channel in log.items()}
        return dict(sorted(found.items()))

    @cached_property
    def short_names(self) -> dict[str, str]:
        return short_names(self.channels.values())

    def values(self, name: str, *, following: bool = False) -> Floats:
        """A numeric channel at the sampled steps, or at those that follow; NaN where missing."""
        return self._numbers(name, self._following if following else self._steps)

    def smoothed(self, name: str) -> Floats:
        """`values`, as a moving average that stays within the episode."""
        seconds = np.array([t.axis.step_seconds for t in self.timelines])[self.logs]
        offsets = np.rint(_SMOOTHING[:, None, None] / seconds[:, None]).astype(np.int64)
        around = [self._numbers(name, self._within(self._steps + each)) for each in offsets]
        return known_mean(np.stack(around, axis=-1))

    def states(self, name: str) -> tuple[Ints, list[str]]:
        """A channel of strings as indices into the list, which is sorted; -1 where missing."""
        present = [(log[name], rows) for log, rows in self._rows if name in log]
        states = sorted({state for c, _ in present for state in c.categories or ()})
        numbers = {state: number for number, state in enumerate(states)}
        codes = np.full(self._steps.shape, -1)
        for channel, rows in present:
            if channel.categories is not None:
                table = np.array([*(numbers[state] for state in channel.categories), -1])
                codes[rows] = table[channel.values[self._steps[rows]]]
        return codes, states

    def mean(self, values: Array) -> Floats:
        """For each kind, the mean over its time. Of flags, the share in which they hold."""
        return self.shares @ (values if values.ndim == 1 else values.sum(axis=1) / POINTS)

    def quantiles(self, values: Floats, levels: Sequence[float]) -> Floats:
        """Shape (kinds, levels): over each kind's time, without NaN; NaN if nothing is left."""
        flat = values.ravel()
        order = np.argsort(flat)[: np.count_nonzero(~np.isnan(flat))]
        if not len(order):
            return np.full((self.count, len(levels)), np.nan)
        order = order[np.argsort(self.kinds.astype(np.uint16)[order // POINTS], kind="stable")]
        rows = order // POINTS
        before = np.append(0, np.cumsum(self.shares[self.kinds[rows], rows]))
        ends = np.searchsorted(self.kinds[rows], np.arange(self.count + 1))
        first, stop = ends[:-1, None], ends[1:, None]
        wanted = before[first] + (before[stop] - before[first]) * np.array(levels)
        places = np.clip(np.searchsorted(before, wanted) - 1, first, stop - 1)
        return np.where(stop > first, flat[order[places]], np.nan)

    @cached_property
    def _by_name(self) -> list[dict[str, Channel]]:
        return [{channel.name: channel for channel in log.channels} for log in self.timelines]

    @cached_property
    def _rows(self) -> list[tuple[dict[str, Channel], slice]]:
        """The channels of each log that was sampled, and its rows."""
        logs, firsts, sizes = np.unique(self.logs, return_index=True, return_counts=True)
        spans = zip(logs, firsts, sizes, strict=True)
        return [(self._by_name[log], slice(first, first + size)) for log, first, size in spans]

    @cached_property
    def _steps(self) -> Ints:
        # Uneven places, so that a periodic channel is not met at one phase only.
        places = (np.arange(POINTS) + np.random.default_rng(0).random(POINTS)) / POINTS
        offsets = (self.stops - self.starts)[:, None] * places
        return self.starts[:, None] + offsets.astype(np.int64)

    @cached_property
    def _following(self) -> Ints:
        return self._within(self._steps + 1)

    def _within(self, steps: Ints) -> Ints:
        return np.clip(steps, self.starts[:, None], self.stops[:, None] - 1)

    def _numbers(self, name: str, steps: Ints) -> Floats:
        values = np.full(steps.shape, np.nan)
        for log, rows in self._rows:
            if name in log and log[name].categories is None:
                values[rows] = log[name].values[steps[rows]]
        values[np.isinf(values)] = np.nan
        return values


def known_mean(values: Floats) -> Floats:
    """Along the last axis, without NaN; NaN where there is nothing else."""
    known = ~np.isnan(values)
    if known.all():
        return np.asarray(values.sum(axis=-1) / values.shape[-1])
    counts = known.sum(axis=-1)
    return np.where(counts, np.where(known, values, 0).sum(axis=-1) / np.maximum(counts, 1), np.nan)


def net_change(values: Floats) -> Floats:
    """For each episode, its value at the end less that at the start."""
    return known_mean(values[:, -_END:]) - known_mean(values[:, :_END])


def extent(values: Floats) -> Floats:
    """Along the last axis, the largest value less the smallest, without NaN."""
    return np.asarray(np.fmax.reduce(values, axis=-1) - np.fmin.reduce(values, axis=-1))


def _weights(lengths: Ints) -> Floats:
    """The share of their time that each episode stands for, by systematic sampling."""
    if len(lengths) <= _EPISODES:
        return lengths / max(int(lengths.sum()), 1)
    ends = np.cumsum(lengths)
    drawn = np.searchsorted(ends, (np.arange(_EPISODES) + 0.5) / _EPISODES * ends[-1])
    return np.bincount(drawn, minlength=len(lengths)) / _EPISODES
