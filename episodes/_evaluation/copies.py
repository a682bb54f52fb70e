"""Finding the column that labels were taken from, as with `labels=table.label`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from episodes._arrays import Array
from episodes._log import Channel


def copies_of(labels: Any, channels: Iterable[Channel]) -> list[str]:
    """The channels that hold these labels, one for each step, wherever a label is given.

    Strings may be spelled otherwise, and a channel that has the labels' name may be coded
    otherwise. Any other channel of numbers must be equal: a flag may well follow the labels.
    """
    import pandas as pd

    if np.ndim(labels) != 1:
        return []
    series = pd.Series(labels)
    codes, names = series.factorize()
    known = codes >= 0
    codes = codes[known]
    numbers = pd.to_numeric(pd.Series(names, dtype=object), errors="coerce").to_numpy(float)

    def is_copy(channel: Channel) -> bool:
        values = channel.values[known]
        is_named = channel.name == getattr(labels, "name", None)
        if channel.categories is not None:
            return is_named or _correspond(values, codes)
        return np.array_equal(values, numbers[codes]) or (is_named and _correspond(values, codes))

    if len(names) < 2:
        return []
    return [c.name for c in channels if len(c.values) == len(series) and is_copy(c)]


def _correspond(values: Array, codes: Array) -> bool:
    """Whether each value goes with one code, and each code with one value."""
    value_of = values[np.unique(codes, return_index=True)[1]]
    return len(np.unique(value_of)) == len(value_of) and np.array_equal(value_of[codes], values)
