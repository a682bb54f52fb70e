"""Readings gathered into frames: runs of a few steps, each of which gets one symbol a stream."""

from collections.abc import Iterable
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


def frames_of(readings: Iterable[Floats], discrete: Bools, steps: int, frame: int) -> Frames:
    shape = len(discrete), -(-steps // frame)
    middles, slopes, roughness = np.empty(shape), np.zeros(shape), np.empty(shape)
    for row, values in enumerate(readings):
        gather = _gather_states if discrete[row] else _gather_numbers
        gather(values, frame, middles[row], roughness[row])
    slopes[:, 1:] = np.diff(middles)
    return Frames(middles, slopes, roughness)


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
