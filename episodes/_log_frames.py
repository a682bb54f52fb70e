"""Channels as pandas objects, and what a caller gives as a channel's times and values."""

from typing import TYPE_CHECKING, Any

import numpy as np

from episodes._arrays import SECOND, Array, Times

if TYPE_CHECKING:
    import pandas as pd

_MIN_WHOLE_NANOSECONDS = 1e5
"""Floats that are all whole and this far apart are nanoseconds: as seconds it is over a day."""


def as_nanoseconds(given: Any) -> Times:
    """Integers as they are, floats as seconds, and dates and durations by their own unit."""
    dtype = getattr(given, "dtype", None)
    times = np.asarray(given, "M8[ns]" if getattr(dtype, "tz", None) else None)
    if times.dtype.kind in "mM":
        return times.astype(f"{times.dtype.kind}8[ns]").view(np.int64)
    if times.dtype.kind == "f":
        if not np.isfinite(times).all():
            raise ValueError("a channel's times must not be NaN or infinite")
        times = times.astype(np.float64)
        is_coarse = len(times) > 1 and np.ptp(times) >= _MIN_WHOLE_NANOSECONDS * (len(times) - 1)
        if not (is_coarse and np.allclose(times, times.round(), rtol=0, atol=1e-3)):
            whole = np.floor(times)
            return whole.astype(np.int64) * SECOND + np.rint((times - whole) * SECOND).astype(int)
    return times.astype(np.int64)


def as_codes(strings: Array) -> tuple[Array, tuple[str, ...]]:
    """Each string's index among the distinct ones, with -1 for a missing one; and those."""
    import pandas as pd

    codes, distinct = pd.factorize(strings)
    return codes.astype(np.int32), tuple(map(str, distinct))


def as_series(
    name: str, times: Times, values: Array, categories: tuple[str, ...] | None
) -> "pd.Series":
    import pandas as pd

    if categories is not None:
        values = pd.Categorical(np.array([*categories, None], dtype=object)[values])
    seconds = times // SECOND + times % SECOND / SECOND
    return pd.Series(values, pd.Index(seconds, name="time"), name=name, copy=True)


def held_at(times: Times, own: Times, values: Array, is_coded: bool) -> Array:
    """The latest value at each of `times`, and a missing one before the first."""
    latest = np.searchsorted(own, times, side="right") - 1
    if len(latest) and latest[0] < 0:
        values = np.append(values, -1 if is_coded else np.nan)
    return values[latest]
