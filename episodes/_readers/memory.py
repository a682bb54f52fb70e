"""Logs from tables, arrays and strings. What is given is never changed."""

import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from episodes._arrays import SECOND, Array
from episodes._errors import InputError
from episodes._log import Channel, Log
from episodes._readers.options import ReadOptions
from episodes._readers.text import text_log


def from_memory(data: Any, options: ReadOptions, name: str) -> Log:
    """A sequence of integers or strings is symbols as they stand; rows of an array are steps."""
    if isinstance(data, str):
        return text_log(unicodedata.normalize("NFC", data), name)
    if is_arrow_table(data):
        return _arrow_log(data, options, name)
    if isinstance(data, Mapping):
        data = {key: _as_column(values) for key, values in data.items()}
    elif not hasattr(data, "iloc") and not _holds_records(data):
        data = _as_array(data, name)
        if data.ndim == 1 and _holds_symbols(data):
            return _symbol_log(data, name)
        if not data.dtype.names and options.clock is None:
            options = replace(options, clock="none")
    return _frame_log(data, options, name)


def is_arrow_table(data: Any) -> bool:
    """Such as a pyarrow table or a polars frame. A pandas frame is read without Arrow."""
    kind = type(data)
    is_table = hasattr(kind, "columns") or hasattr(kind, "schema")
    return is_table and hasattr(kind, "__arrow_c_stream__") and not hasattr(kind, "iloc")


def _arrow_log(data: Any, options: ReadOptions, name: str) -> Log:
    import pyarrow as pa

    from episodes._readers.tables.arrow import add_field
    from episodes._readers.tables.assembly import to_log
    from episodes._readers.tables.narrowing import fields_within_limit
    from episodes._readers.tables.table import Table

    arrow = pa.table(data)
    table = Table(name, arrow.num_rows, options=options)
    wanted = fields_within_limit(arrow.column_names, table)
    for field, column in zip(arrow.column_names, arrow.columns, strict=True):
        if field in wanted:
            add_field(table, field, column)
    return replace(to_log(table, options), format="table")


def _as_column(values: Any) -> Any:
    """The rows of an array of several dimensions become cells that hold lists."""
    return np.asarray(values).tolist() if getattr(values, "ndim", 1) > 1 else values


def _holds_records(data: Any) -> bool:
    is_list = isinstance(data, list | tuple) and bool(data)
    return is_list and all(isinstance(row, Mapping) for row in data)


def _as_array(data: Any, name: str) -> Array:
    try:
        array = np.asarray(data)
    except ValueError:
        raise InputError(name, "has rows of different lengths") from None
    if np.ma.is_masked(data):
        array = data.astype(float if array.dtype.kind in "biuf" else object).filled(np.nan)
    if array.ndim == 0:
        cause = f"is a {type(data).__name__}, not a path, Log, DataFrame, array or str"
        raise InputError(name, cause)
    if array.ndim > 2:
        raise InputError(name, f"has {array.ndim} dimensions; give one row for each step")
    if not array.size:
        raise InputError(name, "is empty")
    return array


def _holds_symbols(array: Array) -> bool:
    if array.dtype.kind == "O":
        return all(isinstance(item, str) for item in array)
    return array.dtype.kind in "biuUST"


def _symbol_log(array: Array, name: str) -> Log:
    symbols, codes = _distinct(array)
    categories = tuple(
        symbol.decode(errors="backslashreplace") if isinstance(symbol, bytes) else str(symbol)
        for symbol in symbols.tolist()
    )
    times = np.arange(len(array), dtype=np.int64) * SECOND
    channel = Channel("symbol", times, codes.astype(np.int32), categories)
    return Log(name, (channel,), records=len(array), format="symbols")


def _distinct(array: Array) -> tuple[Array, Array]:
    """As `np.unique` with its inverse, but small integers are counted rather than sorted."""
    if array.dtype.kind not in "iu" or not 0 <= array.min() <= array.max() < len(array):
        return np.unique(array, return_inverse=True)
    array = array.astype(np.intp, copy=False)
    present = np.bincount(array) > 0
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[array]


def _frame_log(data: Any, options: ReadOptions, name: str) -> Log:
    import pandas as pd

    from episodes._readers.tables.arrow import add_objects
    from episodes._readers.tables.assembly import to_log
    from episodes._readers.tables.narrowing import fields_within_limit
    from episodes._readers.tables.table import Column, Table

    try:
        frame = pd.DataFrame(data, copy=False)
    except (ValueError, TypeError) as error:
        raise InputError(name, f"is not a table: {error}") from None
    table = Table(name, len(frame), options=options)
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    named = [(level.name or "index", level) for level in levels if _is_informative(level)]
    fields = [(_column_name(label), values) for label, values in [*named, *frame.items()]]
    wanted = fields_within_limit([column for column, _ in fields], table)
    for column, values in (field for field in fields if field[0] in wanted):
        if isinstance(values.dtype, np.dtype) and values.dtype.kind in "biuf":
            table.columns.append(Column(column, _native(values.to_numpy())))
        else:
            add_objects(table, column, values)
    return replace(to_log(table, options), format="table")


def _column_name(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return ".".join(str(part) for part in parts if part != "")


def _is_informative(index: Any) -> bool:
    """An index without a name is row numbers, unless it holds times."""
    return index.name is not None or index.dtype.kind in "fmM"


def _native(values: Array) -> Array:
    if values.dtype.kind == "f" and values.itemsize not in (4, 8):
        return values.astype(np.float64)
    return values.astype(values.dtype.newbyteorder("="), copy=False)
