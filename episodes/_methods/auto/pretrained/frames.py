"""Steps gathered into frames, so that every scale looks alike to the network."""

from dataclasses import dataclass, fields

import numpy as np

from episodes._arrays import Bools, Floats, kernel

ROUNDING = 1e-8
"""Readings, which span about 1, differ by no more than this from a change of units."""
_WILD = 100.0
"""They are clipped at this."""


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
    statistics = np.empty((len(fields(Frames)), len(readings), -(-readings.shape[1] // size)))
    _gather(readings, discrete, size, statistics)
    return Frames(*statistics)


@kernel
def _gather(readings: Floats, discrete: Bools, size: int, statistics: Floats) -> None:
    for row in range(len(readings)):
        values = readings[row]
        previous, previous_move = _clipped(values[0]), 0.0
        for frame in range(statistics.shape[2]):
            first, last = frame * size, min((frame + 1) * size, len(values))
            origin = _clipped(values[first])
            total = square = travel = roughness = kink = moving = 0.0
            for step in range(first, last):
                value = _clipped(values[step])
                # States have no order, so every change of state is as large as any other.
                move = np.sign(value - previous) if discrete[row] else value - previous
                bend = abs(move - previous_move) if step > 1 else 0.0
                total += value - origin
                square += (value - origin) ** 2
                travel += abs(move)
                roughness += bend
                kink = max(kink, bend)
                moving += abs(move) > ROUNDING
                previous, previous_move = value, move
            share = 1 / (last - first)
            statistics[0, row, frame] = origin + total * share
            statistics[1, row, frame] = np.sqrt(max(square * share - (total * share) ** 2, 0.0))
            statistics[2, row, frame] = travel * share
            statistics[3, row, frame] = roughness * share
            statistics[4, row, frame] = kink
            statistics[5, row, frame] = moving * share


@kernel
def _clipped(reading: float) -> float:
    return min(max(reading, -_WILD), _WILD)
