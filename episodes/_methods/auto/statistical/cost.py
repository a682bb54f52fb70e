"""The multinomial cost of any segment, from cumulative symbol counts."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.types import Streams

MAX_FRAMES = 2**14
"""The longest chunk that is counted at once."""

_COUNTS = np.arange(MAX_FRAMES + 1.0)
N_LOG_N = _COUNTS * np.log(np.maximum(_COUNTS, 1))


@dataclass(frozen=True, eq=False)
class Counts:
    before: Ints
    """Shape (frames + 1, columns), with a column for each symbol of each stream.

    Row i counts the symbols of the frames before frame i.
    """
    sizes: Ints
    """How many columns each stream has."""

    @classmethod
    def of(cls, streams: Streams) -> "Counts":
        if streams.steps > MAX_FRAMES:  # The kernels would read past the end of `N_LOG_N`.
            raise ValueError(f"cannot count {streams.steps} frames at once")
        sizes = np.array(streams.sizes, np.int64)
        before = np.zeros((streams.steps + 1, sizes.sum()), np.uint16)
        _accumulate(streams.symbols, np.cumsum(sizes) - sizes, before)
        return cls(before, sizes)

    @property
    def frames(self) -> int:
        return len(self.before) - 1

    def ends(self, cuts: Ints) -> Ints:
        """The cuts, with 0 before them and the number of frames after."""
        return np.concatenate([[0], cuts, [self.frames]]).astype(np.int64)

    def by_column(self, weights: Floats) -> Floats:
        return np.repeat(weights, self.sizes)

    def episodes(self, cuts: Ints) -> Ints:
        """The counts within each episode."""
        return np.diff(self.before[self.ends(cuts)], axis=0)

    def costs(self, starts: Ints, stops: Ints) -> Floats:
        """Shape (segments, streams): nats to code each segment by its own symbol frequencies."""
        costs = np.empty((len(starts), len(self.sizes)))
        _stream_costs(self.before, self.sizes, starts, stops, N_LOG_N, costs)
        return costs

    def total_costs(self, cuts: Ints) -> Floats:
        """Each stream's cost when the log is cut at `cuts`."""
        ends = self.ends(cuts)
        return self.costs(ends[:-1], ends[1:]).sum(axis=0)

    def gains(self, cuts: Ints, which: Ints | slice = slice(None)) -> Floats:
        """Shape (cuts, streams): the nats that each cut saves, given the other cuts."""
        ends = self.ends(cuts)
        before, at, after = ends[:-2][which], ends[1:-1][which], ends[2:][which]
        return self.costs(before, after) - self.costs(before, at) - self.costs(at, after)


@kernel
def _accumulate(symbols: Ints, first_columns: Ints, before: Ints) -> None:
    for frame in range(symbols.shape[1]):
        for column in range(before.shape[1]):
            before[frame + 1, column] = before[frame, column]
        for stream in range(len(symbols)):
            before[frame + 1, first_columns[stream] + symbols[stream, frame]] += 1


@kernel
def _stream_costs(
    before: Ints, sizes: Ints, starts: Ints, stops: Ints, table: Floats, costs: Floats
) -> None:
    for index in range(len(starts)):
        start, stop = starts[index], stops[index]
        first = 0
        for stream in range(len(sizes)):
            cost = table[stop - start]
            for column in range(first, first + sizes[stream]):
                cost -= table[np.uint16(before[stop, column] - before[start, column])]
            costs[index, stream] = max(cost, 0.0)
            first += sizes[stream]
