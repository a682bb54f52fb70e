"""Arrow arrays of any type as flat columns."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types

from episodes._arrays import Array, Ints
from episodes._log import Skipped
from episodes._phrases import counted
from episodes._readers.clock_names import NANOSECONDS, likeness
from episodes._readers.clocks import NO_STAMP
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NESTING
from episodes._readers.selection import array_limit
from episodes._readers.tables import array_cells
from episodes._readers.tables.cells import column_from_cells, stored_column, string_column
from episodes._readers.tables.narrowing import make_room
from episodes._readers.tables.table import Column, Spelling, Table, is_value_name


def add_field(table: Table, name: str, array: Any, depth: int = 0) -> None:
    """Structs become `name.field` and lists `name[0]`; what cannot be a channel is named."""
    make_room(table)
    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else _joined(array)
    kind = array.type
    if depth > MAX_NESTING:
        table.skipped.append(Skipped(name, f"nested more than {MAX_NESTING} deep"))
    elif isinstance(kind, pa.BaseExtensionType):
        add_field(table, name, array.storage, depth)
    elif types.is_dictionary(kind):
        _add_dictionary(table, name, array, depth)
    elif types.is_struct(kind):
        for field, child in zip(kind, array.flatten(), strict=True):
            add_field(table, f"{name}.{field.name}", child, depth + 1)
    elif types.is_map(kind):
        _add_map(table, name, array, depth)
    elif types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        _add_list(table, name, array, depth)
    elif (strings := _as_strings(array)) is not None:
        _add_strings(table, name, strings, depth)
    elif column := _scalar_column(name, array):
        table.columns.append(column)
    else:
        table.skipped.append(Skipped(name, f"values of type {kind}"))


def add_objects(table: Table, name: str, objects: Any, depth: int = 0) -> None:
    """Python objects or a pandas column. Objects of mixed types are read as cells of text."""
    try:
        array = pa.array(objects, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        records = [item for item in objects if isinstance(item, dict)]
        if not records or depth >= MAX_NESTING:
            cells = pa.array(map(_as_cell, objects), pa.string())
            table.columns += columns_from_cells(name, cells, table)
            return
        for key in dict.fromkeys(key for record in records for key in record):
            members = [item.get(key) if isinstance(item, dict) else None for item in objects]
            add_objects(table, f"{name}.{key}", members, depth + 1)
        rest = [None if isinstance(item, dict) else item for item in objects]
        if any(item is not None for item in rest):
            add_objects(table, name, rest, depth + 1)
    else:
        add_field(table, name, array, depth)


def columns_from_cells(name: str, cells: pa.Array, table: Table) -> list[Column]:
    """Read strings as a text file's cells, whatever the table's format."""
    inner = replace(table, columns=[], spelling=table.spelling or Spelling())
    add_field(inner, name, cells)
    return inner.columns


def _as_cell(item: object) -> str:
    if isinstance(item, np.ndarray):
        item = item.tolist()
    text = json.dumps(item) if item is None or isinstance(item, bool) else str(item)
    return text.encode(errors="replace").decode()


def _joined(array: pa.ChunkedArray) -> pa.Array:
    if types.is_string(array.type):
        array = array.cast(pa.large_string())
    return array.combine_chunks()


def _as_strings(array: pa.Array) -> pa.Array | None:
    kind = array.type
    if types.is_string(kind) or types.is_large_string(kind):
        return array
    if types.is_binary(kind) or types.is_large_binary(kind) or types.is_string_view(kind):
        try:
            return array.cast(pa.large_string())
        except pa.ArrowInvalid:
            return None
    return None


def _add_strings(table: Table, name: str, strings: pa.Array, depth: int) -> None:
    if array_cells.holds_arrays(strings, may_be_bare=not likeness(name)):
        table.columns += _printed_arrays(table, name, strings, depth)
    elif table.spelling is None:
        table.columns.append(stored_column(name, strings, table))
    else:
        table.columns.append(column_from_cells(name, strings, table))


def _printed_arrays(table: Table, name: str, strings: pa.Array, depth: int) -> list[Column]:
    # Whatever the file's decimal mark, an element that still has a comma has a decimal one.
    inner = replace(table, columns=[], spelling=Spelling(delimiter=";"))
    if is_value_name(name):
        strings = _without_bulk(table, name, strings, array_cells.lengths(strings))
    try:
        if (lists := array_cells.as_flat_lists(strings)) is not None:
            _add_list(inner, name, lists, depth)
            return inner.columns
        for suffix, cells in array_cells.members(strings, array_limit(name, table.options.include)):
            if cells is None:
                table.skipped.append(Skipped(name + suffix, _too_long(table, name)))
            else:
                add_field(inner, name + suffix, cells, depth + 1)
    except array_cells.ShortenedError:
        table.skipped.append(Skipped(name, "arrays that were printed with ... for some elements"))
        table.notes.append(f"{name} was left out: its arrays were printed shortened, with ...")
    return inner.columns


def _without_bulk(table: Table, name: str, array: pa.Array, lengths: Ints) -> pa.Array:
    """One source's scans in a long table must not cost the other sources their values."""
    is_bulk = lengths > array_limit(name, table.options.include)
    if not 0 < is_bulk.sum() < np.count_nonzero(lengths):
        return array
    rows = counted(int(is_bulk.sum()), "row")
    table.skipped.append(Skipped(name, f"{_too_long(table, name)} in {rows}"))
    return array.take(pa.array(np.arange(len(array)), mask=is_bulk))


def _add_dictionary(table: Table, name: str, array: pa.Array, depth: int) -> None:
    """Categories are symbols, even where they are named by integers."""
    if types.is_string_view(array.type.value_type):  # As from polars. Arrow cannot decode these.
        array = pa.DictionaryArray.from_arrays(array.indices, array.dictionary.cast(pa.string()))
    decoded = array.dictionary_decode()
    if types.is_integer(decoded.type):
        decoded = decoded.cast(pa.string())
    if (strings := _as_strings(decoded)) is not None:
        table.columns.append(string_column(name, strings))
    else:
        add_field(table, name, decoded, depth)


def _add_list(table: Table, name: str, array: pa.Array, depth: int) -> None:
    if is_value_name(name):
        array = _without_bulk(table, name, array, _lengths(array))
    lengths = _lengths(array)
    longest = int(lengths.max(initial=0))
    if not 0 < longest <= array_limit(name, table.options.include):
        table.skipped.append(Skipped(name, _too_long(table, name) if longest else "always empty"))
        return
    elements, starts = array.flatten(), np.cumsum(lengths) - lengths
    for position in range(longest):
        taken = elements.take(pa.array(starts + position, mask=lengths <= position))
        add_field(table, f"{name}[{position}]", taken, depth + 1)


def _too_long(table: Table, name: str) -> str:
    return f"an array of more than {array_limit(name, table.options.include)}"


def _lengths(lists: pa.Array) -> Ints:
    return pc.list_value_length(lists).fill_null(0).to_numpy()


def _add_map(table: Table, name: str, array: pa.Array, depth: int) -> None:
    keys = array.keys.unique()
    if len(keys) > MAX_ARRAY_LENGTH:
        table.skipped.append(Skipped(name, f"a map of more than {MAX_ARRAY_LENGTH} keys"))
        return
    for key in keys:
        add_field(table, f"{name}[{key.as_py()}]", pc.map_lookup(array, key, "last"), depth + 1)


def _scalar_column(name: str, array: pa.Array) -> Column | None:
    kind = array.type
    if types.is_date(kind):
        array = array.cast(pa.timestamp("ms"), safe=False)
    if types.is_timestamp(array.type):
        return Column(name, _nanoseconds(array), kind="date")
    if types.is_duration(kind) or types.is_time(kind):
        return Column(name, _nanoseconds(array), kind="duration")
    if types.is_float16(kind):
        return Column(name, array.to_numpy(zero_copy_only=False).astype(np.float32))
    if types.is_boolean(kind) and array.null_count:
        array = array.cast(pa.float32())
    elif types.is_null(kind) or types.is_decimal(kind):
        array = array.cast(pa.float64(), safe=False)
    elif not (types.is_boolean(kind) or types.is_integer(kind) or types.is_floating(kind)):
        return None
    return Column(name, array.to_numpy(zero_copy_only=False))


def _nanoseconds(array: pa.Array) -> Array:
    integers = array.view(pa.int64() if array.type.bit_width == 64 else pa.int32())
    ticks = integers.cast(pa.int64()).fill_null(NO_STAMP).to_numpy()
    scale = NANOSECONDS[array.type.unit]
    limit = np.iinfo(np.int64).max // scale
    return np.where((ticks > -limit) & (ticks < limit), ticks * scale, NO_STAMP)
