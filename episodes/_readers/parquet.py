"""Parquet files, read a few columns at a time so that memory stays near the size of the data."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from episodes._arrays import Array
from episodes._errors import InputError
from episodes._log import Log, Skipped
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_VALUES, check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, array_limit
from episodes._readers.source import RECORDING, Source
from episodes._readers.tables.arrow import add_field
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.key_column import MAX_CANDIDATES, MIN_ROWS
from episodes._readers.tables.narrowing import needed_fields
from episodes._readers.tables.table import Column, Table, release_memory

_FAULTS = (pa.ArrowException, OSError, UnicodeError)
_VALUES_AT_ONCE = 2**22
_BATCH_ROWS = 2**14
_LISTS = (pa.ListType, pa.LargeListType, pa.FixedSizeListType)
_BULK_BYTES_PER_ROW = 1024

_Add = Callable[[Table, str, Any], None]
_Groups = tuple[int, ...]
_Fields = tuple[tuple[str, tuple[int, ...]], ...]
"""Top-level fields, each with the numbers of its stored leaves."""
_Loaded = tuple[str, Any]
"""A field's name and its Arrow array, or None if it is damaged."""


def read(source: Source, options: ReadOptions) -> Log:
    return to_log(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions, add: _Add | None = None) -> Table:
    """`add` stands in for `add_field`, where a format gives some fields a meaning of their own."""
    with _opened(source.path) as file:
        groups, rows = _locate(file, source.part)
        count = _row_count(file, groups)
        table = Table(source.path, count if rows is None else len(rows), options=options)
        fields = _fields_to_load(file, table, options)
        check_channels(len(fields), source.path)
        if count * len(fields) > MAX_VALUES:
            cause = f"holds more than {MAX_VALUES:,} values; choose some columns with --include"
            raise InputError(source.path, cause)
        loaded = (
            _load(file, groups, fields) if rows is None else _load_shared(source, groups, fields)
        )
        for name, array in loaded:
            if array is None:
                table.skipped.append(Skipped(name, "damaged"))
                table.notes.append(f"column {name} is damaged and was left out")
            else:
                (add or add_field)(table, name, array if rows is None else array.take(rows))
            release_memory(count)
        _add_range_index(file, table)
    return table


def stored_rows(source: Source) -> pa.Table:
    """The log's rows with every column, as they are in the file."""
    with _opened(source.path) as file:
        groups, rows = _locate(file, source.part)
        stored = file.read_row_groups(groups)
    return stored if rows is None else stored.take(rows)


def read_records(path: Path) -> list[dict[str, Any]]:
    """A small file of metadata, row by row."""
    with _opened(path) as file:
        return file.read().to_pylist()


def column_names(path: Path) -> list[str]:
    with _opened(path) as file:
        return list(file.schema_arrow.names)


def extremes(path: Path, column: str) -> list[Any]:
    """The least and the greatest value in each row group, where the footer has them."""
    with _opened(path) as file:
        leaves = [at for at, leaf in enumerate(file.reader.column_paths) if leaf == [column]]
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        stated = [group.column(leaf).statistics for group in groups for leaf in leaves]
        known = [each for each in stated if each is not None and each.has_min_max]
        return [value for each in known for value in (each.min_raw, each.max_raw)]


def distinct_integers(path: Path, column: str) -> list[int]:
    with _opened(path) as file:
        stored = file.read([column])
    if not stored.num_columns or not pa.types.is_integer(stored[0].type):
        return []
    return sorted(stored[0].drop_null().unique().to_pylist())


@contextmanager
def _opened(path: Path) -> Iterator[pq.ParquetFile]:
    with pa.OSFile(os.fsencode(path)) as handle:
        try:
            yield pq.ParquetFile(handle, pre_buffer=False)
        except _FAULTS as error:
            if isinstance(error, MemoryError):
                raise
            handle.seek(max(0, handle.size() - 4))
            if handle.read() != b"PAR1":
                cause = "is cut off: a Parquet file cannot be read without its footer"
                raise InputError(path, cause) from None
            raise InputError(path, f"is a damaged Parquet file: {error!s:.200}") from None


def _locate(file: pq.ParquetFile, part: int | str | None) -> tuple[_Groups, pa.Array | None]:
    """The row groups that hold a recording, and its rows among theirs."""
    groups = tuple(range(file.num_row_groups))
    if part is None:
        return groups, None
    mine = file.read([RECORDING])[0].to_numpy() == part
    group_of_row = np.repeat(groups, [file.metadata.row_group(g).num_rows for g in groups])
    used = np.unique(group_of_row[mine])
    return tuple(used.tolist()), pa.array(np.flatnonzero(mine[np.isin(group_of_row, used)]))


def _fields_to_load(file: pq.ParquetFile, table: Table, options: ReadOptions) -> _Fields:
    """All but bulk data and what is not selected."""
    schema = file.schema_arrow
    clock_types = [field.name for field in schema if pa.types.is_temporal(field.type)]
    needed = needed_fields(schema.names, options) | {*clock_types, *_possible_keys(file)}
    table.skipped += [Skipped(name, NOT_SELECTED) for name in schema.names if name not in needed]
    fields: dict[str, list[int]] = {}
    for leaf, path in enumerate(file.reader.column_paths):
        name = ".".join(part for part in path if part not in ("list", "element", "item"))
        if path[0] in needed and _is_bulk(file, leaf, array_limit(name, options.include)):
            table.skipped.append(Skipped(name, "bulk data"))
        elif path[0] in needed:
            fields.setdefault(path[0], []).append(leaf)
    return tuple((name, tuple(leaves)) for name, leaves in fields.items())


def _possible_keys(file: pq.ParquetFile) -> list[str]:
    """Left unread, a key column could not keep the selected channels' sources apart."""
    if file.metadata.num_rows < MIN_ROWS:
        return []
    fields = list(file.schema_arrow)
    strings = [f.name for f in fields if "string" in str(f.type) and not f.type.num_fields]
    return [*strings, *(f.name for f in fields if pa.types.is_integer(f.type))][:MAX_CANDIDATES]


def _is_bulk(file: pq.ParquetFile, leaf: int, longest: int) -> bool:
    if not file.num_row_groups:
        return False
    group = file.metadata.row_group(0)
    chunk, rows = group.column(leaf), max(group.num_rows, 1)
    if chunk.physical_type == "BYTE_ARRAY" and not file.schema.column(leaf).max_repetition_level:
        return bool(chunk.total_uncompressed_size > _BULK_BYTES_PER_ROW * rows)
    return bool(chunk.num_values > longest * rows)


def _load(file: pq.ParquetFile, groups: _Groups, fields: _Fields) -> Iterator[_Loaded]:
    at_once = max(1, _VALUES_AT_ONCE // max(_row_count(file, groups), 1))
    for first in range(0, len(fields), at_once):
        together = fields[first : first + at_once]
        if at_once == 1 and (elements := _load_elements(file, groups, together[0][0])):
            yield from elements
        else:
            yield from _load_together(file, groups, together)


def _load_elements(file: pq.ParquetFile, groups: _Groups, name: str) -> list[_Loaded]:
    """A field of equally long lists of numbers, as a column for each element; else nothing.

    It is read in batches, since decoding all at once takes several times the size of the values.
    """
    kinds = [field.type for field in file.schema_arrow if field.name == name]
    if len(kinds) > 1 or not isinstance(kinds[0], _LISTS):
        return []
    if kinds[0].value_type not in (pa.float32(), pa.float64()):
        return []
    columns: list[Array] = []
    count, done = _row_count(file, groups), 0
    with suppress(pa.ArrowInvalid, OSError):  # `_load_together` names the damage.
        for batch in file.iter_batches(_BATCH_ROWS, groups, [name], use_threads=False):
            lists, stop = batch.column(0), done + batch.num_rows
            widths = lists.value_lengths().unique().to_pylist()
            if not columns and 0 < (widths[0] or 0) <= MAX_ARRAY_LENGTH:
                dtype = kinds[0].value_type.to_pandas_dtype()
                columns = [np.empty(count, dtype) for _ in range(widths[0])]
            if not columns or widths != [len(columns)] or stop > count:
                return []
            rows = lists.flatten().to_numpy(zero_copy_only=False).reshape(-1, len(columns))
            for column, values in zip(columns, rows.T, strict=True):
                column[done:stop] = values
            done = stop
    if done < count:
        return []
    return [(f"{name}[{position}]", pa.array(values)) for position, values in enumerate(columns)]


def _load_together(file: pq.ParquetFile, groups: _Groups, fields: _Fields) -> list[_Loaded]:
    """A damaged column costs only itself."""
    leaves = [leaf for _, own in fields for leaf in own]
    try:
        stored = file.reader.read_row_groups(groups, column_indices=leaves, use_threads=False)
        stored.validate(full=True)
        if stored.num_rows == _row_count(file, groups):
            return list(zip(stored.column_names, stored.columns, strict=True))
    except MemoryError:
        raise
    except _FAULTS:
        pass
    if len(fields) == 1:
        return [(fields[0][0], None)]
    return [loaded for field in fields for loaded in _load_together(file, groups, (field,))]


def _load_shared(source: Source, groups: _Groups, fields: _Fields) -> list[_Loaded]:
    """Hundreds of recordings may share a row group, which is decoded once for them all."""
    status = source.path.stat()
    return _load_latest(source.path, (status.st_size, status.st_ctime_ns), groups, fields)


@lru_cache(maxsize=1)
def _load_latest(path: Path, version: object, groups: _Groups, fields: _Fields) -> list[_Loaded]:
    with _opened(path) as file:
        return list(_load(file, groups, fields))


def _row_count(file: pq.ParquetFile, groups: _Groups) -> int:
    return sum(file.metadata.row_group(group).num_rows for group in groups)


def _add_range_index(file: pq.ParquetFile, table: Table) -> None:
    """pandas stores a regular index, which may be the clock, as metadata alone."""
    try:
        (index,) = file.schema_arrow.pandas_metadata["index_columns"]
        name, values = index["name"], range(index["start"], index["stop"], index["step"])
        if isinstance(name, str) and len(values) == table.rows:
            table.columns.insert(0, Column(name, np.arange(values.start, values.stop, values.step)))
    except (TypeError, KeyError, ValueError, OverflowError):
        return
