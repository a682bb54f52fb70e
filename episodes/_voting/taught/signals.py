"""Channels as plain numbers, on a scale that their units do not change."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from episodes._arrays import Floats
from episodes._log import Channel

Channels = Mapping[str, Channel]
"""One log's channels by name, each with a value for every step."""

_MOST_CATEGORIES = 24
_FARTHEST = 1e4  # In spreads. A wilder value would drown its neighbours in running sums.


@dataclass(frozen=True)
class Signal:
    """A channel's value, whether it holds one category, or whether it has no value."""

    channel: str
    form: Literal["value", "category", "missing"] = "value"
    category: str = ""
    centre: float = 0.0
    spread: float = 1.0

    def is_in(self, channels: Channels) -> bool:
        channel = channels.get(self.channel)
        return channel is not None and (channel.categories is None) == (self.form != "category")

    def read(self, channels: Channels, start: int, stop: int) -> Floats:
        """The signal over these steps, NaN where it is not known."""
        if not self.is_in(channels):
            return np.full(stop - start, np.nan)
        channel = channels[self.channel]
        values = channel.values[start:stop]
        if channel.categories is not None:
            if self.category not in channel.categories:
                return np.zeros(len(values))
            return (values == channel.categories.index(self.category)).astype(np.float64)
        known = np.isfinite(values)
        if self.form == "missing":
            return 1.0 - known
        with np.errstate(over="ignore"):
            scaled = (values.astype(np.float64) - self.centre) / self.spread
        return np.where(known, scaled.clip(-_FARTHEST, _FARTHEST), np.nan)


def find_signals(logs: Sequence[Channels]) -> list[Signal]:
    """Every signal that varies in these logs."""
    numeric: dict[str, list[Channel]] = defaultdict(list)
    named: dict[str, list[Channel]] = defaultdict(list)
    for log in logs:
        for name, channel in log.items():
            (numeric if channel.categories is None else named)[name].append(channel)
    signals = [signal for name in sorted(numeric) for signal in _of_numbers(name, numeric[name])]
    return signals + [signal for name in sorted(named) for signal in _of_names(name, named[name])]


def _of_numbers(name: str, channels: Sequence[Channel]) -> Iterator[Signal]:
    values = np.concatenate([channel.values for channel in channels], dtype=np.float64)
    known = values[np.isfinite(values)]
    if not len(known):
        return
    if len(known) < len(values):
        yield Signal(name, "missing")
    least, low, centre, high, most = np.percentile(
        known, [0, 5, 50, 95, 100], method="nearest"
    ).tolist()
    if least < most:
        yield Signal(name, centre=centre, spread=high - low or most - least)


def _of_names(name: str, channels: Sequence[Channel]) -> Iterator[Signal]:
    counts: Counter[str] = Counter()
    for channel in channels:
        seen = np.bincount(channel.values[channel.values >= 0]).tolist()
        counts.update(dict(zip(channel.categories or (), seen, strict=False)))
    steps = sum(len(channel.values) for channel in channels)
    for category, count in counts.most_common(_MOST_CATEGORIES):
        if 0 < count < steps:
            yield Signal(name, "category", category)
