"""Long tables, in which a column says what each row is about."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from episodes._arrays import Ints, Times
from episodes._log import Skipped
from episodes._readers.clock_names import words_of
from episodes._readers.limits import check_channels
from episodes._readers.tables.cells import column_from_cells
from episodes._readers.tables.table import Column, Table, categorical

_KEY_WORDS = {"name", "key", "channel", "signal", "variable", "topic", "tag", "field", "parameter"}
_KEY_WORDS |= {"sensor", "metric", "series", "entry", "param", "var", "item", "id", "joint"}
_KEY_WORDS |= {"robot", "agent", "vehicle", "device", "source"}
_EVENT_WORDS = {"event", "name", "state", "action", "label", "behavior", "behaviour", "key", "tag"}
_VALUE_WORDS = {"value", "val", "data", "reading", "wert", "valeur", "valor"}
_MOST_COLUMNS = 8
_ROWS_JUDGED = 100_000


def may_be_long(names: Sequence[str]) -> bool:
    """Whether channels may be named in the cells, so that no column can be left unread."""
    return len(names) <= 3 or (len(names) <= _MOST_COLUMNS and any(map(_is_value_name, names)))


def is_key_name(name: str) -> bool:
    return not _KEY_WORDS.isdisjoint(words_of(name)[-1:])


def find_key(columns: list[Column], stamps: Times) -> Column | None:
    """The column that names a channel, a joint or a robot in each row, if there is one."""
    has_value = len(columns) <= _MOST_COLUMNS and any(_is_value_name(c.name) for c in columns)
    for column in sorted(columns, key=lambda column: not is_key_name(column.name)):
        named = is_key_name(column.name)
        if len(columns) < 2 or not (column.categories or (named and column.is_number)):
            continue
        if column.categories and named and has_value and not _is_value_name(column.name):
            return column
        # Events follow one another too, but they are a channel and not the names of channels.
        is_event = not _EVENT_WORDS.isdisjoint(words_of(column.name))
        may_drift = (named or has_value) and not is_event
        if (named or len(columns) == 2) and _takes_turns(column, stamps, may_drift):
            return column
    return None


def split_by_key(table: Table, key: Column) -> Iterator[tuple[Ints, list[Column]]]:
    """The rows of each key with their columns, named `key` for a lone value, else `x[key]`."""
    table.columns.remove(key)
    if key.categories is None:
        ids, codes = np.unique(key.values, return_inverse=True)
        key = categorical(key.name, codes, [f"{number:.15g}" for number in ids.tolist()])
    names = key.categories or ()
    check_channels(len(names), table.source)
    order = np.argsort(key.values, kind="stable")
    groups = np.split(order, np.searchsorted(key.values[order], np.arange(len(names))))[1:]
    if unnamed := table.rows - sum(map(len, groups)):
        table.notes.append(f"rows with nothing in {key.name} left out: {unnamed:,}")
    values = [column for column in table.columns if _is_value_name(column.name)]
    lone = values[0] if len(values) == 1 else table.columns[0] if len(table.columns) == 1 else None
    shared = []
    for column in [column for column in table.columns if column is not lone]:
        if (lone or column.categories) and _follows_key(column, groups):
            table.columns.remove(column)
            table.skipped.append(Skipped(column.name, f"the same for each {key.name}"))
        elif lone or (column.categories and not _differs_between_keys(column, key)):
            table.columns.remove(column)
            shared.append(column)
    check_channels(len(names) * len(table.columns), table.source)
    for name, rows in zip(names, groups, strict=True):
        named = ((c, name if c is lone else f"{c.name}[{name}]") for c in table.columns)
        yield rows, [_part(column, rows, own, table) for column, own in named]
    if shared:
        yield np.arange(table.rows), shared


def _is_value_name(name: str) -> bool:
    words = words_of(name)
    return len(words) == 1 and words[0] in _VALUE_WORDS


def _takes_turns(column: Column, stamps: Times, may_drift: bool) -> bool:
    """A few keys come once at each stamp or, where their stamps may drift apart, in turn."""
    keys, stamps = column.values[:_ROWS_JUDGED], stamps[:_ROWS_JUDGED]
    if not 1 < len(np.unique(keys)) <= len(keys) // 3:
        return False
    order = np.lexsort((keys, stamps))
    same_stamp = stamps[order][1:] == stamps[order][:-1]
    same_key = keys[order][1:] == keys[order][:-1]
    if same_stamp.mean() > 0.3:
        return bool((same_stamp & same_key).mean() < 0.02)
    return may_drift and column.categories is not None and bool(same_key.mean() < 0.4)


def _follows_key(column: Column, groups: Sequence[Ints]) -> bool:
    """As a column of units does."""
    return all(len(np.unique(column.values[rows])) == 1 for rows in groups)


def _differs_between_keys(column: Column, key: Column) -> bool:
    """A label stays while the keys take turns; a state of each robot changes with them."""
    turns = key.values[1:] != key.values[:-1]
    return bool((column.values[1:] != column.values[:-1])[turns].mean() > 0.2)


def _part(column: Column, rows: Ints, name: str, table: Table) -> Column:
    """One key may have numbers where another has words, so each is read anew."""
    if column.cells is not None:
        return column_from_cells(name, column.cells.take(rows), table)
    if column.categories is not None:
        cells = pa.array([*column.categories, ""])
        return column_from_cells(name, cells.take(column.values[rows] % len(cells)), table)
    return replace(column, name=name, values=column.values[rows])
