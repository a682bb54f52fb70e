"""Numbers and users' names as people read them."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from episodes._evaluation.times import seconds_text
from episodes._phrases import counted, printable, some_of
from episodes._span import Span

_TIME_UNITS = (
    (2 * 365.25 * 86400, 365.25 * 86400, "years"),
    (3 * 86400, 86400, "days"),
    (0.1, 1, "s"),
    (1e-4, 1e-3, "ms"),
    (1e-9, 1e-6, "µs"),
)
"""From how many seconds on a unit is used, its size in seconds, and its name."""


def shortened(text: str, length: int) -> str:
    """Drop the middle: paths and channel names differ at their ends."""
    if len(text) <= length:
        return text
    head = length * 2 // 5
    return f"{text[:head]}…{text[len(text) - (length - head - 1) :]}"


def shown_name(name: str, length: int = 200) -> str:
    return printable(shortened(name, length))


def leading_clauses(description: str, room: float, width: Callable[[str], float] = len) -> str:
    """As many whole clauses of a kind's description as fit, and at least the first."""
    first, *rest = description.split("; ")
    texts = list(accumulate(rest, lambda text, clause: f"{text}; {clause}", initial=first))
    return next((text for text in reversed(texts) if width(text) <= room), first)


def listed(names: Sequence[str], most: int) -> str:
    return some_of((shortened(name, 100) for name in names), most)


def number(value: float, digits: int = 3) -> str:
    """Round to significant digits, with an exponent only for the very large and small."""
    if 10**digits <= abs(value) + 0.5 < 1e7:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def duration(amount: float, clocked: bool = True) -> str:
    """Seconds in a unit that suits them; steps for a log without a clock."""
    if not clocked:
        is_between = amount % 1 == 0.5  # The median of an even number of episodes.
        return f"{amount:,.1f} steps" if is_between else counted(round(amount), "step")
    if 180 <= amount < 3 * 86400:
        is_long = round(amount) >= 3600
        whole, rest = divmod(round(amount / 60 if is_long else amount), 60)
        large, small = ("h", "min") if is_long else ("min", "s")
        return f"{whole} {large} {rest} {small}" if rest else f"{whole} {large}"
    for threshold, size, unit in _TIME_UNITS:
        if amount >= threshold:
            return f"{number(amount / size)} {unit}"
    return "0 s"


def clock_reading(time: int) -> str:
    """Seconds as in episodes.csv, to the microsecond."""
    return seconds_text(round(time, -3))


def range_ends(low: float, high: float) -> tuple[str, str]:
    """Both numbers, with as many digits as it takes to show how far apart they are."""
    digits = 3
    while digits < 10 and 0 < high - low < max(abs(low), abs(high)) * 10 ** (2 - digits):
        digits += 1
    return number(low, digits), number(high, digits)


def within(tolerance: Span) -> str:
    if tolerance.unit == "steps":
        return f"±{tolerance.amount:g} step{'' if tolerance.amount == 1 else 's'}"
    return f"±{duration(tolerance.amount)}"
