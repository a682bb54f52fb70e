"""Choosing whose votes to trust, from how they did on held-out labels."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats
from episodes._evaluation.pairing import earliest_partners
from episodes._model.teaching.lesson import Trust
from episodes._model.teaching.trials import Trial
from episodes._voting.taught.cutting import candidates

UNTRIED = Trust(labels=0.7, boundaries=0.3, untaught=0, threshold=0.4)
"""For labels that are too few to hold any out."""
UNHELPFUL = Trust(labels=0, boundaries=0, untaught=1, threshold=0.4)
"""Gives the untaught boundaries as they are."""

_BLENDS = np.array([(a, b, 4 - a - b) for a in range(5) for b in range(5 - a)]) / 4
_THRESHOLDS = np.linspace(0.15, 0.7, 12)


def choose_trust(trials: Sequence[Trial], reach: int, *, named: bool) -> Trust:
    """The shares and the threshold.

    With few boundaries the best setting is partly luck, so all settings are averaged, each by
    how likely it is to be the best. The more boundaries there are, the more the winner counts.
    `named` says whether there is a label expert.
    """
    boundaries = sum(trial.boundaries for trial in trials)
    if not boundaries:
        return UNTRIED
    blends = _BLENDS if named else _BLENDS[_BLENDS[:, 0] == 0]
    scores = np.array([_f1_curve(trials, blend, _THRESHOLDS, reach) for blend in blends])
    shares = np.average(blends, axis=0, weights=_belief(scores, boundaries).sum(axis=1))
    scores = _f1_curve(trials, shares, _THRESHOLDS, reach)
    threshold = np.average(_THRESHOLDS, weights=_belief(scores, boundaries))
    trust = Trust(*np.append(shares, threshold).tolist())
    taught, untaught = (held_out_f1(trials, each, reach) for each in (trust, UNHELPFUL))
    return UNHELPFUL if trust.untaught > 0.5 and taught <= untaught else trust


def held_out_f1(trials: Sequence[Trial], trust: Trust, reach: int) -> float:
    return float(_f1_curve(trials, trust.shares, np.array([trust.threshold]), reach)[0])


def _f1_curve(trials: Sequence[Trial], shares: Floats, thresholds: Floats, reach: int) -> Floats:
    """F1 over all the trials, at each threshold."""
    hits, errors = np.zeros(len(thresholds)), np.zeros(len(thresholds))
    for trial in trials:
        steps, won = candidates(shares @ trial.votes, reach)
        for index, threshold in enumerate(thresholds):
            found = steps[won > threshold] + trial.part.start
            matched = earliest_partners(*trial.truth.targets.reach(found))
            false_alarms = trial.truth.judges(np.delete(found, matched)).sum()
            hits[index] += len(matched)
            errors[index] += false_alarms + max(trial.boundaries - len(matched), 0)
    return 2 * hits / np.maximum(2 * hits + errors, 1)


def _belief(scores: Floats, boundaries: int) -> Floats:
    """A setting counts e times less for each boundary more that it gets wrong."""
    return np.exp(boundaries * (scores - scores.max()))
