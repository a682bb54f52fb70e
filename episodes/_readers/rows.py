"""A table's rows as they are stored, each with its time, for cutting clips."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from episodes._arrays import Times
from episodes._errors import InputError
from episodes._readers import json_lines, lerobot, parquet
from episodes._readers.delimited.reader import read_verbatim
from episodes._readers.joining.topics import member_of, topic_tables
from episodes._readers.options import ReadOptions
from episodes._readers.registry import reader
from episodes._readers.source import JOINED, Source
from episodes._readers.tables.assembly import row_stamps
from episodes._readers.tables.table import Table

_SEVERAL = ("csv-topics", "ulog2csv", JOINED)
TABLE_FORMATS = ("csv", "jsonl", "parquet", "lerobot", "excel", *_SEVERAL)


def timed_rows(source: Source, options: ReadOptions) -> Iterator[tuple[Path, Any, Times]]:
    """Each file, its rows, and their times in the order of the file (`NO_STAMP` for none).

    Parquet rows are an Arrow table. CSV rows are the text above the data and a list with the text
    of each row, line end included.
    """
    if source.format not in TABLE_FORMATS:
        raise InputError(source.path, f"is {source.format}, which cannot be cut into rows")
    if source.format not in _SEVERAL:
        table, rows = _verbatim(source, options)
        file = source.path.with_suffix(".csv") if source.format == "excel" else source.path
        yield file, rows, row_stamps(table, options)
        return
    tables, stored = {}, {}
    for file in source.files:
        with suppress(InputError):  # The log was read without it, and said so.
            tables[file], stored[file] = _verbatim(*member_of(source, file, options))
    for topic in topic_tables(source, tables, options):
        if topic.table.rows:
            stamps = row_stamps(topic.table, topic.options)
            parts = np.split(stamps, np.cumsum(list(topic.rows.values()))[:-1])
            yield from zip(topic.rows, map(stored.get, topic.rows), parts, strict=True)


def _verbatim(source: Source, options: ReadOptions) -> tuple[Table, Any]:
    if source.format in ("parquet", "lerobot"):
        module = lerobot if source.format == "lerobot" else parquet
        return module.read_table(source, options), parquet.stored_rows(source)
    if source.format == "jsonl":
        table, records = json_lines.read_verbatim(source, options)
        return table, ("", records)
    if source.format == "excel":
        table, head, records = reader(source.format, source.path).read_verbatim(source, options)
    else:
        table, head, records = read_verbatim(source.path, options)
    return table, (head, records)
