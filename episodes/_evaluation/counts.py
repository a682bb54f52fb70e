"""Hits and located episodes as counts, which add up over logs and over random draws."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._evaluation.case import Case
from episodes._evaluation.pairing import earliest_partners
from episodes._evaluation.scores import Baseline, Matching
from episodes._evaluation.truth import Truth

_MAX_DRAWS = 50
_RANDOM_BOUNDARIES = 10_000
"""Draws stop at about this many boundaries, when the mean is good to about .005."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Several sets of boundaries for one log, counted at once as one long log."""

    boundaries: Ints
    copies: int = 1


def all_locations(case: Case) -> Draws:
    return Draws(np.arange(1, len(case.axis)))


def random_draws(case: Case) -> Draws:
    """Sets of as many boundaries as there are true ones, anywhere in the labelled part."""
    labels, steps = case.labels, len(case.axis)
    true = labels.boundaries
    if not len(true):
        return Draws(true)
    known = np.repeat(labels.known, labels.lengths(steps))
    known[true] = True
    places = np.flatnonzero(known[1:]) + 1
    copies = min(_MAX_DRAWS, 1 + _RANDOM_BOUNDARIES // len(true))
    random = np.random.default_rng([steps, int(true.sum())])
    sets = [random.choice(places, len(true), replace=False) + i * steps for i in range(copies)]
    return Draws(np.sort(np.concatenate(sets)), copies)


def count_hits(case: Case, truth: Truth, draws: Draws, matching: Matching) -> Floats:
    """Per draw: boundaries judged, those that hit, true boundaries, and those that were hit."""
    truth, found = truth.repeated(draws.copies, len(case.axis)), draws.boundaries
    first, stop = truth.targets.reach(found)
    if matching == "paper":
        hits: Ints = np.flatnonzero(truth.targets.cover(found))
        recalled = int(np.sum(first < stop))
    else:
        hits = earliest_partners(first, stop)
        recalled = len(hits)
    judged = truth.judges(found)
    judged[hits] = True
    return np.array([judged.sum(), len(hits), len(first), recalled]) / draws.copies


def count_located(case: Case, truth: Truth, draws: Draws) -> Floats:
    """Per draw: labelled episodes with a boundary near neither end, one end and both.

    An end that is no true boundary, such as the log's own, is given.
    """
    first, stop = truth.targets.repeated(draws.copies, len(case.axis)).reach(draws.boundaries)
    near = np.ones((draws.copies, len(case.labels.starts) + 1), dtype=np.int8)
    near[:, 1:-1][:, case.labels.is_boundary] = (first < stop).reshape(draws.copies, -1)
    ends = (near[:, :-1] + near[:, 1:])[:, case.labels.known]
    return np.bincount(ends.ravel(), minlength=3) / draws.copies


def precision_recall_f1(hits: Floats) -> tuple[float, float, float]:
    """From `count_hits`. Finding nothing where there is nothing is a perfect answer."""
    found, right, true, recalled = map(float, hits)
    if not right:
        return (0.0, 0.0, 0.0) if found or true else (1.0, 1.0, 1.0)
    precision, recall = right / found, recalled / true
    return precision, recall, 2 * precision * recall / (precision + recall)


def shares(hits: Floats, located: Floats) -> Baseline:
    lost, dangling, exact = map(float, located / max(1, located.sum()))
    return Baseline(*precision_recall_f1(hits), exact, dangling, lost)
