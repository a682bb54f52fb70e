"""From a table to a log: find the clock, regroup the rows, and keep what was asked for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from episodes._arrays import Ints, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped
from episodes._readers.clock_names import likeness
from episodes._readers.clocks import mend_clock, stamp_notes
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, wants_channel, wants_topic
from episodes._readers.tables import long, sparse
from episodes._readers.tables.clock import PANDAS_INDEX, Clock, find_clock, is_row_number
from episodes._readers.tables.keyed import is_names_column, key_by_name
from episodes._readers.tables.table import Column, Table

_PLOTJUGGLER_CLOCK = "__time"
_THE_CLOCK = "the clock"
_MOST_COLUMN_NOTES = 5


def needed_fields(names: Sequence[str], options: ReadOptions) -> set[str]:
    """The stored columns that hold something selected, or that may give the table its shape."""
    if long.may_be_long(names):
        return set(names)
    clock = (options.clock or "").casefold()

    def is_needed(name: str) -> bool:
        is_clock = likeness(name) or name == "header" or clock.startswith(name.casefold())
        is_key = long.is_key_name(name) or is_names_column(name)
        return bool(is_clock or is_key or wants_topic(name, options))

    return {*names[:1], PANDAS_INDEX, *filter(is_needed, names)}


def to_log(table: Table, options: ReadOptions, topic: str = "") -> Log:
    """Uses the table up, so that columns put in order need not be held twice."""
    if not table.rows:
        raise InputError(table.source, "has no rows")
    _make_names_unique(table)
    clock = find_clock(table, options)
    _leave_out_times(table, clock)
    key_by_name(table)
    channels: list[Channel] = []
    faults: Counter[str] = Counter()
    remarks: list[str] = []
    groups = list(_groups(table, clock))
    mended = mend_clock(clock.stamps, [rows for rows, _ in groups])
    table.notes += mended.notes
    for rows, columns in groups:
        stamps = mended.times[rows]
        index, counts = mended.order(rows)
        faults += counts
        times = stamps if index is None else stamps[index]
        columns.reverse()
        while columns:
            column = columns.pop()
            name = f"{topic}/{column.name}" if topic else column.name
            if not wants_channel(name, topic, options):
                table.skipped.append(Skipped(column.name, NOT_SELECTED))
            elif not len(times):
                table.skipped.append(Skipped(column.name, "no values"))
            else:
                channels.append(_channel(name, topic, times, index, column))
                remarks += [column.note] if column.note else []
    if len(remarks) > _MOST_COLUMN_NOTES:
        more = len(remarks) - _MOST_COLUMN_NOTES
        remarks[_MOST_COLUMN_NOTES:] = [f"likewise in {more:,} more columns"]
    notes = (*table.notes, *remarks, *stamp_notes({"": faults}))
    return Log(
        str(table.source),
        tuple(channels),
        records=table.rows + table.unread,
        clock=clock.name,
        skipped=causes_first(table.skipped),
        notes=tuple(dict.fromkeys(notes)),
    )


def row_stamps(table: Table, options: ReadOptions) -> Times:
    """The time that `to_log` gives each row."""
    _make_names_unique(table)
    clock = find_clock(table, options)
    _leave_out_times(table, clock)
    return mend_clock(clock.stamps, [rows for rows, _ in _groups(table, clock)]).times


def causes_first(skipped: Sequence[Skipped]) -> tuple[Skipped, ...]:
    """A log with nothing to segment is refused with the first reason, which the clock is not."""
    return tuple(sorted(skipped, key=lambda left: left.reason == _THE_CLOCK))


def _make_names_unique(table: Table) -> None:
    taken: set[str] = set()
    copies: Counter[str] = Counter()
    for at, column in enumerate(table.columns):
        name = column.name
        while name in taken:
            copies[column.name] += 1
            name = f"{column.name} ({copies[column.name] + 1})"
        taken.add(name)
        table.columns[at] = column if name == column.name else replace(column, name=name)


def _leave_out_times(table: Table, clock: Clock) -> None:
    columns, table.columns = table.columns, []
    for column in columns:
        if column.name in clock.columns:
            table.skipped.append(Skipped(column.name, _THE_CLOCK))
        elif column.kind != "value":
            table.skipped.append(Skipped(column.name, "dates or times beside the clock"))
        elif is_row_number(column):
            table.skipped.append(Skipped(column.name, "row numbers"))
        else:
            table.columns.append(column)


def _groups(table: Table, clock: Clock) -> Iterator[tuple[Ints, list[Column]]]:
    """Columns that were sampled together, with their rows."""
    if clock.name and (key := long.find_key(table.columns, clock.stamps)):
        yield from long.split_by_key(table, key)
    elif clock.name == _PLOTJUGGLER_CLOCK or (clock.name and sparse.are_interleaved(table.columns)):
        yield from sparse.split_by_presence(table.columns)
    else:
        yield np.arange(table.rows), table.columns


def _channel(name: str, topic: str, times: Times, index: Ints | None, column: Column) -> Channel:
    if index is not None:
        column = replace(column, values=column.values[index])
    values = np.ascontiguousarray(sparse.held(column).values)
    return Channel(name, times, values, column.categories, topic)
