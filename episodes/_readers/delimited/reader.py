"""One delimited file as a log."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from episodes._arrays import Bools
from episodes._log import Log
from episodes._readers.clock_names import unit_in
from episodes._readers.delimited.grouping import ulog2csv_prefix
from episodes._readers.delimited.layout import Layout, read_sample, sniff_layout
from episodes._readers.delimited.parsing import Cells, parse, parse_by_row, parse_text, read_text
from episodes._readers.delimited.splitting import is_comment, is_summary
from episodes._readers.limits import check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source
from episodes._readers.tables.arrow import add_field
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.narrowing import fields_within_limit
from episodes._readers.tables.numbers import decimal_mark
from episodes._readers.tables.table import Spelling, Table

_SUMMARY_ROWS = 5
_ROW_NUMBERS = 20


def read(source: Source, options: ReadOptions) -> Log:
    return to_log(read_table(source.path, options), options)


def read_table(path: Path, options: ReadOptions) -> Table:
    layout, spelling, notes = _inspect(path, options)
    cells = parse(path, layout, options, spelling.decimal)
    cells.notes += notes
    return _to_table(path, cells, _data_rows(cells, layout), layout, spelling, options)


def table_of_text(text: str, path: Path, options: ReadOptions) -> Table:
    """For a table that is not the whole of the file `path`, such as a workbook's sheet."""
    layout, spelling, _ = _inspect(path, options, text)
    cells = parse_text(text, layout, spelling.decimal, path)
    return _to_table(path, cells, _data_rows(cells, layout), layout, spelling, options)


def read_verbatim(
    path: Path, options: ReadOptions, text: str | None = None
) -> tuple[Table, str, list[str]]:
    """The table, the text above its first row, and the text of each row."""
    layout, spelling, _ = _inspect(path, options, text)
    cells = parse_by_row(text or read_text(path, options)[0], layout, path)
    is_data = _data_rows(cells, layout)
    head = "".join(f"{line}\n" for line in cells.lines[: layout.first_line])
    spans = (span for span, kept in zip(cells.spans, is_data, strict=True) if kept)
    records = ["\n".join(cells.lines[start:stop]) + "\n" for start, stop in spans]
    return _to_table(path, cells, is_data, layout, spelling, options), head, records


def _inspect(
    path: Path, options: ReadOptions, text: str | None = None
) -> tuple[Layout, Spelling, list[str]]:
    sample, notes = read_sample(path, options) if text is None else (text, [])
    layout = sniff_layout(sample, options)
    if not (options.include or options.exclude):
        check_channels(max(layout.width, len(layout.names)), path)
    cells = (row[n] for row in layout.rows for n in layout.value_columns if n < len(row))
    decimal = options.decimal or decimal_mark(cells)
    return layout, Spelling(decimal, layout.delimiter, options.date_order), notes


def _to_table(
    path: Path,
    cells: Cells,
    is_data: Bools,
    layout: Layout,
    spelling: Spelling,
    options: ReadOptions,
) -> Table:
    table = Table(
        path,
        int(is_data.sum()),
        cells.unread,
        spelling=spelling,
        notes=cells.notes,
        options=options,
    )
    rows = None if is_data.all() else pa.array(is_data)
    _name_surplus_columns(cells, table)
    names = [_name_of(number, cells) for number in range(len(cells.columns))]
    wanted = fields_within_limit(names, table)
    for number, name in enumerate(names):
        # Each parsed column is let go as soon as it is converted.
        column, cells.columns[number] = cells.columns[number], None
        is_nameless = cells.names and not any(cells.names[number : number + 1])
        if name not in wanted or (is_nameless and _blank(column).all()):
            continue
        add_field(table, name, column if rows is None else column.filter(rows))
        is_plain = bool(table.columns) and table.columns[-1].name == name
        if is_plain and (unit := _stated_unit(path, layout, number)):
            table.columns[-1] = replace(table.columns[-1], unit=unit)
    return table


def _name_of(number: int, cells: Cells) -> str:
    name = cells.names[number] if number < len(cells.names) else ""
    return name or ("index" if cells.names and not number else f"column {number + 1}")


def _name_surplus_columns(cells: Cells, table: Table) -> None:
    """R writes no name above its row numbers. Any other surplus may mean a misreading."""
    named = len(cells.names)
    surplus = [column for column in cells.columns[named:] if not _blank(column).all()]
    if not named or not surplus:
        return
    first = [str(cell) for cell in cells.columns[0][:_ROW_NUMBERS].to_pylist()]
    counts = ([str(start + n) for n in range(len(first))] for start in (0, 1))
    if len(surplus) == 1 and first in counts:
        cells.names.insert(0, "")
    else:
        table.notes.append(
            f"rows have {named + len(surplus)} cells for {named} names; "
            "check --delimiter and --decimal"
        )


def _stated_unit(path: Path, layout: Layout, number: int) -> str | None:
    if number == 0 and ulog2csv_prefix(path, layout) is not None:
        return "us"
    return unit_in(layout.units[number]) if number < len(layout.units) else None


def _data_rows(cells: Cells, layout: Layout) -> Bools:
    """Which rows are not blank, a comment, the header again or a summary at the foot."""
    blank = np.ones(len(cells.columns[0]), dtype=bool)
    for column in cells.columns:
        if blank.any():
            blank &= _blank(column)
    first = cells.columns[0]
    if not pa.types.is_string(first.type):
        return ~blank
    header = layout.names[:1] if layout.width > 1 or layout.value_columns else ()
    marked = first.filter(pc.match_substring_regex(first, r"^\s*[#/`%]")).unique().to_pylist()
    junk = [*filter(is_comment, marked), *filter(None, header)]
    is_data = ~blank & ~pc.is_in(first, pa.array(junk, pa.string())).to_numpy()
    if 0 in layout.value_columns:
        for row in np.flatnonzero(is_data)[: -_SUMMARY_ROWS - 1 : -1]:
            if not is_summary(first[int(row)].as_py()):
                break
            is_data[row] = False
            cells.notes.append("a summary row at the foot was left out")
    return is_data


def _blank(column: pa.ChunkedArray) -> Bools:
    if pa.types.is_string(column.type):
        return pc.equal(pc.utf8_trim_whitespace(column), "").to_numpy()
    return column.is_null().to_numpy()
