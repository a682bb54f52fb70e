"""Quantising each feature of each channel into a stream, by one-dimensional k-means."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Bools, Floats, Ints, kernel
from episodes._methods.auto.scaling import ChannelScaler
from episodes._methods.auto.statistical.features import FEATURES, Frames
from episodes._methods.types import Streams

_TRIMMED = 0.01
"""The share at either end that is clipped, so that outliers get no level of their own."""
_DEAD_BAND = 0.05
"""Slopes under this share of the mean absolute slope count as flat."""
_ROUNDING = 1e-6
"""Measures closer than this differ only by rounding."""
_GAP_SHARE = 0.025
_GAP_RATIO = 2
"""In a gap, this share of the values spans so many times the range of four times as many around."""
_ROUNDS = 15
_ENOUGH = 3000
"""Frames that place the edges well. The extremes join them, lest a rare event be missed."""


@dataclass(frozen=True, eq=False)
class Quantiser:
    """The symbols of one scale. Streams are in the order of the features, then of the scalers."""

    scalers: tuple[ChannelScaler, ...]
    frame: int
    """Steps in a frame."""
    edges: dict[str, Floats]
    """By feature, shape (channels, edges). A row of infinities makes no stream."""

    @property
    def blur(self) -> int:
        """How many frames' slopes a change in a single step can touch."""
        return min(self.frame, 2)

    @cached_property
    def discrete(self) -> Bools:
        return discrete(self.scalers)

    @cached_property
    def rows(self) -> dict[str, Ints]:
        """For each feature, the scalers that have a stream of it."""
        return {name: np.flatnonzero(np.isfinite(e[:, 0])) for name, e in self.edges.items()}

    @cached_property
    def channel_rows(self) -> Ints:
        """For each stream, its channel's index in `scalers`."""
        return np.concatenate(list(self.rows.values()))

    @cached_property
    def features(self) -> tuple[str, ...]:
        """Each stream's feature."""
        return tuple(name for name, rows in self.rows.items() for _ in rows)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        counts = [np.isfinite(self.edges[name][rows]).sum(1) for name, rows in self.rows.items()]
        return tuple((np.concatenate(counts) + 1).tolist())

    def by_channel(self, by_stream: Floats) -> Floats:
        """The sum over each channel's streams."""
        return np.bincount(self.channel_rows, by_stream, len(self.scalers)).astype(np.float64)

    def chance(self, weights: Floats) -> float:
        """The votes that independent symbols would give a boundary on average."""
        return float(weights @ (np.array(self.sizes) - 1)) / 2

    def with_frame(self, frame: int) -> "Quantiser":
        """The same levels for frames of another size, over which a steady slope adds up more."""
        ratio = frame / self.frame
        edges = {name: e * ratio ** FEATURES[name].slope_power for name, e in self.edges.items()}
        return Quantiser(self.scalers, frame, edges)

    def apply(self, frames: Frames) -> Streams:
        symbols = np.zeros((len(self.channel_rows), frames.means.shape[1]), np.uint8)
        first = 0
        for name, rows in self.rows.items():
            measures = FEATURES[name].measure(frames)[rows]
            quantise(measures, self.edges[name][rows], symbols[first : first + len(rows)])
            first += len(rows)
        return Streams(symbols, self.features, self.sizes)


def discrete(scalers: Iterable[ChannelScaler]) -> Bools:
    return np.array([scaler.size > 0 for scaler in scalers], bool)


def fit_quantiser(
    scalers: tuple[ChannelScaler, ...],
    frame: int,
    sample: Sequence[Frames],
    levels: Mapping[str, int],
) -> Quantiser:
    """`levels` names the features to use, and the most symbols that each gives a number."""
    edges = {}
    for name, count in levels.items():
        measures = np.concatenate([FEATURES[name].measure(frames) for frames in sample], axis=1)
        found = sign_edges(measures) if name == "direction" else clustered_edges(measures, count)
        if FEATURES[name].slope_power:
            found[discrete(scalers)] = np.inf
        edges[name] = _with_states(found, scalers) if name == "level" else found
    return Quantiser(scalers, frame, edges)


def _with_states(edges: Floats, scalers: Sequence[ChannelScaler]) -> Floats:
    """Give each state a level of its own."""
    widest = max(edges.shape[1], *(scaler.size - 1 for scaler in scalers))
    wider = np.full((len(edges), widest), np.inf)
    for row, scaler in enumerate(scalers):
        found = np.arange(scaler.size - 1) + 0.5 if scaler.size else edges[row]
        wider[row, : len(found)] = found
    return wider


def clustered_edges(measures: Floats, levels: int) -> Floats:
    """Each row's edges by one-dimensional k-means. Unused edges are infinite."""
    edges = np.full((len(measures), levels - 1), np.inf)
    some = measures[:, :: measures.shape[1] // _ENOUGH | 1]
    ordered = np.sort(np.c_[some, measures.min(axis=1), measures.max(axis=1)])
    _cluster(ordered, edges)
    if levels > 2:
        _split_at_gaps(ordered, edges)
    return edges


def _split_at_gaps(ordered: Floats, edges: Floats) -> None:
    """Where two edges have no value between them, move one into a gap that no edge is in.

    K-means leaves levels empty around a far cluster, and lumps the near ones together.
    """
    span = max(1, int(_GAP_SHARE * ordered.shape[1]))
    for values, own in zip(ordered, edges, strict=True):
        places = np.searchsorted(values, own, side="right")
        for spare in np.flatnonzero((places[1:] == places[:-1]) & np.isfinite(own[1:])):
            inner = np.arange(2 * span, len(values) - 3 * span)
            gaps = values[inner + span] - values[inner]
            around = values[inner + 3 * span] - values[inner - 2 * span] - gaps
            free = np.abs(inner[:, None] + span / 2 - places).min(axis=1) > 2 * span
            gaps *= free & (gaps > _GAP_RATIO * around + _ROUNDING)
            if gaps.any():
                best = inner[np.argmax(gaps.round(9))]
                own[spare], places[spare] = (values[best] + values[best + span]) / 2, best
        own.sort()


def sign_edges(slopes: Floats) -> Floats:
    band = _DEAD_BAND * np.abs(slopes).mean(axis=1) + _ROUNDING**2
    return np.stack([-band, band], axis=1)


@kernel
def _cluster(ordered: Floats, edges: Floats) -> None:
    count, levels = ordered.shape[1], edges.shape[1] + 1
    sums, centres = np.zeros(count + 1), np.zeros(levels)
    for row in range(len(ordered)):
        values = ordered[row]
        low, high = values[int(_TRIMMED * count)], values[count - 1 - int(_TRIMMED * count)]
        if high - low < _ROUNDING:
            low, high = values[0], values[count - 1]
        if high - low < _ROUNDING:
            continue
        for index in range(count):
            sums[index + 1] = sums[index] + min(high, max(low, values[index]))
        for level in range(levels):
            centres[level] = low + (high - low) * (level + 0.5) / levels
        for _ in range(_ROUNDS):
            start = 0
            for level in range(levels):
                stop = count
                if level < levels - 1:
                    # The nudge keeps a value that lies on an edge on one side of it in any unit.
                    edge = (centres[level] + centres[level + 1]) / 2 + (high - low) * _ROUNDING
                    edges[row, level] = edge
                    stop = int(np.searchsorted(values, edge, side="right"))
                if stop > start:
                    centres[level] = (sums[stop] - sums[start]) / (stop - start)
                start = stop


@kernel
def quantise(measures: Floats, edges: Floats, symbols: Ints) -> None:
    """Add to each symbol the number of its row's edges that the measure exceeds."""
    for row in range(len(measures)):
        for edge in edges[row]:
            if edge < np.inf:
                for index in range(measures.shape[1]):
                    symbols[row, index] += measures[row, index] > edge
