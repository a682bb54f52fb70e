"""Sorting a batch's columns into the channels they belong to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.channels.keys import Keys, name_at
from episodes._readers.ros.decoding.columns import Column, FieldNames, FieldPath, names_of
from episodes._readers.ros.decoding.objects import writable

_MOST_SENDERS = 64
_FEWEST_TURNS = 4


class Piece(NamedTuple):
    """Some of one channel's values."""

    name: str
    """Below the topic, such as `position[elbow]`."""
    field: FieldNames
    column: Column
    numbered: FieldNames | None = None
    """The outermost array whose element it takes by position, for want of a name."""


class _Group(NamedTuple):
    """Messages in which the elements along a path have the same keys."""

    keys: tuple[str | None, ...]
    members: Ints | slice
    rows: Ints


def pieces_of(keys: Keys, sender: Column | None) -> Iterator[Piece]:
    """`sender` tells apart the sources that share a topic; each then gets channels of its own."""
    values = keys.columns.values
    found = {path: [keys.of_element(element) for element in _elements(path)] for path in values}
    groups: dict[tuple[object, ...], list[_Group]] = {}
    for path, column in values.items():
        if path in keys.used or (path[:-1] in keys.used and isinstance(path[-1], int)):
            continue
        by = found[path] if any(found[path]) else [*found[path], sender]
        shared = (id(column.rows), *map(id, by))
        if shared not in groups:
            groups[shared] = list(_grouped(column.rows, by))
        for group in groups[shared]:
            name, numbered = _name(path, group.keys)
            part = Column(group.rows, column.values[group.members], column.categories)
            yield Piece(name, names_of(path), part, numbered)


def take_turns(frames: Column | None) -> bool:
    """Whether several sensors or links share a topic, not one that now and then changes frame."""
    if frames is None or len(frames.categories or ()) > _MOST_SENDERS:
        return False
    turns = int(np.count_nonzero(np.diff(frames.values)))
    return turns >= max(_FEWEST_TURNS, len(frames.values) // 10, 2 * len(frames.categories or ()))


def _elements(path: FieldPath) -> list[FieldPath]:
    return [path[: at + 1] for at, step in enumerate(path) if isinstance(step, int)]


def _grouped(rows: Ints, by: list[Column | None], depth: int = 0) -> Iterator[_Group]:
    if depth == len(by):
        yield _Group((), slice(None), rows)
        return
    key = by[depth]
    codes = key.values[rows] if key else rows[:1]
    if len(codes) == 1 or (codes == codes[0]).all():
        name = name_at(key, codes[0]) if key else ""
        for group in _grouped(rows, by, depth + 1):
            yield group._replace(keys=(name or None, *group.keys))
        return
    order = np.argsort(codes, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        for group in _grouped(rows[members], by, depth):
            yield group._replace(members=members[group.members])


def _name(path: FieldPath, keys: tuple[str | None, ...]) -> tuple[str, FieldNames | None]:
    remaining = iter(keys)
    name, numbered = "", None
    for at, step in enumerate(path):
        if isinstance(step, str):
            name += f".{step}" if at else step
        elif key := next(remaining):
            name += f"[{key}]"
        else:
            name += f"[{step}]"
            numbered = numbered or names_of(path[:at])
    return writable(name + "".join(f"[{sender}]" for sender in remaining if sender)), numbered
