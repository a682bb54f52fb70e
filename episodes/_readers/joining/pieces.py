"""A table that was saved in pieces, as a logger does that starts a new file now and then."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from episodes._arrays import Array
from episodes._readers.clocks import NO_STAMP
from episodes._readers.tables.cells import column_from_cells
from episodes._readers.tables.table import Column, Table


def concatenated(pieces: Sequence[Table]) -> Table:
    """Columns go by name. One that a piece lacks has no values in its rows."""
    if len(pieces) == 1:
        return pieces[0]
    whole = replace(
        pieces[0],
        rows=sum(piece.rows for piece in pieces),
        unread=sum(piece.unread for piece in pieces),
        columns=[],
        quotes_numbers=any(piece.quotes_numbers for piece in pieces),
        skipped=list(dict.fromkeys(left for piece in pieces for left in piece.skipped)),
        notes=[note for piece in pieces for note in piece.notes],
    )
    by_name = [{column.name: column for column in piece.columns} for piece in pieces]
    for name in dict.fromkeys(name for own in by_name for name in own):
        parts = [(own.get(name), piece.rows) for own, piece in zip(by_name, pieces, strict=True)]
        whole.columns.append(_joined(name, parts, whole))
    return whole


def _joined(name: str, parts: list[tuple[Column | None, int]], table: Table) -> Column:
    """Each piece was typed by itself, so one may have numbers where another has words."""
    present = [column for column, _ in parts if column is not None]
    filled = [column for column in present if not column.missing().all()] or present[:1]
    first = filled[0]
    if first.kind == "value" and any(c.categories or c.cells is not None for c in filled):
        cells = pa.concat_arrays([_cells(column, rows) for column, rows in parts])
        return column_from_cells(name, cells, table)
    blank = np.nan if first.kind == "value" else NO_STAMP
    values: list[Array] = [
        column.values if column in filled and column.kind == first.kind else np.full(rows, blank)
        for column, rows in parts
    ]
    return Column(name, np.concatenate(values), None, first.kind, first.unit, doubt=first.doubt)


def _cells(column: Column | None, rows: int) -> pa.Array:
    if column is None or column.kind != "value":
        return pa.nulls(rows, pa.large_string())
    if column.cells is not None:
        return column.cells.cast(pa.large_string())
    cells = pa.array(column.values) if column.categories is None else column.as_cells()
    return cells.cast(pa.large_string())
