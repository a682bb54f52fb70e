"""Finding a table's clock."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import SECOND, Array, Times
from episodes._errors import InputError
from episodes._readers.clock_names import Likeness, likeness, unit_in, words_of
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.tables.cells import column_from_cells
from episodes._readers.tables.stamps import to_stamps, wall_clock_unit
from episodes._readers.tables.table import Column, Spelling, Table

PANDAS_INDEX = "__index_level_0__"

_NAMELESS = re.compile(rf"index|{PANDAS_INDEX}|Unnamed: 0|column [12]|0")
_DAY = 86_400 * SECOND
_ROWS_JUDGED = 100_000


@dataclass(frozen=True, eq=False)
class Clock:
    name: str | None
    stamps: Times
    """One for each row, in the order of the file."""
    columns: tuple[str, ...] = ()


def find_clock(table: Table, options: ReadOptions) -> Clock:
    """Without a clock, row i stands at i seconds."""
    wanted = options.clock
    if wanted is None or (wanted in ("receive", "header") and not table.find(wanted)):
        column = _likeliest(table, options, header=wanted == "header")
    else:
        column = None if wanted.lower() == "none" else _named(table, wanted, options)
    if column is None:
        return Clock(None, np.arange(table.rows, dtype=np.int64) * SECOND)
    partner = _partner(column, table, options)
    if column.kind == "duration" and partner:
        column, partner = partner, column
    stamps = to_stamps(column, table, replace(options, time_unit="s") if partner else options)
    if (stamps == NO_STAMP).all():
        cause = f"has no usable time in {column.name}; check --time-unit, or name another --clock"
        raise InputError(table.source, cause)
    if partner is None:
        return Clock(column.name, stamps, (column.name,))
    rest = partner.values
    if partner.kind == "value":
        rest = to_stamps(partner, table, replace(options, time_unit=None))
    stamps = np.where((stamps == NO_STAMP) | (rest == NO_STAMP), NO_STAMP, stamps + rest)
    return Clock(f"{column.name} + {partner.name}", stamps, (column.name, partner.name))


def is_row_number(column: Column) -> bool:
    """The index that pandas writes beside the columns."""
    nameless = _NAMELESS.fullmatch(column.name) and column.name not in ("0", "column 1", "column 2")
    if not nameless or column.values.dtype.kind not in "iu":
        return False
    return column.name == PANDAS_INDEX or _rise(column.values) > 0.9


def _named(table: Table, name: str, options: ReadOptions) -> Column:
    column = _as_times(table.column_for("--clock", name), table, options)
    if column is None:
        raise InputError(table.source, f"has neither numbers nor dates in {name}, the --clock")
    return column


def _likeliest(table: Table, options: ReadOptions, *, header: bool) -> Column | None:
    for column, proven in _candidates(table, options, header):
        values = column.values[~column.missing()]
        if 2 * len(values) < table.rows:
            continue
        varies = values.min() < values.max() or table.rows == 1
        if varies and (proven or _rise(values) > 0.9):
            return column
        if column.kind == "date" and _partner(column, table, options):
            return column
        if unit_in(column.name) == "s" and not varies and _partner(column, table, options):
            return column
    for column in table.columns:
        if likeness(column.name) == Likeness.PLAIN and options.clock is None:
            table.notes.append(f"{column.name} holds no running time, so rows are counted instead")
            break
    if header:
        raise InputError(table.source, "has no header stamps for --clock header")
    return None


def _candidates(table: Table, options: ReadOptions, header: bool) -> Iterator[tuple[Column, bool]]:
    """Columns from most to least likely, and whether each is a clock even if it does not rise."""
    columns = [c for c in table.columns if not header or "header" in words_of(c.name)]
    ranked = sorted(columns, key=lambda c: (-_rank(c), unit_in(c.name) == "ns" and _is_part(c)))
    for column in ranked:
        if not _rank(column):
            break
        if times := _as_times(column, table, options):
            yield times, _rank(column) == Likeness.PLAIN or times.kind == "date"
    for column in columns:
        # Counters and coordinates can be as large as a date, so only a first column counts.
        is_first = column is table.columns[0] or column.name == PANDAS_INDEX
        is_first |= column.name == "column 2" and table.columns[0].categories is not None
        if not (is_first and len(columns) > 1 and column.is_number):
            continue
        if _looks_like_time(column) or _fraction_of(column, table.columns[1:]):
            table.notes.append(f"{column.name} was taken for the clock; else use --clock")
            yield column, True


def _rank(column: Column) -> int:
    by_type = Likeness.MENTION if column.kind != "value" else Likeness.NONE
    by_name = likeness(column.name)
    # `t` says more than `loop_time`, provided that it rises.
    if words_of(column.name)[:1] == ("t",) and by_name:
        by_name = Likeness.MENTION
    return max(by_name, by_type)


def _is_part(column: Column) -> bool:
    return column.is_number and not (column.values[:_ROWS_JUDGED] >= SECOND).any()


def _as_times(column: Column, table: Table, options: ReadOptions) -> Column | None:
    """Dates are often stored as strings, even where the format has a type for them."""
    if column.categories is not None:
        spelled = replace(table, spelling=table.spelling or Spelling(date_order=options.date_order))
        column = column_from_cells(column.name, column.as_cells(), spelled)
    return column if column.is_number or column.kind != "value" else None


def _looks_like_time(column: Column) -> bool:
    values = column.values[:_ROWS_JUDGED].astype(np.float64)
    if len(values) < 3 or not np.isfinite(values).all() or (np.diff(values) < 0).any():
        return False
    if wall_clock_unit(values) and values[0] < values[-1]:
        return True
    nameless = column.values.dtype.kind == "f" and _NAMELESS.fullmatch(column.name)
    return bool(nameless and np.median(np.diff(values)) > 0)


def _rise(values: Array) -> float:
    """The share of changes that are upwards."""
    values = values[:_ROWS_JUDGED]
    up, down = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    # A coarse clock ticks now and then, but not as seldom as a setting is changed.
    least = max(1, min(len(values) // 2000 + 3, len(values) - 1))
    return float(up / (up + down)) if up >= least else 0.0


def _partner(column: Column, table: Table, options: ReadOptions) -> Column | None:
    """The other half of a clock in two columns: seconds and nanoseconds, or day and time."""
    others = [other for other in table.columns if other.name != column.name]
    if column.kind == "value":
        return _fraction_of(column, others)
    typed = (_as_times(c, table, options) for c in others if _rank(c))
    for other in filter(None, typed):
        if {column.kind, other.kind} == {"date", "duration"}:
            days = column if column.kind == "date" else other
            if not (days.values[~days.missing()] % _DAY).any():
                return other
    return None


def _fraction_of(seconds: Column, others: list[Column]) -> Column | None:
    if seconds.values.dtype.kind == "f" and (np.modf(seconds.values[:_ROWS_JUDGED])[0] > 0).any():
        return None
    if seconds.name == "column 1" and others and _is_header_stamp(seconds, others):
        return replace(others[0], unit="ns")
    if unit_in(seconds.name) != "s":
        return None
    stem = words_of(seconds.name)[:-1]
    fine = (c for c in others if unit_in(c.name) in ("ns", "us") and _is_part(c))
    return next((c for c in fine if words_of(c.name)[:-1] == stem), None)


def _is_header_stamp(seconds: Column, others: list[Column]) -> bool:
    """`ros2 topic echo --csv` writes no names, and begins with seconds, nanoseconds and a frame."""
    part, *rest = others
    if not (seconds.is_number and _is_part(part) and part.values.dtype.kind == "i"):
        return False
    if part.values.min() < 0 or part.name != "column 2":
        return False
    if wall_clock_unit(seconds.values) == "s" and part.values.max() > 10**8:
        return True
    # Simulated time starts near zero, so only the way the two columns count shows it.
    ticks, steps = (np.diff(c.values[:_ROWS_JUDGED]) for c in (seconds, part))
    if not ticks.any() or np.mean(ticks < 0) > 0.1 or 0 < part.values.max() < 10**6:
        return False
    if np.mean(ticks == 0) > 0.3:
        return bool(part.values.any() and np.mean(steps[ticks == 0] < 0) < 0.1)
    return bool(rest) and rest[0].categories is not None and len(rest[0].categories) == 1
