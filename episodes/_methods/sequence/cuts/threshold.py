"""Cutting where the votes are many."""

import numpy as np

from episodes._arrays import Array, Bools


def local_maxima(votes: Array) -> Bools:
    """The steps with more votes than both neighbours."""
    peaks = np.zeros(len(votes), dtype=np.bool_)
    peaks[1:] = votes[1:] > votes[:-1]
    peaks[:-1] &= votes[:-1] > votes[1:]
    return peaks


def above(votes: Array, threshold: float) -> Bools:
    """More votes than the threshold."""
    return votes > threshold


def peaks_above(votes: Array, threshold: float) -> Bools:
    """The 2006 paper's rule: more votes than the threshold, and than both neighbours."""
    return above(votes, threshold) & local_maxima(votes)
