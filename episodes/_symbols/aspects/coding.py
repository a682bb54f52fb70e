"""From frames to streams, one for each aspect of each channel."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._symbols.aspects.edges import clustered_edges, quantise, sign_edges
from episodes._symbols.aspects.frames import Frames
from episodes._symbols.aspects.gauges import Gauge
from episodes._symbols.aspects.measures import ASPECTS
from episodes._symbols.streams import Streams


@dataclass(frozen=True, eq=False)
class Coding:
    """The symbols of one scale. Streams are in the order of the aspects, then of the gauges."""

    gauges: tuple[Gauge, ...]
    frame: int
    """Steps in a frame."""
    edges: dict[str, Floats]
    """For each aspect, a row for each gauge. A row of infinities makes no stream."""

    @property
    def blur(self) -> int:
        """How many frames' slopes a change in a single step can touch."""
        return min(self.frame, 2)

    @cached_property
    def discrete(self) -> Bools:
        return discrete(self.gauges)

    @cached_property
    def rows(self) -> dict[str, Ints]:
        """For each aspect, the gauges that have a stream of it."""
        return {name: np.flatnonzero(np.isfinite(e[:, 0])) for name, e in self.edges.items()}

    @cached_property
    def owners(self) -> Ints:
        """Each stream's gauge."""
        return np.concatenate(list(self.rows.values()))

    @cached_property
    def aspects(self) -> tuple[str, ...]:
        """Each stream's aspect."""
        return tuple(name for name, rows in self.rows.items() for _ in rows)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        counts = [np.isfinite(self.edges[name][rows]).sum(1) for name, rows in self.rows.items()]
        return tuple((np.concatenate(counts) + 1).tolist())

    def apply(self, frames: Frames) -> Streams:
        symbols = np.zeros((len(self.owners), frames.middles.shape[1]), np.uint8)
        first = 0
        for name, rows in self.rows.items():
            measures = ASPECTS[name].measure(frames)[rows]
            quantise(measures, self.edges[name][rows], symbols[first : first + len(rows)])
            first += len(rows)
        return Streams(symbols, self.aspects, self.sizes)


def discrete(gauges: Iterable[Gauge]) -> Bools:
    return np.array([gauge.size > 0 for gauge in gauges], bool)


def learn_coding(
    gauges: tuple[Gauge, ...], frame: int, sample: Sequence[Frames], levels: Mapping[str, int]
) -> Coding:
    """`levels` names the aspects to use, and the most symbols that each gives a number."""
    edges = {}
    for name, count in levels.items():
        measures = np.concatenate([ASPECTS[name].measure(frames) for frames in sample], axis=1)
        found = sign_edges(measures) if name == "direction" else clustered_edges(measures, count)
        if ASPECTS[name].of_slopes:
            found[discrete(gauges)] = np.inf
        edges[name] = _with_states(found, gauges) if name == "level" else found
    return Coding(gauges, frame, edges)


def _with_states(edges: Floats, gauges: Sequence[Gauge]) -> Floats:
    """Give each state a level of its own."""
    widest = max(edges.shape[1], *(gauge.size - 1 for gauge in gauges))
    wider = np.full((len(edges), widest), np.inf)
    for row, gauge in enumerate(gauges):
        own = np.arange(gauge.size - 1) + 0.5 if gauge.size else edges[row]
        wider[row, : len(own)] = own
    return wider
