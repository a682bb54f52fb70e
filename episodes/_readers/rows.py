"""A table's rows as they are stored, each with its time, for cutting clips."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from episodes._arrays import Times
from episodes._errors import InputError
from episodes._readers import json_lines, lerobot, parquet
from episodes._readers.delimited.reader import read_verbatim
from episodes._readers.delimited.topics import topic_options
from episodes._readers.options import ReadOptions
from episodes._readers.registry import reader
from episodes._readers.source import Source
from episodes._readers.tables.assembly import row_stamps

TABLE_FORMATS = ("csv", "csv-topics", "ulog2csv", "jsonl", "parquet", "lerobot", "excel")


def timed_rows(source: Source, options: ReadOptions) -> Iterator[tuple[Path, Any, Times]]:
    """Each file, its rows, and their times in the order of the file (`NO_STAMP` for none).

    Parquet rows are an Arrow table. CSV rows are the text above the data and a list with the text
    of each row, line end included.
    """
    if source.format not in TABLE_FORMATS:
        raise InputError(source.path, f"is {source.format}, which cannot be cut into rows")
    if source.format in ("parquet", "lerobot"):
        module = lerobot if source.format == "lerobot" else parquet
        stamps = row_stamps(module.read_table(source, options), options)
        yield source.path, parquet.stored_rows(source), stamps
        return
    if source.format == "jsonl":
        table, records = json_lines.read_verbatim(source, options)
        yield source.path, ("", records), row_stamps(table, options)
        return
    if source.format == "excel":
        table, head, records = reader(source.format, source.path).read_verbatim(source, options)
        yield source.path.with_suffix(".csv"), (head, records), row_stamps(table, options)
        return
    options = topic_options(source, options)
    for file in source.files:
        table, head, records = read_verbatim(file, options)
        if table.rows:
            yield file, (head, records), row_stamps(table, options)
