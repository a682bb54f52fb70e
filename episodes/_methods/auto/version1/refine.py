"""Moving each boundary from the edge of a frame to the very step, by a likelihood-ratio test."""

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.auto.chunks import Chunk

_MAX_CHANNELS = 12
"""How many channels are asked: those that voted most."""
_CONTEXT = 3
"""Frames either side that are looked at. A boundary moves by one at most."""
_NOISE_FLOOR = 0.02
_STEP_PENALTY = 12
"""Twice the log-likelihood by which a step must beat a straight line to get a vote."""


def refine_to_steps(chunk: Chunk, frame: int, cuts: Ints, weights: Floats) -> Ints:
    """The cuts as steps of the chunk. `weights`, of shape (cuts, channels), has their votes.

    Channels vote for where their value, or their speed, changes in one step. Where all change
    smoothly, the boundary stays.
    """
    rough = cuts * frame
    if frame == 1 or not len(cuts):
        return rough
    halfway = (rough[:-1] + rough[1:]) // 2
    starts = np.maximum(rough - _CONTEXT * frame, np.r_[1, halfway])
    stops = np.minimum(rough + _CONTEXT * frame, np.r_[halfway, chunk.steps])
    votes = np.zeros((len(cuts), 2 * frame + 1))
    least = np.sort(weights, axis=1)[:, -min(_MAX_CHANNELS, weights.shape[1])]
    consulted = np.where(weights >= least[:, None], weights, 0.0)
    for row in np.flatnonzero((consulted > 0).any(axis=0)).tolist():
        values = chunk.readings(row)
        moves = np.abs(np.diff(values, prepend=values[0]))
        for series in (values, moves):
            _step_scores(series, starts, stops, rough - frame, consulted[:, row].copy(), votes)
    return np.where(votes.max(axis=1) > 0, rough - frame + votes.argmax(axis=1), rough)


@kernel
def _step_scores(
    series: Floats, starts: Ints, stops: Ints, firsts: Ints, weights: Floats, votes: Floats
) -> None:
    for cut in range(len(starts)):
        start, count = starts[cut], stops[cut] - starts[cut]
        if weights[cut] <= 0 or count < 2:
            continue
        mean = spread = trend = running = 0.0
        for index in range(count):
            mean += series[start + index] / count
        for index in range(count):
            spread += (series[start + index] - mean) ** 2
            trend += (series[start + index] - mean) * (index - (count - 1) / 2)
        if spread < 1e-16:
            continue
        line = 1 + _NOISE_FLOOR - 12 * trend**2 / (count * (count**2 - 1.0)) / spread
        for index in range(1, count):
            running += series[start + index - 1] - mean
            column = start + index - firsts[cut]
            if 0 <= column < votes.shape[1]:
                step = 1 + _NOISE_FLOOR - running**2 * count / (index * (count - index)) / spread
                votes[cut, column] += weights[cut] * max(
                    0, np.log(line / step) - _STEP_PENALTY / count
                )
