"""Cutting into a given number of episodes."""

import numpy as np

from episodes._arrays import Array, Bools
from episodes._methods.types import Goal

_GOLDEN = (5**0.5 - 1) / 2


def episodes_wanted(goal: Goal, steps: int) -> int | None:
    if goal.count is not None:
        return goal.count
    return None if goal.length is None else max(round(steps / goal.length), 1)


def top_ranked(votes: Array, episodes: float) -> Bools:
    """Cut at the steps with the most votes.

    Of equals, those whose neighbours have the fewest go first. What is still tied is spread over
    the log rather than taken from its start.
    """
    padded = np.pad(votes.astype(np.float64), 1)
    steps = np.arange(1, len(votes))
    order = np.lexsort((steps * _GOLDEN % 1, padded[1:-2] + padded[3:], -padded[2:-1]))
    cuts = np.zeros(len(votes), dtype=np.bool_)
    cuts[steps[order[: int(episodes) - 1]]] = True
    return cuts
