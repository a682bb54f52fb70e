"""Decoding many ROS messages at once.

The type is walked once for the whole batch, with one read position per message, so each field costs
a few array operations. Messages of one type may differ in the lengths of strings and arrays.
"""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import compress

import numpy as np

from episodes._arrays import SECOND, Array, Bools, Ints
from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._readers.ros.containers.messages import text_of
from episodes._readers.ros.decoding.columns import (
    LONG_STRING,
    MAX_STRING_BYTES,
    Column,
    Columns,
    FieldNames,
    FieldPath,
    names_of,
    why_too_long,
)
from episodes._readers.ros.definitions.schema import NUMBERS, SEQUENCE, Field, Schema

_LITTLE_ENDIAN_CDR = 1
_CDR_PREFIX_BYTES = 4
_CDR_PADDING_BYTES = 3
_LONGEST_WALK = 2048
"""An array of more variable-size elements is stepped through faster one message at a time."""


def decode_in_bulk(
    schema: Schema, payloads: list[bytes], ignored: Collection[FieldNames] = ()
) -> tuple[Ints, Columns]:
    """The indices and columns of the messages that are little-endian and fit the schema exactly."""
    indices = np.arange(len(payloads))
    while payloads:
        walk = _Walk(schema, payloads, ignored)
        fits = walk.run()
        if fits.all():
            return indices, walk.columns
        # What the others put into the columns is garbage, so start again without them.
        indices, payloads = indices[fits], list(compress(payloads, fits))
    return indices, Columns()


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

    def __init__(
        self, schema: Schema, payloads: list[bytes], ignored: Collection[FieldNames]
    ) -> None:
        self.schema, self.ignored = schema, ignored
        self.sizes = np.fromiter(map(len, payloads), np.int64, len(payloads))
        # The slack lets any read begin at any byte of any message.
        self.buffer = b"".join([*payloads, bytes(max(8 * MAX_ARRAY_LENGTH, MAX_STRING_BYTES))])
        self.last_byte = int(self.sizes.sum())
        self.fits = np.ones(len(payloads), bool)
        self.columns = Columns()
        self.enclosing = 1

    def run(self) -> Bools:
        starts = np.cumsum(self.sizes) - self.sizes
        cursor = _Cursor(np.arange(len(starts)), starts, self.sizes, np.zeros_like(starts))
        if self.schema.cdr:
            self.fits = self._peek(cursor, ">u2")[:, 0] == _LITTLE_ENDIAN_CDR
            cursor.starts, cursor.sizes = starts + _CDR_PREFIX_BYTES, self.sizes - _CDR_PREFIX_BYTES
        self._value(cursor, self.schema.root, ())
        spare = cursor.sizes - cursor.offsets
        return self.fits & (spare >= 0) & (spare <= _CDR_PADDING_BYTES * self.schema.cdr)

    def _value(self, cursor: _Cursor, kind: str, path: FieldPath | None) -> None:
        if kind in NUMBERS:
            self._keep(path, Column(cursor.rows, self._number(cursor, kind)))
        elif kind == "string":
            self._string(cursor, path)
        elif kind in ("time", "duration"):
            self._time(cursor, kind, path)
        else:
            for field in self.schema.types[kind]:
                below = None if path is None else (*path, field.name)
                if field.length is None:
                    self._value(cursor, field.type, below)
                else:
                    self._array(cursor, field, below)
            if self.schema.cdr and not self.schema.types[kind]:
                cursor.offsets = cursor.offsets + 1  # CDR gives an empty type one byte.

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
        return (offsets + (size - 1)) & -size if self.schema.cdr else offsets

    def _numbers(self, cursor: _Cursor, kind: str, count: int) -> Array:
        if kind == "bool":
            return self._peek(cursor, "u1", count) != 0
        return self._peek(cursor, "<" + NUMBERS[kind], count)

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
                self._keep(path, self._strings(cursor, lengths))
        cursor.offsets = cursor.offsets + sizes

    def _strings(self, cursor: _Cursor, lengths: Ints) -> Column:
        if (lengths == lengths[0]).all():
            letters = self._peek(cursor, "u1", int(lengths[0]))
            if (letters == letters[0]).all():
                only = text_of(letters[0].tobytes())
                return Column(cursor.rows, np.zeros(len(lengths), np.int32), (only,))
        starts = cursor.starts + cursor.offsets
        seen: dict[bytes, int] = {}
        codes = [
            seen.setdefault(self.buffer[start:stop], len(seen))
            for start, stop in zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
        ]
        return Column(cursor.rows, np.array(codes, np.int32), tuple(map(text_of, seen)))

    def _array(self, cursor: _Cursor, field: Field, path: FieldPath | None) -> None:
        if field.length == SEQUENCE:
            lengths = self._length(cursor)
        else:
            lengths = np.full(len(cursor.rows), field.length)
        if path is not None:
            self.columns.lengths[path] = Column(cursor.rows, lengths)
            if reason := why_too_long(int(lengths.max()), self.enclosing):
                self.columns.unread[names_of(path)] = reason
            if reason or names_of(path) in self.ignored:
                path = None
        if field.type in NUMBERS:
            self._number_array(cursor, field.type, lengths, path)
        elif path is None and self._has_fixed_size(field.type):
            self._step_over(cursor, field.type, lengths)
        else:
            lengths = self._rejecting(cursor, lengths, lengths > _LONGEST_WALK)
            self._elements(cursor, field.type, lengths, path)

    def _number_array(
        self, cursor: _Cursor, kind: str, lengths: Ints, path: FieldPath | None
    ) -> None:
        size = np.dtype(NUMBERS[kind]).itemsize
        cursor.offsets = np.where(lengths > 0, self._aligned(cursor.offsets, size), cursor.offsets)
        if path is not None:
            table = self._numbers(cursor, kind, int(lengths.max()))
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
        return kind != "string" and all(
            field.length != SEQUENCE and self._has_fixed_size(field.type) for field in fields
        )
