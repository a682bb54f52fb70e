"""What a column's name says about its being a clock, and about its unit."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache

from episodes._arrays import SECOND

NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": SECOND}
NANOSECONDS |= {"min": 60 * SECOND, "h": 3600 * SECOND, "days": 86_400 * SECOND}
WALL_CLOCK = (6e8, 4.2e9)
"""Seconds since 1970 that fall between 1989 and 2103."""
SPREADSHEET_DAYS = (30_000, 73_000)
"""A spreadsheet's day numbers of about those years."""
SPREADSHEET_1970 = 25_569

_UNIT_WORDS = {
    "s": "s sec secs second seconds sek sekunden secondes segundos 秒",
    "ms": "ms msec msecs milli millis millisec millisecond milliseconds 毫秒",
    "us": "us μs usec usecs micros microsec microsecond microseconds",
    "ns": "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_TIME_WORDS = {"time", "timestamp", "timestamps", "stamp", "datetime", "rostime", "walltime"}
_TIME_WORDS |= {"unixtime", "uptime", "zeit", "zeitstempel", "uhrzeit", "temps", "horodatage"}
_TIME_WORDS |= {"heure", "tiempo", "hora", "tempo", "tijd", "czas", "čas", "aika", "idő", "zaman"}
_TIME_WORDS |= {"время", "时间", "时间戳", "時間", "時刻", "시간"}
_DATE_WORDS = {"date", "datum", "fecha", "дата", "日期", "日付", "日時"}
_HINT_WORDS = {"t", "ts", "times", "elapsed", "epoch", "clock", "utc"}
_NEUTRAL_WORDS = {"rosbag", "unix", "epoch", "utc", "in"}
_TOO_COMMON = {"s", "h", "hr", "hour", "min", "minute", "in", "us"}
"""Alone, these are as often a distance, a heart rate, a minimum or a part of a date."""
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Likeness(IntEnum):
    NONE = 0
    HINT = 1
    """`t`, `elapsed`, `millis`: a clock if its values rise."""
    MENTION = 2
    """`sim_time`, `header.stamp`: likewise, and preferred to a hint."""
    PLAIN = 3
    """`time`, `Timestamp (ms)`: a clock in whatever order its rows are."""


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    spaced = _CAMEL_HUMP.sub(" ", unicodedata.normalize("NFKC", name))
    return tuple(_WORD.findall(spaced.casefold()))


@lru_cache(maxsize=4096)
def likeness(name: str) -> Likeness:
    words = set(words_of(name))
    own = words - _UNITS.keys() - _NEUTRAL_WORDS
    if own & _TIME_WORDS:
        return Likeness.PLAIN if own <= _TIME_WORDS | _DATE_WORDS else Likeness.MENTION
    if words and own <= _HINT_WORDS | _DATE_WORDS and not words <= _TOO_COMMON:
        return Likeness.HINT
    return Likeness.HINT if "elapsed" in words else Likeness.NONE


def names_a_date(name: str) -> bool:
    return not (_DATE_WORDS | {"datetime"}).isdisjoint(words_of(name))


@lru_cache(maxsize=4096)
def unit_in(name: str) -> str | None:
    """The unit of time that a name or a cell of a row of units states."""
    if name in ("%time", "rosbagTimestamp"):
        return "ns"
    return next((_UNITS[word] for word in reversed(words_of(name)) if word in _UNITS), None)
