"""Measurements that jump back and forth, as when unlike sources share a topic or table."""

from collections.abc import Iterable
from itertools import islice

import numpy as np

from episodes._arrays import Array, Floats, Times
from episodes._phrases import some_of

_WINDOW = 2000
_LOOK_BACK = 4
"""How many messages of other sources may lie between two of one source."""
_MIN_RETURNS = 20
_CONTRAST = 10
"""How much larger a jump between sources is than a step within one."""


def interleaving_note(
    series: Iterable[tuple[str, Array, Times]], most: int, min_share: float = 0
) -> str | None:
    """Names those that do, of the first `most` series of floats. Each is judged in its middle.

    None unless they are at least `min_share` of those that change.
    """
    mixed, changing = [], 0
    for name, values, times in islice((s for s in series if s[1].dtype.kind == "f"), most):
        first = max(0, (len(values) - _WINDOW) // 2)
        own = values[first : first + _WINDOW].astype(float)
        changing += bool((own[1:] != own[:-1]).any())
        if len(own) >= 2 * _MIN_RETURNS and _alternates(own, times[first : first + _WINDOW]):
            mixed.append(name)
        if min_share and not mixed and changing * min_share >= 1:
            break
    if not mixed or len(mixed) < min_share * changing:
        return None
    return (
        f"seems to come from interleaved sources, as {some_of(mixed)} "
        f"jump{'s' * (len(mixed) == 1)} back and forth; they are mixed in its channels"
    )


def _alternates(values: Floats, times: Times) -> bool:
    """A value returns to an earlier one at a steady rate, which outliers and noise do not."""
    if not np.isfinite(values).all() or not 0 < np.ptp(values) < np.inf:
        return False
    now, last = values[_LOOK_BACK:], values[_LOOK_BACK - 1 : -1]
    earlier = [values[_LOOK_BACK - back : -back] for back in range(2, _LOOK_BACK + 1)]
    jumps, misses = np.abs(now - last), np.abs(now - np.array(earlier)).min(axis=0)
    # A slow source's own last value lies too far back to be seen, so its steps do not count.
    usual_step = np.sort(np.minimum(jumps, misses))[: 3 * len(now) // 4].mean()
    is_wrap = np.abs(now + last) < jumps / 100  # An angle at ±π, or a quaternion and its negative.
    is_return = (jumps > _CONTRAST * np.maximum(misses, usual_step)) & ~is_wrap
    if is_return.sum() < _MIN_RETURNS:
        return False
    if is_return.mean() > 0.9:
        return True
    resolution = np.diff(np.unique(values)).min()
    is_return &= jumps > _CONTRAST * resolution  # A quantised sensor flickers between two steps.
    if is_return.mean() > 0.4:
        return True
    starts = is_return & ~np.roll(is_return, 1)
    periods = np.diff(times[_LOOK_BACK:][starts])
    if len(periods) < _MIN_RETURNS or periods.sum() < 0.8 * (times[-1] - times[0]):
        return False
    return bool(np.mean(np.abs(periods - np.median(periods)) < 0.3 * np.median(periods)) > 0.9)
