"""Naming the channels and the experts that voted most for each boundary."""

from collections.abc import Mapping, Sequence

import numpy as np

from episodes._arrays import Floats
from episodes._methods.types import Reason

_NAMED = 3
_WORTH_NAMING = 0.05
"""A reason names this many voters at most, each with this share of the strongest one's votes."""


def reasons_of(
    by_channel: Floats, channels: Sequence[str], by_expert: Mapping[str, Floats]
) -> tuple[Reason, ...]:
    """`by_channel` has the shape (boundaries, channels), and each expert's votes (boundaries,)."""
    experts = _top_names(np.stack(list(by_expert.values()), axis=1), list(by_expert))
    return tuple(map(Reason, _top_names(by_channel, channels), experts))


def _top_names(votes: Floats, names: Sequence[str]) -> list[tuple[str, ...]]:
    order = np.argsort(-votes, axis=1, kind="stable")[:, :_NAMED]
    best = np.take_along_axis(votes, order, axis=1)
    named = best > np.maximum(_WORTH_NAMING * best[:, :1], 1e-9)
    return [
        tuple(names[index] for index in row[:count])
        for row, count in zip(order.tolist(), named.sum(axis=1).tolist(), strict=True)
    ]
