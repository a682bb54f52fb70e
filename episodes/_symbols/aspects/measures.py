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
    of_states: bool = False
    """Whether flags, enums and strings have it too."""


def _sweep(frames: Frames) -> Floats:
    ranges = np.empty_like(frames.slopes)
    _ranges(np.cumsum(frames.slopes, axis=1), ranges)
    return np.sqrt(ranges)


@kernel
def _ranges(paths: Floats, ranges: Floats) -> None:
    count = paths.shape[1]
    for row in range(len(paths)):
        for index in range(count):
            low = high = paths[row, index]
            for other in range(max(0, index - _SWEEP), min(count, index + _SWEEP + 1)):
                low, high = min(low, paths[row, other]), max(high, paths[row, other])
            ranges[row, index] = high - low


# Square roots spread the levels over small magnitudes, where rest differs from slow motion.
ASPECTS: dict[str, Aspect] = {
    "level": Aspect(lambda frames: frames.middles, 5, of_states=True),
    "slope": Aspect(lambda frames: frames.slopes, 5),
    "direction": Aspect(lambda frames: frames.slopes, 3),
    "activity": Aspect(lambda frames: np.sqrt(np.abs(frames.slopes)), 4),
    "sweep": Aspect(_sweep, 4),
    "roughness": Aspect(lambda frames: np.sqrt(frames.roughness), 3, of_states=True),
}
