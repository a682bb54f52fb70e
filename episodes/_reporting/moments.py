"""The ends of a time range, as users give them."""

import math
from datetime import timedelta
from numbers import Real

from episodes._errors import SettingsError
from episodes._span import Span

Moment = float | str | timedelta
"""Seconds, or a time with a unit such as `2min`."""


def parse_moment(given: object, option: str) -> float:
    """Seconds. A bare number reads as in the `start` and `end` columns of episodes.csv."""
    if isinstance(given, Real) and not isinstance(given, bool) and math.isfinite(given):
        return float(given)
    negative = isinstance(given, str) and given.startswith("-")
    try:
        amount = Span.parse(str(given)[1:] if negative else given, option).amount
    except SettingsError:
        raise SettingsError(f"{option}: {given!r} is not a time (such as 90, 90s, 2min)") from None
    return -amount if negative else amount
