"""The table of aspects: what is measured of a channel in each frame."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, kernel
from episodes._symbols.aspects.frames import Frames

_SWEEP = 3
"""Frames either side: with them a frame spans about a quarter of an episode."""


@dataclass(frozen=True)
class Aspect:
    measure: Callable[[Frames], Floats]
    levels: int
    of_slopes: bool = True
    """Whether it derives from slopes, which flags, enums and strings do not have."""


def _sweep(frames: Frames) -> Floats:
    ranges = np.empty_like(frames.slopes)
    _ranges(frames.slopes, ranges)
    return np.sqrt(ranges)


@kernel
def _ranges(slopes: Floats, ranges: Floats) -> None:
    """Lone jumps are left out of the path: each would make a short episode of wide sweeps."""
    count = slopes.shape[1]
    path = np.zeros(count + 2 * _SWEEP)
    for row in range(len(slopes)):
        for index in range(1, count):
            early = abs(slopes[row, index - 2]) if index >= 2 else 0.0
            most = max(early, abs(slopes[row, index + 2]) if index + 2 < count else 0.0)
            place = index + _SWEEP
            path[place] = path[place - 1] + min(most, max(-most, slopes[row, index]))
        for place in range(count + _SWEEP, len(path)):
            path[place] = path[place - 1]
        for index in range(count):
            low = high = path[index]
            for offset in range(1, 2 * _SWEEP + 1):
                low, high = min(low, path[index + offset]), max(high, path[index + offset])
            ranges[row, index] = high - low


# Square roots spread the levels over small magnitudes, where rest differs from slow motion.
ASPECTS: dict[str, Aspect] = {
    "level": Aspect(lambda frames: frames.middles, 4, of_slopes=False),
    "slope": Aspect(lambda frames: frames.slopes, 5),
    "direction": Aspect(lambda frames: frames.slopes, 3),
    "activity": Aspect(lambda frames: np.sqrt(np.abs(frames.slopes)), 4),
    "sweep": Aspect(_sweep, 4),
    "roughness": Aspect(lambda frames: np.sqrt(frames.roughness), 3, of_slopes=False),
}
