"""Moving each boundary from the edge of a frame to the very step, by likelihood-ratio tests."""

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import Chunk

_MAX_CHANNELS = 6
"""How many channels are asked: those that voted most."""
_CONTEXT = 5
"""Frames either side that are looked at."""
_REACH = 1.5
"""Frames that a boundary may move."""
_NOISE_FLOOR = 1e-3
"""The least share of a window's variance that a fit is taken to leave."""
_PENALTY = 12
"""Twice the log-likelihood by which a break must beat a smooth curve to get a vote."""
_CORNER_PENALTY = 0.3
"""Two lines fit a smooth bend a little better than a cubic does, by chance of its shape."""
_UNREST = 0.3
"""The weight of a break in the size of a channel's moves, against one in its values."""


def place(chunk: Chunk, frame: int, cuts: Ints, which: Ints, weights: Floats) -> Ints:
    """The cuts of those indices as steps. `weights`, of shape (which, channels), has their votes.

    Channels vote for the step at which their value, their slope or their unrest breaks. Where all
    change smoothly, the boundary stays.
    """
    rough = cuts[which] * frame
    if frame == 1 or not len(rough):
        return rough
    context, reach = _CONTEXT * frame, round(_REACH * frame)
    offsets = np.arange(-context, context)
    steps = rough[:, None] + offsets
    halfway = np.r_[0, (cuts[:-1] + cuts[1:]) * frame // 2, chunk.steps][:, None]
    inside = (steps >= halfway[which]) & (steps < halfway[which + 1])
    # A break needs a step of its own window before it.
    allowed = inside & np.roll(inside, 1, axis=1) & (np.abs(offsets) <= reach)

    least = np.sort(weights, axis=1)[:, -min(_MAX_CHANNELS, weights.shape[1])]
    asked = (weights >= least[:, None]) & (weights > 0)
    windows = np.zeros((np.count_nonzero(asked), len(offsets)))
    rows, owners = np.nonzero(asked.T)
    for row in np.unique(rows).tolist():
        windows[rows == row] = chunk.readings(row).take(steps[owners[rows == row]], mode="clip")
    moves = np.abs(np.diff(windows, axis=1, prepend=windows[:, :1]))
    moves[:, 0] = moves[:, 1]
    scores = break_scores(windows, inside[owners]) + _UNREST * break_scores(moves, inside[owners])
    votes = np.zeros(steps.shape)
    np.add.at(
        votes,
        owners,
        scores * (weights / (weights.sum(axis=1, keepdims=True) + 1e-12))[owners, rows, None],
    )
    votes = np.where(allowed, votes.round(6) - 1e-7 * np.abs(offsets) / reach, -1)
    return np.where(allowed.any(axis=1), rough + offsets[votes.argmax(axis=1)], rough)


def break_scores(windows: Floats, inside: Floats) -> Floats:
    """For a break just before each step: the log of how much less two lines leave than a cubic.

    All shapes are (windows, steps), and only the steps that are `inside` count.
    """
    weight = inside.astype(np.float64)
    count = weight.sum(axis=1, keepdims=True)
    values = (windows - (windows * weight).sum(axis=1, keepdims=True) / count) * weight
    spread = np.square(values).sum(axis=1, keepdims=True)
    values = values / np.sqrt(spread + 1e-30) * (spread > 1e-14)
    time = np.linspace(-1, 1, windows.shape[1])

    powers = time ** np.arange(4)[:, None]
    gram = (weight @ (powers[:, None] * powers).reshape(16, -1).T).reshape(
        -1, 4, 4
    ) + 1e-12 * np.eye(4)
    moments = values @ powers.T
    smooth = (moments * np.linalg.solve(gram, moments[..., None])[..., 0]).sum(
        axis=1, keepdims=True
    )

    terms = np.stack([weight, weight * time, weight * time**2, values, values * time])
    before = np.cumsum(terms, axis=2) - terms
    level, line = (
        first + second
        for first, second in zip(
            _explained(before), _explained(terms.sum(axis=2, keepdims=True) - before), strict=True
        )
    )
    left = np.maximum(1 - smooth, 0) + _NOISE_FLOOR
    as_lines = np.log(left / (np.maximum(1 - line, 0) + _NOISE_FLOOR)) - _PENALTY / count
    as_levels = np.log(left / (np.maximum(1 - level, 0) + _NOISE_FLOOR))
    return np.maximum(np.maximum(as_lines - _CORNER_PENALTY, as_levels), 0)


def _explained(sums: Floats) -> tuple[Floats, Floats]:
    """The sum of squares that a constant explains, and that a line does."""
    count, time, square, value, product = sums
    count = np.maximum(count, 1)
    level = value**2 / count
    return level, level + (product - time * value / count) ** 2 / (
        np.maximum(square - time**2 / count, 0) + 1e-9
    )
