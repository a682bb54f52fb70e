"""Channels as running sums, from which any window's mean, variance and roughness follow at once."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats, kernel
from episodes._log import Channel
from episodes._timeline.timeline import Timeline

_MAX_STATES = 8
"""Of a channel of strings, the commonest in and around the example."""
_PROBE = 2048
"""Values from which a channel's range is judged."""
_CLIP = 100.0
"""In ranges of the channel. A wilder value would swamp the sums of all later ones."""
_FRAMES = 32
"""Sums are kept at least this often in the example's length, or else at every step."""
_CHUNK_VALUES = 1_500_000
"""Frames times signals in the sums of one chunk of a log."""
_OVERLAP = (2, 5)
"""Lengths of the example by which a chunk's sums reach before and beyond its own steps."""


@dataclass(frozen=True)
class Signal:
    """A numeric channel as `(value - centre) / spread`, or whether a string channel is `state`."""

    channel: str
    state: str | None = None
    centre: float = 0.0
    spread: float = 1.0


def signals_of(timeline: Timeline, first: int, stop: int) -> tuple[Signal, ...]:
    """Of the channels that have a value between these steps, in the order of their names."""
    signals: list[Signal] = []
    for channel in sorted(timeline.channels, key=lambda channel: channel.name):
        if channel.categories is not None:
            margin = (stop - first) // 4 + 1
            codes = channel.values[max(first - margin, 0) : stop + margin]
            counts = np.bincount(codes[codes >= 0])
            commonest = np.argsort(-counts, kind="stable")[:_MAX_STATES]
            signals += [Signal(channel.name, channel.categories[i]) for i in commonest if counts[i]]
        elif len(inside := _probe(channel.values[first:stop])):
            values = np.concatenate([inside, _probe(channel.values)])
            low, centre, high = np.quantile(values, [0.01, 0.5, 0.99]).tolist()
            spread = high - low or float(np.ptp(values)) or abs(centre) or 1.0
            signals.append(Signal(channel.name, None, centre, spread))
    return tuple(signals)


def _probe(values: Floats) -> Floats:
    """Some of the finite values, evenly spread."""
    if values.dtype.kind == "f" and not np.isfinite(values[:: len(values) // _PROBE + 1]).all():
        values = values[np.isfinite(values)]
    return values[:: len(values) // _PROBE + 1].astype(np.float64)


def present(timeline: Timeline, signals: Sequence[Signal]) -> Bools:
    """For each signal, whether the log has values for it."""
    return np.array([channel is not None for channel in _channels(timeline, signals)])


def _channels(timeline: Timeline, signals: Sequence[Signal]) -> list[Channel | None]:
    known = {
        (channel.name, channel.categories is None): channel
        for channel in timeline.channels
        if np.isfinite(channel.values[-1]) or np.isfinite(channel.values).any()
    }
    return [known.get((signal.channel, signal.state is None)) for signal in signals]


@dataclass(frozen=True, eq=False)
class RunningSums:
    """Sums over the steps from `first` to `stop`, kept at every `frame` steps.

    `sums` has shape (frames + 1, 3, signals): of the values, of their squares, and of their
    absolute changes. A missing value counts as the one before it.
    """

    sums: Floats
    first: int
    stop: int
    frame: int

    @classmethod
    def of(
        cls,
        timeline: Timeline,
        signals: Sequence[Signal],
        first: int,
        stop: int,
        length: float,
        pace: float = 1.0,
    ) -> "RunningSums":
        """For stretches of about `length` steps.

        `pace` is this log's steps in one step of the example, over which changes are taken.
        """
        first, stop, frame = max(first, 0), min(stop, len(timeline.axis)), _frame(length)
        sums = np.zeros((math.ceil((stop - first) / frame) + 1, 3, len(signals)))
        lag = max(1, round(pace))
        for column, channel in enumerate(_channels(timeline, signals)):
            if channel is not None:
                values = _values(channel, signals[column], first, stop)
                _accumulate(values, frame, lag, pace / lag, sums, column)
        return cls(sums, first, stop, frame)


def chunks(
    timeline: Timeline, signals: Sequence[Signal], length: float, pace: float
) -> Iterator[tuple[range, RunningSums]]:
    """Steps that tile the log, each with sums that cover the stretches that start there."""
    before, beyond = (math.ceil(lengths * length) for lengths in _OVERLAP)
    size = max(3 * (before + beyond), _frame(length) * _CHUNK_VALUES // len(signals))
    for first in range(0, len(timeline.axis), size):
        reach = first - before, first + size + beyond
        yield range(first, first + size), RunningSums.of(timeline, signals, *reach, length, pace)


def _frame(length: float) -> int:
    return max(1, int(length / _FRAMES))


def _values(channel: Channel, signal: Signal, first: int, stop: int) -> Floats:
    values = channel.values[first:stop]
    if channel.categories is None:
        centred = np.subtract(values, signal.centre, dtype=np.float64)
        return np.multiply(centred, 1 / signal.spread, out=centred)
    codes = [code for code, state in enumerate(channel.categories) if state == signal.state]
    return np.where(values < 0, np.nan, np.isin(values, codes))


@kernel
def _accumulate(
    values: Floats, frame: int, lag: int, gain: float, sums: Floats, column: int
) -> None:
    """Fill one column of `sums`. `values` are clipped and filled in place."""
    held = 0.0
    for value in values:
        if not np.isnan(value):
            held = min(max(value, -_CLIP), _CLIP)
            break
    total = squares = changes = 0.0
    for row in range(1, len(sums)):
        for step in range((row - 1) * frame, row * frame):
            if step < len(values):
                if not np.isnan(values[step]):
                    held = min(max(values[step], -_CLIP), _CLIP)
                values[step] = held
                changes += abs(held - values[max(step - lag, 0)])
            total += held
            squares += held * held
        sums[row, 0, column] = total
        sums[row, 1, column] = squares
        sums[row, 2, column] = changes * gain
