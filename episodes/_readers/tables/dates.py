"""Dates and times of day as people write them."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from episodes._arrays import SECOND, Bools, Times
from episodes._readers.clocks import NO_STAMP
from episodes._readers.tables.table import Column

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = (
    r"(?P<hour>\d{1,4})[:-](?P<minute>\d\d)(?:[:-](?P<second>\d\d))?(?:[.,:](?P<fraction>\d+))?"
    r" ?(?P<half>am|pm|) ?(?:z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<east>\d\d):?(?P<east_minute>\d\d)?)?"
)
_DAY = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<a>\d{1,4}|[a-z]{3,9})(?P<mark>[-./ 年])"
    r" ?(?P<b>\d\d?|[a-z]{3,9})[-./ ,月] ?(?P<c>\d{1,4})日?"
)
_DATE = rf"^{_DAY}(?:(?:[t _/-]|,? +){_TIME})?$"
_COMPACT = (
    r"^(\d{4})(\d\d)(\d\d)[t _-](\d\d):?(\d\d):?(\d\d)",
    r"\1-\2-\3 \4:\5:\6",
)
_DURATION = rf"^(?:(?P<days>\d+) days?,? )?{_TIME.replace('[:-]', ':')}$"
_DAY_NS = 86_400 * SECOND
_SAMPLE = 20


def parse_times(name: str, cells: pa.Array, order: str | None) -> Column | None:
    """Cells as dates or as durations, if most are. Times without a zone are taken as UTC."""
    for pattern in (_DATE, _DURATION):
        if 2 * _fields(cells[:_SAMPLE], pattern).null_count >= min(len(cells), _SAMPLE):
            continue
        fields = _fields(cells, pattern)
        within_day = _time_of_day(fields)
        if pattern == _DURATION:
            values = _integers(fields, "days") * _DAY_NS + within_day
            values[fields.is_null().to_numpy(zero_copy_only=False)] = NO_STAMP
            return Column(name, values, kind="duration")
        column = _dates(name, fields, within_day, order, cells[0].as_py())
        return column if 2 * column.missing().sum() < len(cells) else None
    return None


def _fields(cells: pa.Array, pattern: str) -> pa.StructArray:
    text = pc.replace_substring_regex(pc.utf8_lower(cells), *_COMPACT)
    return pc.extract_regex(text, pattern)


def _integers(fields: pa.StructArray, name: str) -> Times:
    """A field as numbers: a month's name as its number, and nothing as zero."""
    encoded = pc.struct_field(fields, name).fill_null("").dictionary_encode()
    texts = encoded.dictionary.to_pylist()
    months = [_MONTHS.index(text[:3]) + 1 if text[:3] in _MONTHS else 0 for text in texts]
    numbers = [int(t[:5]) if t.isdigit() else m for t, m in zip(texts, months, strict=True)]
    return np.array(numbers, dtype=np.int64)[encoded.indices.to_numpy()]


def _equals(fields: pa.StructArray, name: str, text: str) -> Bools:
    return pc.equal(pc.struct_field(fields, name), text).fill_null(False).to_numpy(False)


def _time_of_day(fields: pa.StructArray) -> Times:
    hours, minutes, seconds = (_integers(fields, name) for name in ("hour", "minute", "second"))
    afternoon = _equals(fields, "half", "pm")
    hours = np.where(afternoon | _equals(fields, "half", "am"), hours % 12, hours) + 12 * afternoon
    east = 60 * _integers(fields, "east") + _integers(fields, "east_minute")
    east = np.where(_equals(fields, "sign", "-"), -east, east)
    whole = 3600 * hours + 60 * (minutes - east) + seconds
    # `12:34.5` is minutes and seconds, as spreadsheets shorten a time.
    shortened = _equals(fields, "second", "") & ~_equals(fields, "fraction", "")
    whole = np.where(shortened, 60 * hours + minutes, whole)
    digits = pc.utf8_rpad(pc.struct_field(fields, "fraction").fill_null(""), 9, "0")
    return whole * SECOND + pc.utf8_slice_codeunits(digits, 0, 9).cast(pa.int64()).to_numpy()


def _dates(
    name: str, fields: pa.StructArray, within_day: Times, order: str | None, example: str
) -> Column:
    a, b, c = (_integers(fields, part) for part in "abc")
    first = fields.drop_null()[0].as_py()
    readings = {"dmy": _stamps(c, b, a, within_day), "mdy": _stamps(c, a, b, within_day)}
    if len(first["a"]) == 4 and first["a"].isdigit():
        return Column(name, _stamps(a, b, c, within_day), kind="date")
    if first["a"].isalpha() or first["b"].isalpha():
        order = "mdy" if first["a"].isalpha() else "dmy"
    if order is None and first["mark"] == ".":
        order = "dmy"
    if order is None and _misfit(readings["dmy"]) != _misfit(readings["mdy"]):
        order = min(readings, key=lambda order: _misfit(readings[order]))
    column = Column(name, readings[order or "dmy"], kind="date")
    if order or np.array_equal(readings["dmy"], readings["mdy"]):
        return column
    doubt = f"the date {example} in {name} may be day or month first; use --date-order dmy or mdy"
    return replace(column, doubt=doubt)


def _misfit(stamps: Times) -> tuple[int, int]:
    """The right reading leaves fewer dates impossible, and does not jump a month at midnight."""
    valid = stamps[stamps != NO_STAMP]
    days = (int(valid.max()) - int(valid.min())) // _DAY_NS if len(valid) else 0
    return len(stamps) - len(valid), days


def _stamps(years: Times, months: Times, days: Times, within_day: Times) -> Times:
    years = np.where(years < 100, years + np.where(years < 69, 2000, 1900), years)
    month = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    day = month.astype("datetime64[D]") + (days - 1).astype("timedelta64[D]")
    valid = (months >= 1) & (months <= 12) & (day.astype("datetime64[M]") == month)
    valid &= (years > 1700) & (years < 2250)
    return np.where(valid, day.astype(np.int64) * _DAY_NS + within_day, NO_STAMP)
