"""From a table to a log: find the clock, regroup the rows, and keep what was asked for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from episodes._arrays import SECOND, Ints, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped
from episodes._phrases import some_of
from episodes._readers.alternation import interleaving_note
from episodes._readers.clocks import NO_STAMP, MendedClock, mend_clock, stamp_notes
from episodes._readers.options import ReadOptions
from episodes._readers.selection import (
    NOT_SELECTED,
    STRUCTURAL,
    THE_CLOCK,
    wants_channel,
)
from episodes._readers.tables import long, sparse
from episodes._readers.tables.clock import Clock, find_clock, is_row_number
from episodes._readers.tables.key_column import MIN_ROWS, find_key
from episodes._readers.tables.keyed import key_by_name
from episodes._readers.tables.table import Column, Table, release_memory

_PLOTJUGGLER_CLOCK = "__time"
_MAX_COLUMNS_JUDGED = 8
_ROWS_TIMED = 1000
_MAX_COLUMN_NOTES = 5


def to_log(table: Table, options: ReadOptions, topic: str = "") -> Log:
    """Uses the table up, so that columns put in order need not be held twice."""
    if not table.rows:
        raise InputError(table.source, "has no rows")
    clock, split, mended = _arranged(table, options, topic)
    channels: list[Channel] = []
    faults: Counter[str] = Counter()
    remarks: list[str] = []
    table.notes += [*mended.notes, *_other_clocks(split, mended.times)]
    for group in filter(None, [*split.sources, split.shared]):
        rows, columns = group
        stamps = mended.times[rows]
        index, counts = mended.order(rows)
        if group is not split.shared:
            faults += counts
        times = stamps if index is None else stamps[index]
        columns.reverse()
        while columns:
            column = columns.pop()
            release_memory(table.rows)
            name = f"{topic}/{column.name}" if topic else column.name
            if not wants_channel(name, topic, options):
                table.skipped.append(Skipped(column.name, NOT_SELECTED))
            elif not len(times):
                table.skipped.append(Skipped(column.name, "no values"))
            else:
                channels.append(_channel(name, topic, times, index, column))
                remarks += [column.note] if column.note else []
    if len(remarks) > _MAX_COLUMN_NOTES:
        more = len(remarks) - _MAX_COLUMN_NOTES
        remarks[_MAX_COLUMN_NOTES:] = [f"likewise in {more:,} more columns"]
    if clock.name and len(split.sources) == 1 and not options.key and _may_be_mixed(table, clock):
        series = ((channel.name, channel.values, channel.times) for channel in channels)
        # Another source's row differs in most columns; a glitching sensor only in its own.
        remarks += filter(None, [interleaving_note(series, _MAX_COLUMNS_JUDGED, min_share=0.5)])
    notes = (*table.notes, *remarks, *stamp_notes({"": faults}))
    return Log(
        str(table.source),
        tuple(channels),
        records=table.rows + table.unread,
        clock=clock.name,
        skipped=tuple(sorted(table.skipped, key=lambda left: left.reason in STRUCTURAL)),
        notes=tuple(dict.fromkeys(notes)),
    )


def _other_clocks(split: long.Split, times: Times) -> Iterator[str]:
    """Sources whose rows lie among the busiest one's, and whose stamps do not."""
    if len(split.sources) < 2:
        return
    stamped = ((rows[times[rows] != NO_STAMP], columns) for rows, columns in split.sources)
    groups = [(rows, columns) for rows, columns in stamped if columns and len(rows) >= MIN_ROWS]
    if not groups:
        return
    busiest, (first, *_) = max(groups, key=lambda group: len(group[0]))
    low, high = times[busiest].min(), times[busiest].max()
    apart = [
        columns[0].name
        for rows, columns in groups
        if busiest[len(busiest) // 10] < rows[len(rows) // 2] < busiest[-1 - len(busiest) // 10]
        if not np.any((low <= times[rows]) & (times[rows] <= high))
    ]
    if apart:
        yield f"{some_of(apart)} and {first.name} have no time in common; check their clocks"


def _may_be_mixed(table: Table, clock: Clock) -> bool:
    """Slower rows may be the steps of a cycle. A doubtful key has a note of its own."""
    steps = np.diff(clock.stamps[:_ROWS_TIMED])
    is_fast = 2 * np.count_nonzero(steps <= SECOND) > len(steps)
    return is_fast and not any("--key" in note for note in table.notes)


def row_stamps(table: Table, options: ReadOptions) -> Times:
    """The time that `to_log` gives each row."""
    return _arranged(table, options)[2].times


def _arranged(
    table: Table, options: ReadOptions, topic: str = ""
) -> tuple[Clock, long.Split, MendedClock]:
    """The clock as it is stored, the rows of each source, and the clock mended."""
    _make_names_unique(table)
    if table.quotes_numbers:
        table.columns = [
            c if c.as_numbers is None else Column(c.name, c.as_numbers) for c in table.columns
        ]
    clock = find_clock(table, options)
    _leave_out_times(table, clock)
    key_by_name(table)
    split = _split(table, clock, options, topic)
    return clock, split, mend_clock(clock.stamps, [rows for rows, _ in split.sources])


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
            table.skipped.append(Skipped(column.name, THE_CLOCK))
        elif column.kind != "value":
            table.skipped.append(Skipped(column.name, "dates or times beside the clock"))
        elif is_row_number(column):
            table.skipped.append(Skipped(column.name, "row numbers"))
        else:
            table.columns.append(column)


def _split(table: Table, clock: Clock, options: ReadOptions, topic: str) -> long.Split:
    if key := find_key(table, clock.stamps, options, clocked=clock.name is not None):
        # Patterns go by names that begin with the topic, which the table does not know.
        selection = ReadOptions() if topic else options
        return long.split_by_key(table, key, clock.stamps, selection)
    if clock.name == _PLOTJUGGLER_CLOCK or (clock.name and sparse.are_interleaved(table.columns)):
        return long.Split(sparse.split_by_presence(table.columns))
    return long.Split([(np.arange(table.rows), table.columns)])


def _channel(name: str, topic: str, times: Times, index: Ints | None, column: Column) -> Channel:
    if index is not None:
        column = replace(column, values=column.values[index])
    values = np.ascontiguousarray(sparse.held(column).values)
    return Channel(name, times, values, column.categories, topic)
