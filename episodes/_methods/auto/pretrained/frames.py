"""Steps gathered into frames, so that every scale looks alike to the network."""

from dataclasses import dataclass, fields

import numpy as np

from episodes._arrays import Bools, Floats

ROUNDING = 1e-8
"""Readings, which span about 1, differ by no more than this from a change of units."""


@dataclass(frozen=True, eq=False)
class Frames:
    """Statistics of the steps in each frame. Every array has the shape (channels, frames)."""

    mean: Floats
    deviation: Floats
    travel: Floats
    """The mean absolute first difference."""
    roughness: Floats
    """The mean absolute second difference."""
    kink: Floats
    """The largest absolute second difference: a jump or a corner."""
    moving: Floats
    """The share of steps at which the value changes."""

    def __len__(self) -> int:
        return self.mean.shape[1]

    def arrays(self) -> list[Floats]:
        return [getattr(self, field.name) for field in fields(self)]

    def part(self, start: int, stop: int) -> "Frames":
        return Frames(*(array[:, start:stop] for array in self.arrays()))


def frames_of(readings: Floats, discrete: Bools, size: int) -> Frames:
    """From readings of shape (channels, steps). The last frame may have fewer steps than `size`."""
    steps = readings.shape[1]
    moves, bends = np.zeros(readings.shape), np.zeros(readings.shape)
    np.subtract(readings[:, 1:], readings[:, :-1], out=moves[:, 1:])
    # States have no order, so every change of state is as large as any other.
    moves[discrete] = np.sign(moves[discrete])
    np.subtract(moves[:, 2:], moves[:, 1:-1], out=bends[:, 2:])
    np.abs(moves, out=moves)
    np.abs(bends, out=bends)
    moving = (moves > ROUNDING).astype(np.float64)
    if size == 1:
        return Frames(readings, np.zeros(readings.shape), moves, bends, bends, moving)
    starts = np.arange(0, steps, size)
    counts = np.diff(starts, append=steps)

    def means(values: Floats) -> Floats:
        return np.add.reduceat(values, starts, axis=1) / counts

    mean = means(readings)
    deviation = np.sqrt(means(np.square(readings - np.repeat(mean, counts, axis=1))))
    kink = np.maximum.reduceat(bends, starts, axis=1)
    return Frames(mean, deviation, means(moves), means(bends), kink, means(moving))
