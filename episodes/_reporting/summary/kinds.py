"""How often each kind occurs and how long it lasts, in memory that does not grow with the logs."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from episodes._arrays import Floats

EXTREMES = 3
"""How many of a kind's shortest and longest episodes are remembered."""


class Sighting(NamedTuple):
    """One episode, and where to find it."""

    duration: float
    log_index: int
    episode: int
    log: str
    start: int
    """Nanoseconds, as the axis reads there."""
    whole: bool
    """Neither the first nor the last of its log, which the recording may have cut short."""


@dataclass
class KindTally:
    """Durations are recorded seconds, gaps left out; or steps, without a clock."""

    name: str
    description: str
    group: int
    clocked: bool
    logs: int = 0
    total: float = 0.0
    durations: Counter[float] = field(default_factory=Counter)
    """To five significant digits, which bounds their number."""
    shortest: list[Sighting] = field(default_factory=list)
    longest: list[Sighting] = field(default_factory=list)

    @property
    def episodes(self) -> int:
        return self.durations.total()

    def add(self, durations: Floats, extremes: list[Sighting]) -> None:
        """Count one log's episodes of this kind, among which are `extremes`."""
        self.logs += 1
        self.total += float(durations.sum())
        values, counts = np.unique(durations, return_counts=True)
        for value, count in zip(values.tolist(), counts.tolist(), strict=True):
            self.durations[float(f"{value:.5g}")] += count
        self._note([sighting for sighting in extremes if sighting.whole], extremes)

    def merge(self, later: "KindTally") -> None:
        self.logs += later.logs
        self.total += later.total
        self.durations.update(later.durations)
        self._note(later.shortest, later.longest)

    def _note(self, short: list[Sighting], long: list[Sighting]) -> None:
        self.shortest = sorted(self.shortest + short)[:EXTREMES]
        self.longest = sorted(self.longest + long, key=lambda s: -s.duration)[:EXTREMES]

    def quantile(self, share: float) -> float:
        """Interpolated between the two nearest episodes, as NumPy and pandas do."""
        values, counts = zip(*sorted(self.durations.items()), strict=True)
        rank = share * (self.episodes - 1)
        places = np.searchsorted(np.cumsum(counts), [math.floor(rank), math.ceil(rank)], "right")
        low, high = (values[place] for place in places)
        return low + (high - low) * (rank % 1)
