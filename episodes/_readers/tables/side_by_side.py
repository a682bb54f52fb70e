"""Tables of one file that each have their own clock, as one log."""

from collections.abc import Sequence
from dataclasses import replace

from episodes._log import Log
from episodes._readers.clock_names import unit_in
from episodes._readers.options import ReadOptions
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.stamps import guess_unit, wall_clock_unit
from episodes._readers.tables.table import Table

Timed = tuple[Table, str | None]
"""A table, and the name of its clock."""


def side_by_side(tables: Sequence[Timed], options: ReadOptions) -> Log:
    """Their other columns must differ in name. The clock is called after that of the first."""
    share_unit(tables, options)
    logs = [to_log(table, replace(options, clock=clock)) for table, clock in tables]
    return replace(
        logs[0],
        channels=tuple(channel for log in logs for channel in log.channels),
        records=sum(log.records for log in logs),
        skipped=tuple(dict.fromkeys(each for log in logs for each in log.skipped)),
        notes=tuple(dict.fromkeys(note for log in logs for note in log.notes)),
    )


def share_unit(tables: Sequence[Timed], options: ReadOptions) -> None:
    """Clocks that state no unit get that of the longest, as a slow one alone would mislead."""
    unstated = [
        (table, at)
        for table, clock in sorted(tables, key=lambda timed: -timed[0].rows)
        for at, column in enumerate(table.columns)
        if column.name == clock and column.is_number
        if not (column.unit or unit_in(column.name) or wall_clock_unit(column.values))
    ]
    if len(unstated) > 1 and not options.time_unit:
        longest, at = unstated[0]
        unit = guess_unit(longest.columns[at], longest)
        for table, at in unstated:
            table.columns[at] = replace(table.columns[at], unit=unit)
