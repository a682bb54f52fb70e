"""From votes that are chances to boundaries. An unsure expert spreads one vote over many steps."""

import numpy as np

from episodes._arrays import Floats, Ints, kernel

_SPIKE = 0.25  # A step with this much is a candidate even beside a higher one.
_FAINTEST = 0.005


def gather(votes: Floats, reach: int) -> Floats:
    """Each step's votes plus those within `reach`, which count for less the farther they are."""
    width = reach + 1
    sums = np.pad(votes, (width + 1, width - 1))
    for _ in range(2):
        running = np.cumsum(sums)
        sums = running[width:] - running[:-width]
    # Rounding removes the running sums' noise, which would break ties at random.
    return np.round(sums / width, 7)


def candidates(votes: Floats, reach: int) -> tuple[Ints, Floats]:
    """The steps where a boundary may be, in order, and the votes that each wins, up to 1."""
    heights = gather(votes, reach)
    beside = np.pad(heights, 1)
    peaks = (heights > beside[:-2]) & (heights >= beside[2:]) & (heights > _FAINTEST)
    steps = np.flatnonzero((peaks | (votes >= _SPIKE))[1:]) + 1
    ranking = np.argsort(-(heights + votes)[steps], kind="stable")
    won = np.empty(len(steps))
    won[ranking] = _claim(votes.copy(), steps[ranking], reach)
    return steps, won


@kernel
def _claim(votes: Floats, steps: Ints, reach: int) -> Floats:
    """Each step in turn takes the nearest votes that are left, until it has a whole one."""
    won = np.zeros(len(steps))
    for index in range(len(steps)):
        for distance in range(reach + 1):
            for step in (steps[index] - distance, steps[index] + distance):
                if 0 <= step < len(votes):
                    taken = min(votes[step], 1 - won[index])
                    won[index] += taken
                    votes[step] -= taken
    return won
