"""Slow sensors on a fast timeline, whose samples would each look like a perfect episode."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats
from episodes._symbols.values import run_starts

_LEAST_SAMPLES = 30
_REGULAR_SHARE = 0.6
_LONGEST = 2.5
"""Holds that last longer than this many usual ones are real rests."""


def usual_hold(series: Sequence[Floats]) -> float:
    """The steps from one sample to the next, if new values come by the clock; otherwise 1."""
    starts = [run_starts(values) for values in series]
    runs = np.concatenate([np.diff(own) for own in starts])
    if len(runs) < _LEAST_SAMPLES or np.mean(runs == 1) > 0.5:
        return 1.0
    usual = np.median(runs)
    regular = runs[np.abs(runs - usual) <= max(1, usual / 5)]
    samples = np.concatenate([values[own] for values, own in zip(series, starts, strict=True)])
    varied = len(np.unique(samples)) > min(len(runs) / 4, _LEAST_SAMPLES)
    return float(regular.mean()) if varied and len(regular) >= _REGULAR_SHARE * len(runs) else 1.0


def joined_up(values: Floats, hold: float) -> Floats:
    """A straight line from each sample to the next, in place of the steps."""
    starts = run_starts(values)
    rests = starts[1:][np.diff(starts) > _LONGEST * hold] - round(hold)
    knots = np.sort(np.concatenate([starts, rests]))
    return np.interp(np.arange(len(values)), knots, values[knots])
