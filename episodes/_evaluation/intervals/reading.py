"""From an interval file to intervals."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from episodes._cells import unguarded
from episodes._errors import InputError
from episodes._evaluation.intervals.cells import read_times
from episodes._evaluation.intervals.layout import Layout, Row, find_layout, split
from episodes._evaluation.intervals.sheets import interval_sheets
from episodes._label_table import LabelTable
from episodes._readers.delimited.splitting import COLOUR_CODE, is_comment, is_summary
from episodes._readers.options import ReadOptions
from episodes._readers.unpacking import to_text
from episodes._readers.workbook.recognising import is_workbook
from episodes._spelling import usual_spellings

_EXPECTED = "expected columns such as start,end,label, Audacity labels or a BORIS export"
_TIMES = ("start", "end", "duration")
_LIST = re.compile(r"\[[-+\d.e,\s]+]|([\d.]+[, ]+){3,}[\d.]+")
"""Boundaries as JSON or `print` writes them."""


class Interval(NamedTuple):
    """Times are billionths of the file's unit. A mark has no end, and lasts until the next."""

    start: int
    end: int | None
    name: str


@dataclass(frozen=True, eq=False)
class IntervalFile:
    path: Path | LabelTable
    layout: Layout
    logs: dict[str, list[Interval]]
    """Intervals by the log that they name, or all under an empty name."""
    notes: tuple[str, ...] = ()


def read_intervals(path: Path | LabelTable, options: ReadOptions) -> IntervalFile:
    """One file may label a fleet, so it is parsed again only when it has changed."""
    if isinstance(path, LabelTable):
        return _read_table(path, options)
    try:
        status = path.stat()
        return _read(path, options, (status.st_ino, status.st_size, status.st_ctime_ns))
    except OSError as error:
        raise InputError(path, error.strerror or str(error)) from error
    except csv.Error as error:
        raise InputError(path, f"not an interval file ({error}); {_EXPECTED}") from error


@lru_cache(maxsize=4)
def _read(path: Path, options: ReadOptions, stamp: object) -> IntervalFile:
    content = path.read_bytes()
    if is_workbook(path, content):
        return _read_workbook(path, options)
    text, notes = to_text(content, path, options.encoding)
    return replace(_parse(re.sub(COLOUR_CODE, "", text), path, options), notes=tuple(notes))


@lru_cache(maxsize=4)
def _read_table(table: LabelTable, options: ReadOptions) -> IntervalFile:
    return _parse(table.text, table, options)


def _read_workbook(path: Path, options: ReadOptions) -> IntervalFile:
    """Where several sheets hold intervals, each is named after its log."""
    sheets = {name: _parse(text, path, options) for name, text in interval_sheets(path).items()}
    if not sheets:
        raise InputError(path, f"holds no intervals; {_EXPECTED}")
    first = next(iter(sheets.values()))
    if len({(sheet.layout.unit, sheet.layout.relative) for sheet in sheets.values()}) > 1:
        raise InputError(path, "has sheets of intervals whose times are given in unlike ways")
    logs: dict[str, list[Interval]] = defaultdict(list)
    for name, sheet in sheets.items():
        for log, intervals in sheet.logs.items():
            logs[log or name] += intervals
    return first if len(sheets) == 1 else replace(first, logs=dict(logs))


def _parse(text: str, path: Path | LabelTable, options: ReadOptions) -> IntervalFile:
    if _LIST.fullmatch(text.strip()):
        text = "\n".join(re.split(r"[][,\s]+", text))
    layout = find_layout(text)
    if layout is None:
        raise InputError(path, f"holds no intervals; {_EXPECTED}")
    audacity = layout.from_media and not layout.header  # It does not quote.
    rows = split(text, layout.delimiter, quoted=not audacity)
    logs: dict[str, list[Interval]] = defaultdict(list)
    for log, interval in _intervals(
        path, _without_totals(list(_records(layout, rows))), options.date_order
    ):
        logs[log].append(interval)
    if not logs:
        raise InputError(path, f"holds no intervals; {_EXPECTED}")
    return IntervalFile(path, layout, dict(logs))


_Record = tuple[int, dict[str, str]]
"""A line's number and its cells by role."""


def _records(layout: Layout, rows: Iterable[Row]) -> Iterator[_Record]:
    names_first = 0 in (layout.columns.get(role) for role in ("name", "log", "observation"))
    for line, cells in rows:
        is_remark = is_comment(cells[0]) and not (names_first and any(cells[1:]))
        if line <= layout.header or is_remark:
            continue
        if not layout.header and layout.delimiter == " " and (at := layout.columns["name"]):
            cells = [*cells[:at], " ".join(cells[at:]).strip()]
        record = {role: cells[i] if i < len(cells) else "" for role, i in layout.columns.items()}
        record.setdefault("start", record.get("time", ""))
        is_units = line == layout.header + 1 and not any(map(str.isdigit, "".join(cells)))
        if not is_units:
            yield line, record


def _without_totals(records: list[_Record]) -> list[_Record]:
    """A row of sums at the foot has its word in place of a log's name or a start."""
    foot = records[-1][1] if len(records) > 1 else {}
    is_new_log = all(record.get("log") != foot.get("log") for _, record in records[:-1])
    word = foot.get("log" if is_new_log else "start", "")
    return records[:-1] if is_summary(word) else records


def _intervals(
    path: Path | LabelTable, records: list[_Record], date_order: str | None
) -> Iterator[tuple[str, Interval]]:
    """Rows of BORIS's tabular export are paired: a START with the next STOP of its behaviour."""
    cells = (record.get(role, "") for _, record in records for role in _TIMES)
    times = read_times(cells, path, date_order)
    usual = usual_spellings(Counter(record.get("name", "") for _, record in records))
    running: dict[tuple[str, str], list[int]] = defaultdict(list)
    for line, record in records:
        log = unguarded(record.get("log") or record.get("observation", ""))
        name, status = unguarded(usual[record.get("name", "")]), record.get("status", "").upper()
        try:
            start, end = _span(record, times)
        except KeyError as cell:
            cause = f"line {line}: {cell!s:.40} is not a time; write a number, h:mm:ss or a date"
            raise InputError(path, cause) from None
        if end is not None and end < start:
            raise InputError(path, f"line {line}: the interval ends before it starts")
        if status == "START" and end is None:
            running[log, name].append(start)
        elif status == "STOP" and end is None:
            if not running[log, name]:
                raise InputError(path, f"line {line}: {name!r} stops without having started")
            yield log, Interval(running[log, name].pop(0), start, name)
        else:
            yield log, Interval(start, start if status == "POINT" else end, name)
    for (log, name), starts in running.items():
        yield from ((log, Interval(start, None, name)) for start in starts)


def _span(record: dict[str, str], times: dict[str, int]) -> tuple[int, int | None]:
    start = times[record["start"]]
    for role, origin in (("end", 0), ("duration", start)):
        if record.get(role, "").upper() not in ("", "NA", "NAN"):
            return start, origin + times[record[role]]
    return start, None
