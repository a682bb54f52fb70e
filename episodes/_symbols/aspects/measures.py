"""The table of aspects: what is measured of a channel in each frame."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._symbols.aspects.frames import Frames


@dataclass(frozen=True)
class Aspect:
    measure: Callable[[Frames], Floats]
    levels: int
    of_states: bool = False
    """Whether flags, enums and strings have it too."""


def _slope(frames: Frames) -> Floats:
    slopes = np.zeros_like(frames.middles)
    slopes[:, 1:] = np.diff(frames.middles)
    slopes[:, 0] = slopes[:, min(1, slopes.shape[1] - 1)]
    return slopes


# Square roots spread the levels over small magnitudes, where rest differs from slow motion.
ASPECTS: dict[str, Aspect] = {
    "level": Aspect(lambda frames: frames.middles, 5, of_states=True),
    "slope": Aspect(_slope, 5),
    "direction": Aspect(_slope, 3),
    "activity": Aspect(lambda frames: np.sqrt(np.abs(_slope(frames))), 4),
    "roughness": Aspect(lambda frames: np.sqrt(frames.roughness), 3, of_states=True),
}
