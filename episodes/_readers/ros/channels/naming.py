"""Sorting a batch's columns into the channels they belong to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.channels.keys import NO_KEY, Keys
from episodes._readers.ros.decoding.columns import Column, FieldNames, FieldPath, names_of
from episodes._readers.ros.decoding.objects import writable

_MAX_COMBINED = 2**31

_Subscripts = tuple[str | int, ...]
"""For each array along a path, its element's name, or its index for want of one."""


class Piece(NamedTuple):
    """Some of one channel's values."""

    name: str
    """Below the topic, such as `position[elbow]`."""
    field: FieldNames
    column: Column
    numbered: FieldNames | None
    """The outermost array whose element it takes by position, for want of a name."""
    is_keyed: bool
    """Whether it takes any element by name."""


class _Slot(NamedTuple):
    """One field at one position in its arrays, which may hold another element in each message."""

    place: int
    path: FieldPath
    column: Column
    keys: tuple[Ints | None, ...]


class _Group(NamedTuple):
    """The values of one element, among those of some slots laid end to end."""

    subscripts: _Subscripts
    members: Ints
    rows: Ints
    slot: int
    first: int
    """Its first slot, and its first value."""


def pieces_of(keys: Keys) -> list[Piece]:
    """In the order of the message's fields."""
    slots = [
        _Slot(place, path, column, tuple(map(keys.of_element, _elements(path))))
        for place, (path, column) in enumerate(keys.columns.values.items())
    ]
    found: list[tuple[int, int, Piece]] = []
    shuffled: dict[object, list[_Slot]] = defaultdict(list)
    for slot in slots:
        path, column = slot.path, slot.column
        if path in keys.used or (path[:-1] in keys.used and isinstance(path[-1], int)):
            continue
        if (subscripts := _constant_subscripts(slot, keys)) is not None:
            found.append((slot.place, 0, _piece(path, subscripts, column)))
        else:
            shape = tuple(step if isinstance(step, str) else None for step in path)
            shuffled[shape, id(column.categories), column.values.dtype].append(slot)
    groups: dict[object, list[_Group]] = {}
    for own in shuffled.values():
        # The fields of one element lie in the same messages, so they are grouped only once.
        alike = tuple((id(s.column.rows), *map(id, s.keys), *_indices(s.path)) for s in own)
        if alike not in groups:
            groups[alike] = list(_grouped(own, keys.names))
        values = np.concatenate([slot.column.values for slot in own])
        for group in groups[alike]:
            column = Column(group.rows, values[group.members], own[0].column.categories)
            piece = _piece(own[0].path, group.subscripts, column)
            found.append((own[group.slot].place, group.first, piece))
    return [piece for *_, piece in sorted(found, key=lambda each: each[:2])]


def _elements(path: FieldPath) -> list[FieldPath]:
    return [path[: at + 1] for at, step in enumerate(path) if isinstance(step, int)]


def _indices(path: FieldPath) -> list[int]:
    return [step for step in path if isinstance(step, int)]


def _constant_subscripts(slot: _Slot, keys: Keys) -> _Subscripts | None:
    """None unless the slot holds the same element in all its messages."""
    subscripts: list[str | int] = []
    for index, key in zip(_indices(slot.path), slot.keys, strict=True):
        number = NO_KEY if key is None else keys.only_number(key, slot.column.rows)
        if number is None:
            return None
        subscripts.append(index if number == NO_KEY else keys.names[number])
    return tuple(subscripts)


def _grouped(slots: Sequence[_Slot], names: Sequence[str]) -> Iterator[_Group]:
    """One sort for all the slots, however many elements pass through each."""
    rows = np.concatenate([slot.column.rows for slot in slots])
    levels = [_level(slots, depth, len(names)) for depth in range(len(slots[0].keys))]
    combined = np.zeros(len(rows), np.int64)
    for level in levels:
        combined = combined * (int(level.max()) + 1) + level
        if combined.max() > _MAX_COMBINED:
            combined = np.unique(combined, return_inverse=True)[1]
    order = np.argsort(combined * (int(rows.max()) + 1) + rows, kind="stable")
    starts = np.flatnonzero(np.diff(combined[order], prepend=-1))
    firsts = np.minimum.reduceat(order, starts)
    ends = np.cumsum([len(slot.column.rows) for slot in slots])
    for members, first in zip(np.split(order, starts[1:]), firsts.tolist(), strict=True):
        numbers = (int(level[first]) for level in levels)
        subscripts = tuple(names[n] if n < len(names) else n - len(names) for n in numbers)
        slot = int(ends.searchsorted(first, side="right"))
        yield _Group(subscripts, members, rows[members], slot, first)


def _level(slots: Sequence[_Slot], depth: int, names: int) -> Ints:
    """For each value, the number of its element's name; or `names` plus the element's index."""
    parts = []
    for slot in slots:
        key, rows = slot.keys[depth], slot.column.rows
        numbers = np.full(len(rows), NO_KEY) if key is None else key[rows]
        numbers[numbers == NO_KEY] = names + _indices(slot.path)[depth]
        parts.append(numbers)
    return np.concatenate(parts)


def _piece(path: FieldPath, subscripts: _Subscripts, column: Column) -> Piece:
    remaining = iter(subscripts)
    name, numbered = "", None
    for at, step in enumerate(path):
        if isinstance(step, str):
            name += f".{step}" if at else step
            continue
        subscript = next(remaining)
        name += f"[{subscript}]"
        if isinstance(subscript, int):
            numbered = numbered or names_of(path[:at])
    is_keyed = any(isinstance(subscript, str) for subscript in subscripts)
    return Piece(writable(name), names_of(path), column, numbered, is_keyed)
