"""Enums whose values a format names, such as flight modes."""

from dataclasses import replace

import numpy as np

from episodes._log import Channel
from episodes._timeline.interpretation.poses import meaning_of


def named_states(channel: Channel) -> Channel:
    """As a channel of strings, where a number without a name stands for itself."""
    names = dict(meaning_of(channel).states)
    if not names or channel.categories is not None:
        return channel
    known = np.isfinite(channel.values)
    numbers, codes = np.unique(channel.values[known].astype(np.int64), return_inverse=True)
    categories, order = np.unique([names.get(n, str(n)) for n in numbers], return_inverse=True)
    values = np.full(len(known), -1, np.int32)
    values[known] = order[codes]
    return replace(channel, values=values, categories=tuple(categories.tolist()))
