"""A taught result's other scales. The labels set the default one."""

import numpy as np

from episodes._arrays import Bools, Floats, Ints

_COARSE_LENGTH = 0.8
"""The least confidence times length of the shorter neighbour, in typical episodes."""
_GOLDEN = (5**0.5 - 1) / 2


def kept_when_coarse(boundaries: Ints, confidence: Floats, steps: int, length: float) -> Bools:
    """Which boundaries stay when brief and doubtful episodes are absorbed by their neighbours.

    In each round the boundaries that are weaker than both neighbours go, so a run of brief
    episodes becomes one before it is absorbed.
    """
    kept = np.ones(len(boundaries), dtype=bool)
    while True:
        places = np.flatnonzero(kept)
        lengths = np.diff(boundaries[places], prepend=0, append=steps)
        strength = confidence[places] * np.minimum(lengths[:-1], lengths[1:]) / length
        strength += 1e-9 * (places * _GOLDEN % 1)  # Spreads ties, which would take a round each.
        beside = np.pad(strength, 1, constant_values=np.inf)
        weakest = (strength <= beside[:-2]) & (strength < beside[2:]) & (strength < _COARSE_LENGTH)
        if not weakest.any():
            return kept
        kept[places[weakest]] = False


def clear_of(steps: Ints, boundaries: Ints, distance: int) -> Bools:
    """Which of `steps` have none of the sorted `boundaries` within `distance`."""
    first = np.searchsorted(boundaries, steps - distance)
    return first == np.searchsorted(boundaries, steps + distance, side="right")
