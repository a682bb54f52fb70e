"""Leaving out columns that are not selected, before the table's clock and shape are known."""

from collections.abc import Sequence

from episodes._log import Skipped
from episodes._readers.clock_names import likeness
from episodes._readers.limits import MAX_CHANNELS, check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, wants_topic
from episodes._readers.tables.clock import PANDAS_INDEX
from episodes._readers.tables.key_column import is_key_name, may_be_long
from episodes._readers.tables.keyed import is_names_column
from episodes._readers.tables.table import Table


def needed_fields(names: Sequence[str], options: ReadOptions) -> set[str]:
    """The stored columns that hold something selected, or that may give the table its shape."""
    if may_be_long(names):
        return set(names)
    clock = (options.clock or "").casefold()
    keys = [options.key, *(options.key or "").split(",")]

    def is_needed(name: str) -> bool:
        is_clock = likeness(name) or name == "header" or clock.startswith(name.casefold())
        is_key = is_key_name(name) or name in keys or is_names_column(name)
        return bool(is_clock or is_key or wants_topic(name, options))

    return {*names[:1], PANDAS_INDEX, *filter(is_needed, names)}


def fields_within_limit(names: Sequence[str], table: Table) -> set[str]:
    """All, unless there are too many: then those that are needed, and the rest are skipped."""
    if len(names) <= MAX_CHANNELS:
        return set(names)
    needed = needed_fields(names, table.options)
    check_channels(sum(name in needed for name in names), table.source)
    table.skipped += [Skipped(name, NOT_SELECTED) for name in names if name not in needed]
    return needed


def make_room(table: Table) -> None:
    """The same for the columns that arrays and records unfold into, as they are added.

    Under a selection the table may first grow to twice the limit, so that this is seldom done.
    """
    is_selective = bool(table.options.include or table.options.exclude)
    if len(table.columns) > MAX_CHANNELS * (1 + is_selective):
        needed = fields_within_limit([column.name for column in table.columns], table)
        table.columns[:] = [column for column in table.columns if column.name in needed]
