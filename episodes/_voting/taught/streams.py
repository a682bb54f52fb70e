"""What taught experts see at a step: each signal's level, slope and activity on either side."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._voting.taught.signals import Channels, Signal

CHUNK = 1 << 16
"""Steps worked on at once, so that memory does not follow the log's length."""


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


class _View:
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


ASPECTS: dict[str, Callable[[_View, int], Floats]] = {
    "level": lambda view, _: view.level,
    "move": lambda view, _: view.move,
    "move size": lambda view, _: np.abs(view.move),
    "slope before": lambda view, width: view.level - view.levels.before(width),
    "slope after": lambda view, width: view.levels.after(width) - view.level,
    "activity before": lambda view, width: view.activity.before(width),
    "activity after": lambda view, width: view.activity.after(width),
    "shift": _View.shift,
    "shift size": lambda view, width: np.abs(view.shift(width)),
    "stir": _View.stir,
}
"""Saved models name these, so a name keeps its meaning."""


@dataclass(frozen=True)
class Stream:
    signal: Signal
    aspect: str
    width: int = 1

    def __post_init__(self) -> None:
        if self.aspect not in ASPECTS or not 0 < self.width < 1 << 40:
            raise ValueError(f"no stream is the {self.aspect} over {self.width} steps")


def streams_of(
    signals: Sequence[Signal], instant: Sequence[str], windowed: Sequence[str], widest: float
) -> list[Stream]:
    """These aspects of each signal, the windowed ones at three widths up to `widest` steps."""
    widths = (max(round(widest / 16), 2), max(round(widest / 4), 4), max(round(widest), 8))
    aspects = [(aspect, 1) for aspect in instant]
    aspects += [(aspect, width) for aspect in windowed for width in widths]
    return [Stream(signal, aspect, width) for signal in signals for aspect, width in aspects]


def read_streams(streams: Sequence[Stream], channels: Channels, steps: Ints) -> Floats:
    """A row for each of the sorted `steps`, and a column for each stream."""
    columns: dict[Signal, list[int]] = defaultdict(list)
    for column, stream in enumerate(streams):
        columns[stream.signal].append(column)
    margin = max((stream.width for stream in streams), default=0) + 1
    total = min((len(channel.values) for channel in channels.values()), default=0)
    table = np.empty((len(streams), len(steps)), dtype=np.float32)
    first = 0
    while first < len(steps):
        last = int(np.searchsorted(steps, steps[first] + CHUNK))
        start, stop = max(steps[first] - margin, 0), min(steps[last - 1] + margin, total)
        for signal, own in columns.items():
            view = _View(signal.read(channels, start, stop), steps[first:last] - start)
            for column in own:
                stream = streams[column]
                table[column, first:last] = ASPECTS[stream.aspect](view, stream.width)
        first = last
    return np.ascontiguousarray(table.T)
