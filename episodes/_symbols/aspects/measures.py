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
