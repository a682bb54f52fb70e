"""Times as they are typed into interval files."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal

from episodes._arrays import SECOND
from episodes._errors import InputError

_NUMBER = re.compile(r"([-+]?(?:\d{1,30}(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,2})?) ?(?:s|sec)?", re.I)
_STOPWATCH = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):(\d\d(?:\.\d*)?)")
_DATE = re.compile(
    r"(?:[a-z]{3,9},? )?\w{1,9}[-./ ]\w{1,9}[-./, ] ?\d{1,4},?[T ]+\d\d?:\d\d[-+:.,\w ]*", re.I
)
_GROUPED = re.compile(
    r"-?[1-9]\d{0,2}(?P<group>[.,'’\xa0\u202f])\d{3}(?:\1\d{3})*(?P<rest>[.,]\d+)?"
)


def is_time(cell: str) -> bool:
    return _amount(cell) is not None or _DATE.fullmatch(cell) is not None


def read_times(cells: Iterable[str], path: object, date_order: str | None) -> dict[str, int]:
    """Each cell that is a number, `[h:]m:s` or a date, exactly, in billionths of its unit."""
    distinct = dict.fromkeys(cells)
    group = _thousands_mark(distinct)
    amounts = {cell: _amount(cell, group) for cell in distinct}
    times = {cell: amount for cell, amount in amounts.items() if amount is not None}
    dates = [cell for cell in amounts if cell not in times and _DATE.fullmatch(cell)]
    return times | _dates(dates, path, date_order) if dates else times


def _thousands_mark(cells: Collection[str]) -> str:
    """`1,200` has thousands beside `1,200.5`, or where all other fractions have a point."""
    grouped = {cell: match for cell in cells if (match := _GROUPED.fullmatch(cell))}
    proven = (m["group"] for cell, m in grouped.items() if m["rest"] or cell.count(m["group"]) > 1)
    others = "".join(cell for cell in cells if cell not in grouped)
    return next(proven, "," if "." in others and "," not in others else "")


def _amount(cell: str, group: str = "") -> int | None:
    if match := _GROUPED.fullmatch(cell):
        mark = match["group"]
        if mark == group or mark not in ".," or match["rest"] or cell.count(mark) > 1:
            cell = cell.replace(mark, "")
    text = cell.replace(",", ".")
    if number := _NUMBER.fullmatch(text):
        return round(Decimal(number[1]) * SECOND)
    if watch := _STOPWATCH.fullmatch(text):
        minutes = int(watch[1] or 0) * 60 + int(watch[2])
        return round((60 * minutes + Decimal(watch[3])) * SECOND)
    return None


def _dates(cells: list[str], path: object, order: str | None) -> dict[str, int]:
    import pyarrow as pa

    from episodes._readers.tables.dates import parse_times

    column = parse_times("its intervals", pa.array(cells), order)
    if column is None:
        return {}
    if column.doubt:
        raise InputError(path, column.doubt)
    parsed = zip(cells, column.values.tolist(), column.missing(), strict=True)
    return {cell: time for cell, time, missing in parsed if not missing}
