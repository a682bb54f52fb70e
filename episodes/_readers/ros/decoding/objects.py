"""Decoding one message at a time: from plain Python values to columns."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from episodes._arrays import SECOND, Ints
from episodes._readers.limits import MAX_NESTING
from episodes._readers.ros.containers.payloads import Payloads
from episodes._readers.ros.decoding.columns import (
    LONG_STRING,
    MAX_STRING_BYTES,
    Column,
    Columns,
    FieldNames,
    FieldPath,
    Scope,
    names_of,
)

_STAMP_FIELDS = (("sec", "nsec"), ("sec", "nanosec"), ("secs", "nsecs"), ("seconds", "nanos"))
_INT64 = range(-(2**63), 2**63)
_Found = dict[FieldPath, tuple[list[int], list[Any]]]


class Stamp(NamedTuple):
    nanoseconds: int


class Unread(NamedTuple):
    reason: str


def decode_each(
    parse: Callable[[bytes], Any], payloads: Payloads, scope: Scope
) -> list[tuple[Ints, Columns]]:
    """`parse` gives dicts, lists, numbers, strings, Stamps and Unreads, or raises ValueError."""
    gatherer = _Gatherer(scope)
    indices: list[int] = []
    for index, payload in enumerate(payloads):
        try:
            message = parse(payload)
        except (ValueError, RecursionError):
            continue
        gatherer.add(len(indices), (), message if isinstance(message, dict) else {"data": message})
        indices.append(index)
    return [(np.array(indices), gatherer.columns())] if indices else []


class _Gatherer:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.values: _Found = defaultdict(lambda: ([], []))
        self.stamps: _Found = defaultdict(lambda: ([], []))
        self.lengths: _Found = defaultdict(lambda: ([], []))
        self.unread: dict[FieldNames, str] = {}

    def add(self, row: int, path: FieldPath, value: Any, enclosing: int = 1) -> None:
        if isinstance(value, dict) and path and len(value) == 2:
            value = _as_stamp(value)
        if len(path) > 2 * MAX_NESTING:
            self.unread[names_of(path)[:1]] = f"nested more than {MAX_NESTING} levels deep"
        elif isinstance(value, dict):
            for name, each in value.items():
                self.add(row, (*path, name), each, enclosing)
        elif isinstance(value, list):
            self._add_list(row, path, value, enclosing)
        elif isinstance(value, Stamp):
            _append(self.stamps[path], row, value.nanoseconds if value.nanoseconds in _INT64 else 0)
        elif isinstance(value, Unread):
            self.unread[names_of(path)] = value.reason
        elif isinstance(value, str) and len(value) > MAX_STRING_BYTES:
            self.unread[names_of(path)] = LONG_STRING
        elif value is not None:
            _append(self.values[path], row, value)

    def _add_list(self, row: int, path: FieldPath, items: list[Any], enclosing: int) -> None:
        _append(self.lengths[path], row, len(items))
        numbers = all(isinstance(item, int | float | None) for item in items[:1])
        if reason := self.scope.why_too_long(len(items), enclosing, numbers=numbers):
            self.unread[names_of(path)] = reason
        if self.scope.reads(names_of(path), too_long=bool(reason)):
            for index, each in enumerate(items):
                self.add(row, (*path, index), each, enclosing * len(items))

    def columns(self) -> Columns:
        values, stamps, lengths = (
            {path: _column(*lists) for path, lists in found.items()}
            for found in (self.values, self.stamps, self.lengths)
        )
        return Columns(values, stamps, lengths, self.unread)


def _append(lists: tuple[list[int], list[Any]], row: int, value: Any) -> None:
    lists[0].append(row)
    lists[1].append(value)


def _as_stamp(record: dict[str, Any]) -> Any:
    for seconds, nanoseconds in _STAMP_FIELDS:
        if isinstance(record.get(seconds), int) and isinstance(record.get(nanoseconds), int):
            return Stamp(record[seconds] * SECOND + record[nanoseconds])
    return record


def _column(rows: list[int], values: list[Any]) -> Column:
    if not any(isinstance(value, str) for value in values):
        numbers = np.array(values)
        if numbers.dtype != object:  # Integers too large for any type are names, not amounts.
            return Column(np.array(rows), numbers)
    seen: dict[str, int] = {}
    codes = [seen.setdefault(str(value), len(seen)) for value in values]
    return Column(np.array(rows), np.array(codes, np.int32), tuple(map(writable, seen)))


def writable(text: str) -> str:
    """JSON can spell half a surrogate pair, which no file or terminal accepts."""
    return text.encode(errors="replace").decode()
