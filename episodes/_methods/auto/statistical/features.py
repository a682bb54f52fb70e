"""Features of each channel in each frame. A frame is a run of a few steps."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats, kernel


@dataclass(frozen=True, eq=False)
class Frames:
    """Arrays of shape (channels, frames)."""

    means: Floats
    """A number's mean over the frame, or the state at its centre."""
    slopes: Floats
    """The change in that from the frame before."""
    roughness: Floats
    """A number's mean absolute second difference, or how often a state changes back."""


def frames_of(readings: Floats, discrete: Bools, frame: int, start: int, stop: int) -> Frames:
    """The frames of steps `start` to `stop`. `readings` has shape (channels, steps)."""
    shape = len(readings), -((start - stop) // frame)
    means, slopes, roughness = np.empty(shape), np.zeros(shape), np.empty(shape)
    _gather(readings, discrete, frame, start, stop, means, roughness)
    np.subtract(means[:, 1:], means[:, :-1], out=slopes[:, 1:])
    return Frames(means, slopes, roughness)


def stacked(parts: Iterable[Frames]) -> Frames:
    """The channels of all parts."""
    fields = zip(*((part.means, part.slopes, part.roughness) for part in parts), strict=True)
    return Frames(*map(np.concatenate, fields))


@kernel
def _gather(
    readings: Floats,
    discrete: Bools,
    frame: int,
    start: int,
    stop: int,
    means: Floats,
    roughness: Floats,
) -> None:
    for row in range(len(readings)):
        if discrete[row]:
            _gather_states(readings[row, start:stop], frame, means[row], roughness[row])
        else:
            _gather_numbers(readings[row, start:stop], frame, means[row], roughness[row])


@kernel
def _gather_numbers(values: Floats, frame: int, means: Floats, roughness: Floats) -> None:
    last = len(values) - 1
    for index in range(len(means)):
        start, stop = index * frame, min((index + 1) * frame, last + 1)
        total = bend = 0.0
        for step in range(start, stop):
            total += values[step]
            if 1 < step < last - 1:
                # The lesser of the bends either side: a single step or corner is not rough.
                early = values[step] - 2 * values[step - 1] + values[step - 2]
                late = values[step] - 2 * values[step + 1] + values[step + 2]
                bend += min(abs(early), abs(late))
        means[index] = total / (stop - start)
        roughness[index] = bend / (stop - start)


@kernel
def _gather_states(values: Floats, frame: int, means: Floats, roughness: Floats) -> None:
    for index in range(len(means)):
        start, stop = index * frame, min((index + 1) * frame, len(values))
        changes = 0
        for step in range(start + 1, stop):
            changes += values[step] != values[step - 1]
        means[index] = values[(start + stop) // 2]
        roughness[index] = max(0, changes - 1) / (stop - start)


@dataclass(frozen=True)
class Feature:
    measure: Callable[[Frames], Floats]
    levels: int
    slope_power: float = 0
    """The power of the slope that it is proportional to. Flags, enums and strings have no slope."""


# Square roots spread the levels over small magnitudes, where rest differs from slow motion.
FEATURES: dict[str, Feature] = {
    "level": Feature(lambda frames: frames.means, 4),
    "slope": Feature(lambda frames: frames.slopes, 5, slope_power=1),
    "direction": Feature(lambda frames: frames.slopes, 3, slope_power=1),
    "activity": Feature(lambda frames: np.sqrt(np.abs(frames.slopes)), 4, slope_power=0.5),
    "roughness": Feature(lambda frames: np.sqrt(frames.roughness), 3),
}
