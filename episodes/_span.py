"""Lengths and times as users give them."""

import math
import re
from dataclasses import dataclass
from datetime import timedelta
from numbers import Real
from typing import Literal

from episodes._errors import SettingsError

_SECONDS = {"ns": 1e-9, "us": 1e-6, "µs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}
_SPAN = re.compile(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?|\d+\.)\s*([a-zµ]*)\s*")

Moment = float | str | timedelta
"""Seconds, or a time with a unit such as `2min`."""


@dataclass(frozen=True)
class Span:
    """A length or a tolerance, in seconds or in steps."""

    amount: float
    unit: Literal["seconds", "steps"]

    @classmethod
    def parse(cls, given: object, option: str) -> "Span":
        """Read `5s`, `200ms` or a timedelta as time, and a bare number as steps."""
        if isinstance(given, Span):
            return given
        if isinstance(given, timedelta):
            given = f"{given.total_seconds()}s"
        readable = isinstance(given, str | Real) and not isinstance(given, bool)
        match = _SPAN.fullmatch(str(given).lower()) if readable else None
        if match and math.isfinite(float(match[1])):
            if match[2] in ("", "step", "steps"):
                return cls(float(match[1]), "steps")
            if match[2] in _SECONDS:
                return cls(float(match[1]) * _SECONDS[match[2]], "seconds")
        raise SettingsError(
            f"{option}: {given!r} is not a time (such as 5s, 200ms, 2min) or a number of steps"
        )

    def __str__(self) -> str:
        return f"{self.amount:.9g}{'s' if self.unit == 'seconds' else ''}"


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
