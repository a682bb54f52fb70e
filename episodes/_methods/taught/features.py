"""The features that the trees read: each channel's level, slope and activity around a step."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._log import Channel

Channels = Mapping[str, Channel]
"""One log's channels by name, each with a value for every step."""

_MAX_CATEGORIES = 24
_FARTHEST = 1e4  # In spreads. A wilder value would drown its neighbours in running sums.
CHUNK = 1 << 16
"""Steps worked on at once, so that memory does not follow the log's length."""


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
    for category, count in counts.most_common(_MAX_CATEGORIES):
        if 0 < count < steps:
            yield Signal(name, "category", category)


class _Means:
    """Means of the known values in the `width` steps before, or from, each chosen step."""

    def __init__(self, values: Floats, steps: Ints) -> None:
        known = ~np.isnan(values)
        self._sums = np.concatenate([[0], np.cumsum(np.where(known, values, 0))])
        self._counts = np.concatenate([[0], np.cumsum(known)])
        self._steps = steps

    def before(self, width: int) -> Floats:
        return self._between(np.maximum(self._steps - width, 0), np.maximum(self._steps, 1))

    def after(self, width: int) -> Floats:
        return self._between(self._steps, np.minimum(self._steps + width, len(self._sums) - 1))

    def _between(self, start: Ints, stop: Ints) -> Floats:
        with np.errstate(invalid="ignore"):
            counts = self._counts[stop] - self._counts[start]
            return (self._sums[stop] - self._sums[start]) / counts


class _Neighbourhood:
    """One signal around the chosen steps."""

    def __init__(self, values: Floats, steps: Ints) -> None:
        moves = np.diff(values, prepend=values[0])
        self.level, self.move = values[steps], moves[steps]
        self.levels, self.activity = _Means(values, steps), _Means(np.abs(moves), steps)

    def shift(self, width: int) -> Floats:
        return self.levels.after(width) - self.levels.before(width)

    def stir(self, width: int) -> Floats:
        """From -1 where the signal comes to rest, to 1 where it starts to move."""
        before, after = self.activity.before(width), self.activity.after(width)
        return (after - before) / (after + before + 1e-9)


STATISTICS: dict[str, Callable[[_Neighbourhood, int], Floats]] = {
    "level": lambda near, _: near.level,
    "move": lambda near, _: near.move,
    "move size": lambda near, _: np.abs(near.move),
    "slope before": lambda near, width: near.level - near.levels.before(width),
    "slope after": lambda near, width: near.levels.after(width) - near.level,
    "activity before": lambda near, width: near.activity.before(width),
    "activity after": lambda near, width: near.activity.after(width),
    "shift": _Neighbourhood.shift,
    "shift size": lambda near, width: np.abs(near.shift(width)),
    "stir": _Neighbourhood.stir,
}
"""Saved models name these, so a name keeps its meaning."""


@dataclass(frozen=True)
class Feature:
    signal: Signal
    statistic: str
    width: int = 1

    def __post_init__(self) -> None:
        if self.statistic not in STATISTICS or not 0 < self.width < 1 << 40:
            raise ValueError(f"no feature is the {self.statistic} over {self.width} steps")


def features_of(
    signals: Sequence[Signal], instant: Sequence[str], windowed: Sequence[str], widest: float
) -> list[Feature]:
    """These statistics of each signal, the windowed ones at three widths up to `widest` steps."""
    widths = (max(round(widest / 16), 2), max(round(widest / 4), 4), max(round(widest), 8))
    statistics = [(statistic, 1) for statistic in instant]
    statistics += [(statistic, width) for statistic in windowed for width in widths]
    return [
        Feature(signal, statistic, width) for signal in signals for statistic, width in statistics
    ]


def compute_features(features: Sequence[Feature], channels: Channels, steps: Ints) -> Floats:
    """Shape (steps, features), in single precision. `steps` are sorted."""
    columns: dict[Signal, list[int]] = defaultdict(list)
    for column, feature in enumerate(features):
        columns[feature.signal].append(column)
    margin = max((feature.width for feature in features), default=0) + 1
    total = min((len(channel.values) for channel in channels.values()), default=0)
    table = np.empty((len(features), len(steps)), dtype=np.float32)
    first = 0
    while first < len(steps):
        last = int(np.searchsorted(steps, steps[first] + CHUNK))
        start, stop = max(steps[first] - margin, 0), min(steps[last - 1] + margin, total)
        for signal, own in columns.items():
            near = _Neighbourhood(signal.read(channels, start, stop), steps[first:last] - start)
            for column in own:
                feature = features[column]
                table[column, first:last] = STATISTICS[feature.statistic](near, feature.width)
        first = last
    return np.ascontiguousarray(table.T)
