"""A clock column's values as nanoseconds, in whatever unit they were written."""

import numpy as np

from episodes._arrays import SECOND, Array, Times
from episodes._errors import InputError
from episodes._readers.clock_names import (
    NANOSECONDS,
    SPREADSHEET_1970,
    SPREADSHEET_DAYS,
    WALL_CLOCK,
    names_a_date,
    unit_in,
)
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.tables.table import Column, Table

_UNIT_NAMES = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_LIMIT = 2**62 - 1
"""Any two stamps within this of zero can be subtracted."""


def to_stamps(column: Column, table: Table, options: ReadOptions) -> Times:
    """Adds a note to the table if the unit had to be guessed."""
    if column.doubt:
        raise InputError(table.source, column.doubt)
    if column.kind == "date":
        return np.where(np.abs(column.values) < _LIMIT, column.values, NO_STAMP)
    if column.kind == "duration":
        return _past_midnight(column.values)
    unit = options.time_unit or column.unit or unit_in(column.name)
    if unit is None and _is_spreadsheet_date(column):
        table.notes.append(f"{column.name} read as a spreadsheet's days; else use --time-unit")
        stamps = _scale(column.values - SPREADSHEET_1970, "days")
        return np.where(stamps == NO_STAMP, stamps, (stamps + 500_000) // 10**6 * 10**6)
    unit = unit or wall_clock_unit(column.values) or guess_unit(column, table)
    return _scale(column.values, unit)


def wall_clock_unit(values: Array) -> str | None:
    """The unit in which these are recent dates, at a pace that a log might have."""
    middle, step = _middle_and_step(values)
    for unit in _UNIT_NAMES:
        per_second = SECOND / NANOSECONDS[unit]
        # Time since boot in a finer unit can be as large, but then its steps are huge.
        slowest = 900 if unit == "s" else 600 * per_second
        if WALL_CLOCK[0] < middle / per_second < WALL_CLOCK[1] and step <= slowest:
            return unit
    return None


def _middle_and_step(values: Array) -> tuple[float, float]:
    sample = values[:10_000].astype(np.float64)
    distinct = sample[np.abs(sample) < 1e30]
    if not (distinct[1:] > distinct[:-1]).all():
        distinct = np.unique(distinct)
    if len(distinct) < 2:
        return (float(distinct[0]) if len(distinct) else 0.0), 0.0
    return float(distinct[len(distinct) // 2]), float(np.median(np.diff(distinct)))


def guess_unit(column: Column, table: Table) -> str:
    """Fractions are seconds. Whole numbers take the unit that gives 1 to 1,000 rows a second."""
    step = _middle_and_step(column.values)[1]
    sample = column.values[:10_000]
    floats = sample.dtype.kind == "f"
    if floats and step < 1000 and table.spelling is None:
        return "s"
    if floats and step < 1000 and not _stands_for_integers(sample):
        unit = "s"
    else:
        unit = "s" if step <= 1 else "ms" if step < 1000 else "us" if step < 10**6 else "ns"
        unit = "ms" if step == 1000 else unit
    if step > 1 or (step == 1 and not floats):
        guess = f"{column.name} states no unit and was read as {_UNIT_NAMES[unit]}"
        table.notes.append(f"{guess}; if that is wrong, use --time-unit")
    return unit


def _stands_for_integers(values: Array) -> bool:
    """A column of integers turns into floats when one is missing."""
    finite = values[np.isfinite(values)]
    return len(finite) < len(values) and bool((finite == np.round(finite)).all())


def _is_spreadsheet_date(column: Column) -> bool:
    if not (column.values[:10_000] > SPREADSHEET_DAYS[0]).any():
        return False
    middle, step = _middle_and_step(column.values)
    in_range = SPREADSHEET_DAYS[0] < middle < SPREADSHEET_DAYS[1]
    return in_range and (0 < step < 1e-4 or (names_a_date(column.name) and step <= 1))


def _scale(values: Array, unit: str) -> Times:
    factor = NANOSECONDS[unit]
    valid = (values > -(_LIMIT // factor)) & (values < np.float64(_LIMIT // factor))
    values = np.where(valid, values, 0)
    if values.dtype.kind != "f":
        return np.where(valid, values.astype(np.int64) * factor, NO_STAMP)
    # Digits beyond what the float can hold are noise, so 0.1 comes out as exactly 100 ms.
    coarse = values.itemsize < 8 or np.abs(values).max(initial=0) * factor > 10**15
    grain = min(1000 if coarse else 1, factor)
    whole = np.floor(values).astype(np.int64)
    part = np.rint((values.astype(np.float64) - whole) * (factor // grain)).astype(np.int64)
    return np.where(valid, whole * factor + part * grain, NO_STAMP)


def _past_midnight(stamps: Times) -> Times:
    """Times of day that fall from evening to morning have passed into the next day."""
    day = NANOSECONDS["days"]
    known = np.flatnonzero((stamps > -_LIMIT) & (stamps < _LIMIT))
    unwrapped = np.full(len(stamps), NO_STAMP)
    steps = np.diff(stamps[known], prepend=stamps[known[:1]])
    days = np.cumsum((steps < -day // 2).astype(np.int64) - (steps > day * 0.95))
    within_day = stamps[known].max(initial=0) < day
    unwrapped[known] = stamps[known] + day * days * within_day
    return unwrapped
