"""Decoding many ROS messages at once.

The type is walked once for the whole batch, with one read position per message, so each field costs
a few array operations. Messages of one type may differ in the lengths of strings and arrays.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Array, Bools, Ints
from episodes._readers.limits import MAX_NAMED_ARRAY_LENGTH
from episodes._readers.ros.containers.payloads import Payloads
from episodes._readers.ros.decoding.columns import (
    LONG_STRING,
    MAX_ELEMENTS,
    MAX_STRING_BYTES,
    Column,
    Columns,
    FieldNames,
    FieldPath,
    Scope,
    names_of,
)
from episodes._readers.ros.decoding.encapsulation import HEADER_BYTES, PADDING_BYTES, WIRES, Wire
from episodes._readers.ros.decoding.strings import distinct_strings
from episodes._readers.ros.definitions.schema import NUMBERS, SEQUENCE, Field, Schema

SLACK_BYTES = 8 * MAX_NAMED_ARRAY_LENGTH
"""Spare bytes after the last message let any read begin at any byte of any message."""
_LONGEST_WALK = 2048
"""An array of more variable-size elements is stepped through faster one message at a time."""


def decode_in_bulk(schema: Schema, payloads: Payloads, scope: Scope) -> list[tuple[Ints, Columns]]:
    """The messages that fit the schema exactly, as indices and columns for each variant of CDR."""
    groups: list[tuple[Ints, Columns]] = []
    waiting = np.arange(len(payloads))
    for header, wire in _wires(schema, payloads):
        indices = waiting
        while len(indices):
            walk = _Walk(schema, wire, payloads.take(indices), scope)
            fits = walk.run(header)
            if fits.all():
                groups.append((indices, walk.finish()))
                waiting = waiting[:0] if indices is waiting else np.setdiff1d(waiting, indices)
                break
            # What the others put into the columns is garbage, so start again without them.
            indices = indices[fits]
        if not len(waiting):
            break
    return groups


def _wires(schema: Schema, payloads: Payloads) -> Iterator[tuple[bytes, Wire]]:
    """That of the first message is nearly always that of all."""
    if not schema.cdr:
        yield b"", Wire()
        return
    first = payloads[0][:2]
    yield from ((first, wire) for wire in WIRES.get(first, ()))
    for header in sorted({payload[:2] for payload in payloads} - {first}):
        yield from ((header, wire) for wire in WIRES.get(header, ()))


@dataclass
class _Cursor:
    """Some messages of the batch: where each lies in the buffer, and how far it has been read."""

    rows: Ints
    starts: Ints
    sizes: Ints
    offsets: Ints

    def where(self, chosen: Bools) -> "_Cursor":
        return _Cursor(
            self.rows[chosen], self.starts[chosen], self.sizes[chosen], self.offsets[chosen]
        )


class _Walk:
    """A path of None means that the field is stepped over, not read."""

    def __init__(self, schema: Schema, wire: Wire, payloads: Payloads, scope: Scope) -> None:
        self.schema, self.wire, self.scope = schema, wire, scope
        self.buffer, self.starts, self.sizes = payloads.buffer, payloads.starts, payloads.sizes
        self.last_byte = int((self.starts + self.sizes).max())
        if len(self.buffer) < self.last_byte + SLACK_BYTES:
            self.buffer += bytes(SLACK_BYTES)
        self.fits = np.ones(len(payloads), bool)
        self.columns = Columns()
        self.enclosing = 1
        self.strings: dict[FieldNames, list[tuple[FieldPath, Ints, Ints]]] = defaultdict(list)
        """By field, where the strings of each of its array elements start, and their lengths."""

    def run(self, header: bytes) -> Bools:
        """Which messages begin with `header` and fit."""
        starts = self.starts
        cursor = _Cursor(np.arange(len(starts)), starts, self.sizes, np.zeros_like(starts))
        if self.schema.cdr:
            self.fits = self._peek(cursor, ">u2")[:, 0] == int.from_bytes(header, "big")
            cursor.starts, cursor.sizes = starts + HEADER_BYTES, self.sizes - HEADER_BYTES
        with self._sized(cursor, self.wire.sized_root):
            self._struct(cursor, self.schema.root, ())
        spare = cursor.sizes - cursor.offsets
        return self.fits & (spare >= 0) & (spare <= PADDING_BYTES * self.schema.cdr)

    def finish(self) -> Columns:
        """Read the strings. All the elements of a field share one set of categories."""
        for parts in self.strings.values():
            paths, starts, lengths = zip(*parts, strict=True)
            codes, texts = distinct_strings(
                self.buffer, np.concatenate(starts), np.concatenate(lengths)
            )
            first = 0
            for path, own in zip(paths, starts, strict=True):
                rows = self.columns.values[path].rows
                self.columns.values[path] = Column(rows, codes[first : first + len(own)], texts)
                first += len(own)
        return self.columns

    def _value(self, cursor: _Cursor, kind: str, path: FieldPath | None) -> None:
        if kind in NUMBERS:
            self._keep(path, Column(cursor.rows, self._number(cursor, kind)))
        elif kind == "string":
            self._string(cursor, path)
        elif not self.wire.sized_structs:
            self._struct(cursor, kind, path)
        else:
            with self._sized(cursor, True):
                self._struct(cursor, kind, path)

    def _struct(self, cursor: _Cursor, kind: str, path: FieldPath | None) -> None:
        if kind in ("time", "duration"):
            self._time(cursor, kind, path)
            return
        for field in self.schema.types[kind]:
            below = None if path is None else (*path, field.name)
            if field.length is None:
                self._value(cursor, field.type, below)
            else:
                with self._sized(cursor, self.wire.sized_arrays and field.type not in NUMBERS):
                    self._array(cursor, field, below)
        if self.schema.cdr and not self.schema.types[kind]:
            cursor.offsets = cursor.offsets + 1  # CDR gives an empty type one byte.

    @contextmanager
    def _sized(self, cursor: _Cursor, has_size: bool) -> Iterator[None]:
        """What is read inside must fill the size that comes before it, but for padding."""
        if not has_size:
            yield
            return
        size = self._length(cursor)
        end = cursor.offsets + size
        yield
        self._rejecting(
            cursor, end, (cursor.offsets > end) | (cursor.offsets < end - PADDING_BYTES)
        )
        cursor.offsets = np.where(self.fits[cursor.rows], end, cursor.offsets)

    def _keep(self, path: FieldPath | None, column: Column) -> None:
        if path is not None:
            self.columns.values[path] = column

    def _peek(self, cursor: _Cursor, dtype: str, count: int = 1) -> Array:
        """`count` values for each message, without moving on."""
        strides = (1, np.dtype(dtype).itemsize)
        at_each_byte: Array = np.ndarray(
            (self.last_byte + 1, count), dtype, self.buffer, 0, strides
        )
        addresses = np.minimum(cursor.starts + cursor.offsets, self.last_byte)
        return at_each_byte[:, 0][addresses][:, None] if count == 1 else at_each_byte[addresses]

    def _aligned(self, offsets: Ints, size: int) -> Ints:
        size = min(size, self.wire.alignment)
        return (offsets + (size - 1)) & -size if size > 1 else offsets

    def _numbers(self, cursor: _Cursor, kind: str, count: int) -> Array:
        if kind == "bool":
            return self._peek(cursor, "u1", count) != 0
        values = self._peek(cursor, self.wire.order + NUMBERS[kind], count)
        return values.astype(NUMBERS[kind], copy=False)

    def _number(self, cursor: _Cursor, kind: str) -> Array:
        size = np.dtype(NUMBERS[kind]).itemsize
        cursor.offsets = self._aligned(cursor.offsets, size)
        values = self._numbers(cursor, kind, 1)[:, 0]
        cursor.offsets = cursor.offsets + size
        return values

    def _length(self, cursor: _Cursor) -> Ints:
        lengths = self._number(cursor, "uint32").astype(np.int64)
        return self._rejecting(cursor, lengths, lengths > cursor.sizes - cursor.offsets)

    def _rejecting(self, cursor: _Cursor, lengths: Ints, wrong: Bools) -> Ints:
        self.fits[cursor.rows[wrong]] = False
        return np.where(self.fits[cursor.rows], lengths, 0)

    def _time(self, cursor: _Cursor, kind: str, path: FieldPath | None) -> None:
        cdr = self.schema.cdr
        seconds = self._number(cursor, "uint32" if kind == "time" and not cdr else "int32")
        nanoseconds = self._number(cursor, "uint32" if kind == "time" or cdr else "int32")
        total = seconds.astype(np.int64) * SECOND + nanoseconds
        if kind == "duration":
            self._keep(path, Column(cursor.rows, total / SECOND))
        elif path is not None:
            self.columns.stamps[path] = Column(cursor.rows, total)

    def _string(self, cursor: _Cursor, path: FieldPath | None) -> None:
        sizes = self._length(cursor)
        if path is not None:
            lengths = np.maximum(sizes - self.schema.cdr, 0)
            if lengths.max() > MAX_STRING_BYTES:
                self.columns.unread[names_of(path)] = LONG_STRING
            else:
                self._keep(path, Column(cursor.rows, lengths))  # Until `finish`.
                starts = cursor.starts + cursor.offsets
                self.strings[names_of(path)].append((path, starts, lengths))
        cursor.offsets = cursor.offsets + sizes

    def _array(self, cursor: _Cursor, field: Field, path: FieldPath | None) -> None:
        if field.length == SEQUENCE:
            lengths = self._length(cursor)
        else:
            lengths = np.full(len(cursor.rows), field.length)
        if path is not None:
            self.columns.lengths[path] = Column(cursor.rows, lengths)
            names = names_of(path)
            longest, numbers = int(lengths.max()), field.type in NUMBERS
            if reason := self.scope.why_too_long(longest, self.enclosing, numbers=numbers):
                self.columns.unread[names] = reason
            if not self.scope.reads(names, too_long=bool(reason)):
                path = None
        if field.type in NUMBERS:
            self._number_array(cursor, field.type, lengths, path)
        elif path is None and self._has_fixed_size(field.type):
            self._step_over(cursor, field.type, lengths)
        else:
            longest = _LONGEST_WALK if path is None else MAX_ELEMENTS
            lengths = self._rejecting(cursor, lengths, lengths > longest)
            self._elements(cursor, field.type, lengths, path)

    def _number_array(
        self, cursor: _Cursor, kind: str, lengths: Ints, path: FieldPath | None
    ) -> None:
        size = np.dtype(NUMBERS[kind]).itemsize
        cursor.offsets = np.where(lengths > 0, self._aligned(cursor.offsets, size), cursor.offsets)
        if path is not None:
            table = self._numbers(cursor, kind, min(int(lengths.max()), self.scope.longest))
            rows, shortest = cursor.rows, int(lengths.min())
            for index, values in enumerate(table.T):
                if index < shortest:
                    self._keep((*path, index), Column(rows, values.copy()))
                else:
                    present = lengths > index
                    self._keep((*path, index), Column(rows[present], values[present]))
        cursor.offsets = cursor.offsets + lengths * size

    def _elements(self, cursor: _Cursor, kind: str, lengths: Ints, path: FieldPath | None) -> None:
        shortest, longest, enclosing = int(lengths.min()), int(lengths.max()), self.enclosing
        self.enclosing *= longest
        for index in range(longest):
            below = None if path is None else (*path, index)
            if index < shortest:
                self._value(cursor, kind, below)
            else:
                present = lengths > index
                some = cursor.where(present)
                self._value(some, kind, below)
                cursor.offsets[present] = some.offsets
        self.enclosing = enclosing

    def _step_over(self, cursor: _Cursor, kind: str, lengths: Ints) -> None:
        """The first element settles the alignment, so all the others are as long as the second."""
        start = cursor.offsets
        self._value(cursor, kind, None)
        second = cursor.offsets
        self._value(cursor, kind, None)
        end = second + (lengths - 1) * (cursor.offsets - second)
        cursor.offsets = np.clip(np.where(lengths > 0, end, start), 0, self.last_byte + 1)

    def _has_fixed_size(self, kind: str) -> bool:
        fields = self.schema.types.get(kind, ())
        if self.wire.sized_arrays:  # The sizes that XCDR2 states are to be checked.
            return False
        return kind != "string" and all(
            field.length != SEQUENCE and self._has_fixed_size(field.type) for field in fields
        )
