"""A file's rows as Arrow columns: by Arrow's own parser if they are regular, else one by one."""

import os
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from episodes._decoding import marked_encoding
from episodes._errors import InputError
from episodes._phrases import counted
from episodes._readers.delimited import rostopic
from episodes._readers.delimited.layout import Layout
from episodes._readers.delimited.splitting import (
    SPACES,
    flattened,
    is_comment,
    split_cells,
    split_rows,
)
from episodes._readers.limits import MAX_VALUES
from episodes._readers.options import ReadOptions
from episodes._readers.unpacking import is_gzipped, read_content, read_head, to_text

_CELLS_AT_ONCE = 2**18
_BLOCK_BYTES = 2**22
_NO_ROW = re.compile(r"\n(?:# .*|[ \t]*)(?=\n)")


@dataclass
class Cells:
    names: list[str]
    columns: list[pa.ChunkedArray]
    unread: int = 0
    """Rows that had to be left out."""
    notes: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    spans: list[tuple[int, int]] = field(default_factory=list)
    """The lines of each row, if they were asked for."""


def parse(path: Path, layout: Layout, options: ReadOptions, decimal: str | None) -> Cells:
    """By the quickest way that works: the file as it is, its tidied text, or row by row."""
    is_utf8 = (marked_encoding(read_head(path, 1024)) or options.encoding) in (None, "utf-8-sig")
    if is_utf8 and not is_gzipped(path):
        with pa.OSFile(os.fsencode(path)) as file:
            if cells := _parse_regular(file, layout.first_line, layout, decimal):
                return cells
    text, notes = read_text(path, options)
    cells = parse_text(text, layout, decimal, path)
    cells.notes = notes + cells.notes
    return cells


def parse_text(text: str, layout: Layout, decimal: str | None, path: Path) -> Cells:
    return _parse_tidied(text, layout, decimal) or parse_by_row(text, layout, path)


def read_text(path: Path, options: ReadOptions) -> tuple[str, list[str]]:
    content, damage = read_content(path)
    text, notes = to_text(content, path, options.encoding)
    return text.rpartition("\n")[0] + "\n" if damage else text, damage + notes


def _parse_tidied(text: str, layout: Layout, decimal: str | None) -> Cells | None:
    """Without comments, blank lines, aligning spaces, and a last row that is cut off."""
    body = _NO_ROW.sub("", "\n" + text.split("\n", layout.first_line)[-1])
    if layout.delimiter == SPACES and '"' not in body:
        body = "\n".join(" ".join(line.split()) for line in body.split("\n"))
    whole, _, last = body.rpartition("\n")
    is_cut = bool(last) and len(split_cells(last, layout.delimiter)) < layout.width
    data = (whole if is_cut else body).encode()
    cells = _parse_regular(pa.BufferReader(data), 0, layout, decimal)
    if cells and is_cut:
        cells.unread, cells.notes = 1, _fault_notes(Counter(cut=1))
    return cells


def _parse_regular(file: Any, skip: int, layout: Layout, decimal: str | None) -> Cells | None:
    """None if any row needs a closer look."""
    if len(layout.names) > layout.width or not layout.rows or not layout.delimiter.isascii():
        return None
    names = [str(n) for n in range(layout.width)]
    try:
        table = arrow_csv.read_csv(
            file,
            arrow_csv.ReadOptions(
                use_threads=False, block_size=_BLOCK_BYTES, skip_rows=skip, column_names=names
            ),
            arrow_csv.ParseOptions(delimiter=layout.delimiter),
            arrow_csv.ConvertOptions(decimal_point=decimal or ".", null_values=[""]),
        )
    except pa.ArrowInvalid:
        return None
    if any(_needs_closer_look(column, layout) for column in table.columns):
        return None
    return Cells(list(layout.names), table.columns)


def _needs_closer_look(column: pa.ChunkedArray, layout: Layout) -> bool:
    """Bytes that are not UTF-8, and what a stray quote or aligned columns leave behind."""
    if layout.delimiter == SPACES and column.null_count == len(column):
        return True
    if not pa.types.is_string(column.type):
        return bool(pa.types.is_binary(column.type))
    return bool(pc.any(pc.match_substring_regex(column, r'[\r\n]|^ +"')).as_py())


def parse_by_row(text: str, layout: Layout, path: Path) -> Cells:
    cells = Cells(list(layout.names), [], lines=text.split("\n"))
    body = cells.lines[layout.first_line :]
    rows = (row for row in split_rows(body, layout.delimiter) if not is_comment(body[row[0]]))
    width = max(len(layout.names) or layout.width, 1)
    if rostopic.is_rostopic(layout.names):
        listed = list(rows)
        cells.names = rostopic.align_rows(layout.names, [row[2] for row in listed])
        rows, width = (row for row in listed), len(cells.names)
    elif layout.regularity > 0.9 or not layout.names:
        width = max(width, layout.width)
    if width * len(body) > MAX_VALUES:
        raise InputError(path, f"holds more than {MAX_VALUES:,} cells")
    faults: Counter[str] = Counter()
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    while batch := list(islice(rows, max(1, _CELLS_AT_ONCE // width))):
        kept = [row for row in batch if _fit(row[2], width, row[1] == len(body), faults)]
        cells.spans += [(layout.first_line + a, layout.first_line + b) for a, b, _ in kept]
        for chunk, column in zip(chunks, zip(*(row[2] for row in kept), strict=True), strict=False):
            chunk.append(pa.array(column, pa.string()))
    cells.columns = [pa.chunked_array(chunk, pa.string()) for chunk in chunks]
    cells.unread = faults["long"] + faults["cut"]
    if faults["long"] > len(cells.spans):
        cause = "has rows with more cells than its header; check --delimiter and --decimal"
        raise InputError(path, cause)
    cells.notes = _fault_notes(faults)
    return cells


def _fit(row: list[str], width: int, unfinished: bool, faults: Counter[str]) -> bool:
    """Bring a row to the table's width, in place, or say that it cannot be."""
    if len(row) == width:
        return True
    if len(row) > width:
        fits = not any(cell.strip() for cell in row[width:])
        faults["long"] += not fits
        del row[width:]
        return fits
    if len(elements := flattened(row)) == width:
        row[:] = elements
        return True
    faults["cut" if unfinished else "short"] += 1
    row += [""] * (width - len(row))
    return not unfinished


def _fault_notes(faults: Counter[str]) -> list[str]:
    notes = {
        "long": f"{counted(faults['long'], 'row')} with too many cells left out",
        "short": f"{counted(faults['short'], 'row')} with too few cells, read as missing values",
        "cut": "the last row is cut off and was left out",
    }
    return [note for fault, note in notes.items() if faults[fault]]
