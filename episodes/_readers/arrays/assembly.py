"""From named arrays to a log: a table for each clock."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from episodes._arrays import SECOND, Array, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped
from episodes._meaning import Meaning
from episodes._phrases import some_of
from episodes._readers.arrays.series import Series, arrange
from episodes._readers.arrays.variables import (
    DAMAGED,
    MIN_STEPS,
    Variable,
    as_included,
    why_no_series,
)
from episodes._readers.clock_names import unit_in, words_of
from episodes._readers.limits import MAX_VALUES, check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, wants_topic
from episodes._readers.source import Source
from episodes._readers.tables.arrow import add_objects
from episodes._readers.tables.assembly import row_stamps
from episodes._readers.tables.side_by_side import share_unit, side_by_side
from episodes._readers.tables.table import Column, Table

_RATE = re.compile(r"(fs|fps|(sample|sampling|frame|control) ?(rate|freq|frequency))( hz)?")
_DATENUM_1970, _DATENUM_2100 = 719_529, 767_011
_LONGEST_DATENUM_STEP = 9e-4
"""Days. At 1 kHz and below, a clock that counts seconds has longer steps."""


def to_log(
    source: Source, options: ReadOptions, variables: Sequence[Variable], *, rows_first: bool
) -> Log:
    variables = as_included(variables, options)
    arranged = arrange(variables, options, rows_first=rows_first)
    used = {each for series in arranged for each in (*series.variables, series.clock)}
    skipped = [Skipped(v.name, _why(v, arranged, options)) for v in variables if v not in used]
    if not arranged:
        if any(variable.lengths for variable in variables):
            return Log(source.name, (), records=0, skipped=tuple(skipped))
        raise InputError(source.path, why_no_series(variables))
    partial = [variable.name for variable in variables if variable.unread == DAMAGED]
    tables = [_to_table(source, options, series, variables, partial) for series in arranged]
    if not any(table.rows for table, _ in tables):
        raise InputError(source.path, f"is {DAMAGED}, and none of its series can be read")
    log = side_by_side([(table, clock) for table, clock in tables if table.rows], options)
    damage = [f"{DAMAGED}; not all could be read of {some_of(partial)}"] if partial else []
    units = {variable.name: variable.unit for variable in variables if variable.unit}
    return replace(
        log,
        channels=tuple(_with_unit(channel, units) for channel in log.channels),
        skipped=(*log.skipped, *skipped),
        notes=(*damage, *log.notes),
    )


def stamps_by_length(
    source: Source, options: ReadOptions, variables: Sequence[Variable], *, rows_first: bool
) -> dict[int, Times]:
    """The time that `to_log` gives each step of an array, by its number of steps."""
    variables = as_included(variables, options)
    arranged = arrange(variables, options, rows_first=rows_first)
    partial: list[str] = []
    tables = [_to_table(source, options, series, variables, partial) for series in arranged]
    if partial:
        raise InputError(source.path, f"is {DAMAGED}, so it is not cut into clips")
    share_unit(tables, options)
    stamps: dict[int, Times] = {}
    for series, (table, clock) in zip(arranged, tables, strict=True):
        own = row_stamps(table, replace(options, clock=clock))
        if not np.array_equal(stamps.setdefault(series.steps, own), own):
            raise InputError(source.path, "has unlike clocks of one length, and cannot be cut")
    return stamps


def _to_table(
    source: Source,
    options: ReadOptions,
    series: Series,
    variables: Sequence[Variable],
    partial: list[str],
) -> tuple[Table, str | None]:
    """Also the name of its clock. Arrays that could not be read whole are added to `partial`."""
    if series.size > MAX_VALUES:
        cause = f"holds more than {MAX_VALUES:,} values; choose some with --include"
        raise InputError(source.path, cause)
    members = [series.clock, *series.variables] if series.clock else series.variables
    loaded = {variable: variable.load() for variable in members}
    partial += [v.name for v, values in loaded.items() if values.size < v.size]
    rows = {v: _as_rows(v, values, series.steps) for v, values in loaded.items() if values.size}
    steps = (
        len(rows[series.clock]) if series.clock in rows else max(map(len, rows.values()), default=0)
    )
    table = Table(source.path, steps, series.steps - steps)
    for variable, values in rows.items():
        for name, column in _columns(variable.name, values):
            column = _padded(column[:steps], steps)
            if variable is series.clock:
                _add_clock(table, name, column, variable.unit, options)
            elif column.dtype.kind in "biuf":
                table.columns.append(Column(name, column))
            else:
                add_objects(table, name, column)
        check_channels(len(table.columns), source.path)
    names = {column.name for column in table.columns}
    if options.clock and (
        options.clock in names or not any(v.name == options.clock for v in variables)
    ):
        return table, options.clock
    return table, series.clock.name if series.clock else _other_clock(table, variables)


def _why(variable: Variable, arranged: Sequence[Series], options: ReadOptions) -> str:
    if variable.unread:
        return variable.unread
    if not wants_topic(variable.name, options):
        return NOT_SELECTED
    if max(variable.shape, default=0) < MIN_STEPS or not variable.size:
        return "a setting, not a series"
    if any(series.steps in variable.shape for series in arranged) or not variable.lengths:
        return f"an array of more than {variable.max_width}"
    size = " x ".join(map(str, variable.shape))
    return f"its size, {size}, does not fit the log's steps; --include can choose it instead"


def _as_rows(variable: Variable, values: Array, steps: int) -> Array:
    """Time on the first axis, without axes of one element, in this machine's byte order."""
    values = values.squeeze(tuple(axis for axis, size in enumerate(variable.shape) if size == 1))
    if variable.shape[0] != steps and variable.shape[-1] == steps:
        values = np.moveaxis(values, -1, 0)
    if values.dtype.kind == "f" and values.itemsize not in (4, 8):
        values = values.astype(np.float32 if values.itemsize < 4 else np.float64)
    return values.astype(values.dtype.newbyteorder("="), copy=False)


def _columns(name: str, rows: Array) -> Iterator[tuple[str, Array]]:
    for index in np.ndindex(rows.shape[1:]):
        yield name + "".join(f"[{i}]" for i in index), rows.T[index[::-1]]


def _padded(column: Array, steps: int) -> Array:
    if len(column) == steps:
        return column
    is_number = column.dtype.kind in "biuf"
    dtype = np.result_type(column.dtype, np.float32) if is_number else object
    padded = np.full(steps, np.nan if is_number else None, dtype)
    padded[: len(column)] = column
    return padded


def _add_clock(table: Table, name: str, values: Array, unit: str, options: ReadOptions) -> None:
    if values.dtype.kind not in "iuf":
        add_objects(table, name, values)
    elif not (unit or options.time_unit) and _is_datenum(values):
        table.notes.append(f"{name} read as MATLAB's days; else use --time-unit")
        table.columns.append(Column(name, ((values - _DATENUM_1970) * 86_400).round(4), unit="s"))
    else:
        # MATLAB stores counts of milliseconds as floats too.
        is_count = np.all(np.abs(values) < 2**62) and np.all(values % 1 == 0)
        ticks = values.astype(np.int64) if is_count else values
        table.columns.append(Column(name, ticks, unit=unit_in(unit.partition(" since")[0])))


def _is_datenum(values: Array) -> bool:
    in_range = _DATENUM_1970 < values[0] <= values[-1] < _DATENUM_2100
    return bool(in_range and values[-1] - values[0] < _LONGEST_DATENUM_STEP * (len(values) - 1))


def _other_clock(table: Table, variables: Sequence[Variable]) -> str | None:
    """A sampling rate beside the arrays, or the evenly rising first column of a matrix."""
    for variable in variables:
        if variable.size == 1 and _RATE.fullmatch(" ".join(words_of(variable.leaf))):
            rate = variable.load().ravel()
            if len(rate) and rate.dtype.kind in "iuf" and 1e-3 <= rate[0] <= 1e9:
                name = f"{variable.name} = {rate[0]:g} Hz"
                times = np.rint(np.arange(table.rows) * (SECOND / float(rate[0]))).astype(np.int64)
                table.columns.append(Column(name, times, unit="ns"))
                return name
    first = table.columns[0] if len(table.columns) > 1 else None
    if first and first.name.endswith("[0]") and first.values.dtype.kind == "f" and table.rows > 2:
        steps = np.diff(first.values)
        usual = np.median(steps)
        if (
            steps.min() > 0
            and usual != 1
            and np.quantile(np.abs(steps - usual), 0.9) <= 0.1 * usual
        ):
            table.notes.append(f"{first.name} was taken for the clock; else use --clock")
            return first.name
    return None


def _with_unit(channel: Channel, units: dict[str, str]) -> Channel:
    unit = units.get(re.sub(r"(\[\d+\])+$", "", channel.name))
    return replace(channel, meaning=Meaning(unit=unit)) if unit else channel
