"""Which found boundaries are hits and which false alarms, and which true ones were missed."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Ints
from episodes._evaluation.case import Case, default_tolerance
from episodes._evaluation.pairing import nearest_pairs
from episodes._evaluation.scores import Matching
from episodes._evaluation.truth import Truth
from episodes._span import Span

__all__ = ["Match", "Matching", "match"]


@dataclass(frozen=True, eq=False)
class Match:
    """Boundaries as steps. `misses` and `partners` are true ones; the rest were found."""

    hits: Ints
    partners: Ints
    """For each hit, the true boundary that it stands for."""
    misses: Ints
    false_alarms: Ints
    unscored: Ints
    """In a stretch without labels."""
    tolerance: Span


def match(case: Case, tolerance: Span | None = None, matching: Matching = "one-to-one") -> Match:
    """By the paper's rule, several may hit one true boundary, and one may hit several."""
    tolerance = tolerance or default_tolerance([case])
    truth = Truth.of(case, tolerance)
    true, found, times = case.labels.boundaries, case.boundaries, case.axis.times
    in_time = tolerance.unit == "seconds"
    true_at, found_at = (times[true], times[found]) if in_time else (true, found)
    first, stop = truth.targets.reach(found)
    if matching == "paper":
        hits: Ints = np.flatnonzero(truth.targets.cover(found))
        recalled: Ints = np.flatnonzero(first < stop)
        partners = _nearest(true_at, found_at[hits])
    else:
        partners, hits = nearest_pairs(true_at, found_at, first, stop)
        recalled = partners
    rest = np.delete(found, hits)
    judged = truth.judges(rest)
    misses = np.delete(true, recalled)
    return Match(found[hits], true[partners], misses, rest[judged], rest[~judged], tolerance)


def _nearest(true: Ints, found: Ints) -> Ints:
    """For each found boundary, the index of the nearest true one."""
    return np.searchsorted(true[:-1] + np.diff(true) // 2, found)
