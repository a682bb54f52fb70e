"""Readings gathered into frames: runs of a few steps, each of which gets one symbol a stream."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats, kernel


@dataclass(frozen=True, eq=False)
class Frames:
    """One row for each channel, one column for each frame."""

    middles: Floats
    """A number's mean over the frame, or the state at its centre."""
    slopes: Floats
    """The change in that from the frame before."""
    roughness: Floats
    """A number's mean absolute second difference, or how often a state changes back."""


def frames_of(readings: Floats, discrete: Bools, frame: int, start: int, stop: int) -> Frames:
    """From the steps `start` to `stop` of a row of readings for each channel."""
    shape = len(readings), -((start - stop) // frame)
    middles, slopes, roughness = np.empty(shape), np.zeros(shape), np.empty(shape)
    _gather(readings, discrete, frame, start, stop, middles, roughness)
    np.subtract(middles[:, 1:], middles[:, :-1], out=slopes[:, 1:])
    return Frames(middles, slopes, roughness)


def stacked(parts: Iterable[Frames]) -> Frames:
    """The channels of all parts."""
    fields = zip(*((part.middles, part.slopes, part.roughness) for part in parts), strict=True)
    return Frames(*map(np.concatenate, fields))


@kernel
def _gather(
    readings: Floats,
    discrete: Bools,
    frame: int,
    start: int,
    stop: int,
    middles: Floats,
    roughness: Floats,
) -> None:
    for row in range(len(readings)):
        if discrete[row]:
            _gather_states(readings[row, start:stop], frame, middles[row], roughness[row])
        else:
            _gather_numbers(readings[row, start:stop], frame, middles[row], roughness[row])


@kernel
def _gather_numbers(values: Floats, frame: int, middles: Floats, roughness: Floats) -> None:
    last = len(values) - 1
    for index in range(len(middles)):
        start, stop = index * frame, min((index + 1) * frame, last + 1)
        total = bend = 0.0
        for step in range(start, stop):
            total += values[step]
            if 1 < step < last - 1:
                # The lesser of the bends either side: a single step or corner is not rough.
                early = values[step] - 2 * values[step - 1] + values[step - 2]
                late = values[step] - 2 * values[step + 1] + values[step + 2]
                bend += min(abs(early), abs(late))
        middles[index] = total / (stop - start)
        roughness[index] = bend / (stop - start)


@kernel
def _gather_states(values: Floats, frame: int, middles: Floats, roughness: Floats) -> None:
    for index in range(len(middles)):
        start, stop = index * frame, min((index + 1) * frame, len(values))
        changes = 0
        for step in range(start + 1, stop):
            changes += values[step] != values[step - 1]
        middles[index] = values[(start + stop) // 2]
        roughness[index] = max(0, changes - 1) / (stop - start)


@dataclass(frozen=True)
class Aspect:
    measure: Callable[[Frames], Floats]
    levels: int
    of_slopes: bool = True
    """Whether it derives from slopes, which flags, enums and strings do not have."""


# Square roots spread the levels over small magnitudes, where rest differs from slow motion.
ASPECTS: dict[str, Aspect] = {
    "level": Aspect(lambda frames: frames.middles, 4, of_slopes=False),
    "slope": Aspect(lambda frames: frames.slopes, 5),
    "direction": Aspect(lambda frames: frames.slopes, 3),
    "activity": Aspect(lambda frames: np.sqrt(np.abs(frames.slopes)), 4),
    "roughness": Aspect(lambda frames: np.sqrt(frames.roughness), 3, of_slopes=False),
}
