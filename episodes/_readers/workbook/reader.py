"""Each sheet that holds a table of measurements as a log."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from episodes._errors import InputError
from episodes._log import Log, Skipped
from episodes._readers.clock_names import Likeness, likeness
from episodes._readers.delimited import reader as delimited
from episodes._readers.delimited.intervals import holds_intervals
from episodes._readers.delimited.layout import Layout, sniff_layout
from episodes._readers.joining.pieces import concatenated
from episodes._readers.options import ReadOptions
from episodes._readers.source import Part, Source
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.clock import find_clock
from episodes._readers.tables.side_by_side import side_by_side
from episodes._readers.tables.table import Table
from episodes._readers.workbook.sheets import DELIMITER, Sheet, read_sheets

_ROWS_JUDGED = 300
_MAX_REMARKS = 20
_MIN_ROWS_WITHOUT_CLOCK = 50
"""Beside other sheets, a shorter table is taken for parameters or a summary."""


def parts(path: Path, options: ReadOptions) -> list[Part]:
    sheets = [sheet for sheet in read_sheets(path, rows=_ROWS_JUDGED) if sheet.columns]
    found = [Part(s.name, s.name, _why_no_log(path, s, options, len(sheets) == 1)) for s in sheets]
    if options.join and sum(not part.ignored for part in found) > 1:
        return [Part(), *(part for part in found if part.ignored)]
    return found or [Part(ignored="is an empty workbook")]


def read(source: Source, options: ReadOptions) -> Log:
    if source.part is None:
        return _joined(source, options)
    sheet = _sheet_of(source)
    blocks = _blocks_of(sheet, options)
    options = _text_options(options)
    tables = [delimited.table_of_text(sheet.text(block), source.path, options) for block in blocks]
    for table in tables:
        _leave_out_remarks(table)
    if len(tables) == 1:
        log = to_log(tables[0], options)
    else:
        filled = sorted((t for t in _named_apart(tables) if t.rows), key=lambda t: -t.rows)
        log = side_by_side([(t, options.clock or t.columns[0].name) for t in filled], options)
        log = replace(log, records=filled[0].rows)
    return replace(log, notes=(*sheet.notes, *log.notes))


def sheet_texts(path: Path) -> dict[str, str]:
    """As comma-separated text, for a workbook of labels."""
    return {s.name: s.text() for s in read_sheets(path) if s.columns and not s.is_hidden}


def read_verbatim(source: Source, options: ReadOptions) -> tuple[Table, str, list[str]]:
    """The table, the text above its first row, and the text of each row."""
    if source.part is None:
        raise InputError(source.path, "has its sheets joined, so no row is cut; leave out --join")
    sheet = _sheet_of(source)
    if len(_blocks_of(sheet, options)) > 1:
        cause = f"has tables with their own clocks side by side in {sheet.name}, so no row is cut"
        raise InputError(source.path, f"{cause}; give each table a sheet")
    return delimited.read_verbatim(source.path, _text_options(options), sheet.text())


def _joined(source: Source, options: ReadOptions) -> Log:
    """Sheets with the same columns that follow one another are one table; others are topics."""
    sheets = [
        s
        for s in read_sheets(source.path)
        if s.columns and not _why_no_log(source.path, s, options, False)
    ]
    tables, clocks = [], []
    for sheet in sheets:
        tables.append(delimited.table_of_text(sheet.text(), source.path, _text_options(options)))
        _leave_out_remarks(tables[-1])
        clocks.append(find_clock(replace(tables[-1], notes=[]), options))
        tables[-1].notes += sheet.notes
        if clocks[-1].name is None or len(_blocks_of(sheet, options)) > 1:
            raise InputError(source.path, f"has no single clock in {sheet.name} to join it by")
    are_alike = len({tuple(column.name for column in table.columns) for table in tables}) == 1
    if are_alike and all(one.stamps[-1] <= other.stamps[0] for one, other in pairwise(clocks)):
        return to_log(concatenated(tables), options)
    for sheet, table, clock in zip(sheets, tables, clocks, strict=True):
        table.columns = [
            c if c.name in clock.columns else replace(c, name=f"{sheet.name}/{c.name}")
            for c in table.columns
        ]
    return side_by_side([(t, c.columns[0]) for t, c in zip(tables, clocks, strict=True)], options)


def _sheet_of(source: Source) -> Sheet:
    sheets = read_sheets(source.path, only=str(source.part))
    if not sheets:
        raise InputError(source.path, f"no longer has the sheet {source.part}")
    return sheets[0]


def _text_options(options: ReadOptions) -> ReadOptions:
    return replace(options, delimiter=DELIMITER)


def _blocks_of(sheet: Sheet, options: ReadOptions) -> list[slice]:
    """Simulink and LabVIEW put tables of other rates to the right, each after its own `time`."""
    names = _layout(sheet, options).names
    clocks = [at for at, name in enumerate(names) if name == names[0]]
    if not names or likeness(names[0]) != Likeness.PLAIN:
        return [slice(None)]
    starts = [at for at in clocks if not at or sheet.columns[at] != sheet.columns[0]]
    if len(starts) > 1:
        starts = clocks
    return [slice(start, stop) for start, stop in zip(starts, [*starts[1:], None], strict=True)]


def _layout(sheet: Sheet, options: ReadOptions) -> Layout:
    return sniff_layout(sheet.text(rows=_ROWS_JUDGED), _text_options(options))


def _why_no_log(path: Path, sheet: Sheet, options: ReadOptions, is_alone: bool) -> str:
    layout = _layout(sheet, options)
    if sheet.is_hidden:
        return "is a hidden sheet"
    if not layout.holds_measurements:
        return "holds no table of measurements"
    if options.format == "table":
        return ""
    if holds_intervals(path, layout) or holds_intervals(Path(sheet.name), layout):
        return "holds labelled intervals, not a log"
    has_clock = any(likeness(name) or name == options.clock for name in layout.names)
    if is_alone or has_clock or len(layout.rows) >= _MIN_ROWS_WITHOUT_CLOCK:
        return ""
    return "is a short table without a clock; --format table reads it too"


def _leave_out_remarks(table: Table) -> None:
    """A few cells to the right of the table, such as a mean that someone worked out."""
    while len(table.columns) > 1 and re.fullmatch(r"column \d+", (last := table.columns[-1]).name):
        if (~last.missing()).sum() > min(_MAX_REMARKS, table.rows // 5):
            break
        table.skipped.append(Skipped(table.columns.pop().name, "a few cells beside the table"))


def _named_apart(tables: list[Table]) -> Iterator[Table]:
    """A name that an earlier table has gets the number of its own."""
    taken: set[str] = set()
    for number, table in enumerate(tables, 1):
        own = [
            replace(c, name=f"{c.name} ({number})") if c.name in taken else c for c in table.columns
        ]
        table.columns = table.columns[:1] + own[1:]
        taken.update(column.name for column in own)
        yield table
