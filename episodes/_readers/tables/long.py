"""Long tables: the rows of each source, named by the key column, become channels of their own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from episodes._arrays import Ints, Times
from episodes._log import Skipped
from episodes._readers.limits import check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, THE_KEY, wants_topic
from episodes._readers.tables.arrow import columns_from_cells
from episodes._readers.tables.interleaving import Interleaving
from episodes._readers.tables.key_column import Key
from episodes._readers.tables.table import Column, Group, Table, is_value_name

_MAX_EXTRA_CHANGES = 1.2


class Split(NamedTuple):
    sources: list[Group]
    shared: Group | None = None
    """Columns that run through the rows of all sources, such as a label."""


def split_by_key(table: Table, key: Key, stamps: Times, options: ReadOptions) -> Split:
    """A lone value is named `source`, its elements `source[0]`, and any other column `x[source]`.

    Unless the key is evident, a column that only one source fills keeps its plain name.
    """
    sources = key.sources()
    names = sources.categories or ()
    order = np.argsort(sources.values, kind="stable")
    groups = np.split(order, np.searchsorted(sources.values[order], np.arange(len(names))))[1:]
    if unnamed := table.rows - sum(map(len, groups)):
        table.notes.append(f"rows with nothing in {key.name} left out: {unnamed:,}")
    table.skipped += [Skipped(column.name, THE_KEY) for column in key.columns]
    columns = [column for column in table.columns if column not in key.columns]
    lone = _lone_value(columns, table)
    turns = Interleaving(sources.values, stamps)
    own: list[list[Column]] = [[] for _ in names]
    shared, made = [], 0
    has_source = ~sources.missing()
    for column in columns:
        filled = np.unique(sources.values[~column.missing() & has_source]).tolist()
        is_lone = column.name.partition("[")[0] == lone
        if not filled:
            table.skipped.append(Skipped(column.name, "no values"))
        elif not is_lone and (lone or column.categories) and _follows_key(column, groups):
            table.skipped.append(Skipped(column.name, f"the same for each {key.name}"))
        elif not is_lone and len(filled) > 1 and _is_shared(column, turns, key, lone, groups):
            shared.append(replace(column, values=column.values[has_source]))
        else:
            for source in filled:
                name = _name(column, names[source], lone, len(filled) > 1 or key.is_evident)
                if wants_topic(name, options):
                    check_channels(made := made + 1, table.source)
                    own[source] += _parts(column, groups[source], name, table)
                else:
                    table.skipped.append(Skipped(name, NOT_SELECTED))
    rest = (np.flatnonzero(has_source), shared) if shared else None
    return Split(list(zip(groups, own, strict=True)), rest)


def _name(column: Column, source: str, lone: str, needs_source: bool) -> str:
    if column.name.partition("[")[0] == lone:
        return source + column.name.removeprefix(lone)
    return f"{column.name}[{source}]" if needs_source else column.name


def _lone_value(columns: list[Column], table: Table) -> str:
    """The name of the one column, or array, that holds the values of all sources; or nothing."""
    values = {c.name.partition("[")[0] for c in columns if is_value_name(c.name)}
    is_all = len(columns) == 1 and all(left.reason != NOT_SELECTED for left in table.skipped)
    if is_all and "[" not in columns[0].name:
        return columns[0].name
    return values.pop() if len(values) == 1 else ""


def _follows_key(column: Column, groups: Sequence[Ints]) -> bool:
    """As a column of units does."""
    return all(len(np.unique(column.values[rows])) == 1 for rows in groups)


def _is_shared(
    column: Column, turns: Interleaving, key: Key, lone: str, groups: Sequence[Ints]
) -> bool:
    """A label stays while the sources take turns; a state of each robot changes with them."""
    if column.categories:
        return _runs_through(column, turns.ordered, groups)
    if lone:
        return not turns.jumps_between_sources(column)
    is_discrete = column.values.dtype.kind != "f"
    return not key.is_evident and is_discrete and _runs_through(column, turns.ordered, groups)


def _runs_through(column: Column, ordered: Ints, groups: Sequence[Ints]) -> bool:
    """Whether it changes no more often from row to row than within a single source."""

    def changes(rows: Ints) -> int:
        values = column.values[rows]
        return int(np.count_nonzero(values[1:] != values[:-1]))

    return changes(ordered) <= _MAX_EXTRA_CHANGES * max(map(changes, groups))


def _parts(column: Column, rows: Ints, name: str, table: Table) -> list[Column]:
    """One source may have numbers where another has words or arrays, so each is read anew."""
    part = replace(column, name=name, values=column.values[rows])
    if column.cells is not None:
        return columns_from_cells(name, column.cells.take(rows), table)
    return [part] if column.categories is None else columns_from_cells(name, part.as_cells(), table)
