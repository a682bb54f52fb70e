"""Runs of equal codes, each given by its first step."""

import numpy as np

from episodes._arrays import Ints
from episodes._timeline.values import run_starts

UNKNOWN = -1
_SLIP = 0.05
"""A hole shorter than this share of the runs beside it was not meant."""


def merged(starts: Ints, codes: Ints) -> tuple[Ints, Ints]:
    changes = run_starts(codes)
    return starts[changes], codes[changes]


def close_slips(starts: Ints, codes: Ints, steps: int) -> tuple[Ints, Ints]:
    """Fill the small holes that dropped samples, inclusive ends and a mouse leave between labels.

    Left open, each would turn one boundary into two, or into none.
    """
    if len(starts) == 1:
        return starts, codes
    lengths = np.diff(starts, append=steps)
    beside = np.minimum(np.append(steps, lengths[:-1]), np.append(lengths[1:], steps))
    kept = (codes != UNKNOWN) | (lengths > np.maximum(1, _SLIP * beside))
    return merged(np.append(0, starts[kept][1:]), codes[kept])
