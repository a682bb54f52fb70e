"""The decoded fields of one topic, gathered over all its batches."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from episodes._arrays import Ints
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NAMED_ARRAY_LENGTH
from episodes._readers.ros.channels.keys import Keys
from episodes._readers.ros.channels.naming import Piece, pieces_of
from episodes._readers.ros.channels.passing_over import why_field_is_unread
from episodes._readers.ros.channels.series import Series
from episodes._readers.ros.decoding.columns import Column, Columns, FieldNames, FieldPath, names_of
from episodes._readers.ros.decoding.objects import writable

MAX_FIELD_CHANNELS = 8192
"""From one top-level field. More come only of names that never recur, such as identifiers."""
MAX_NUMBERED_CHANNELS = 1024
"""From one array whose elements have no names."""
MAX_VARYING_CHANNELS = 64
"""From such an array if its length varies: it is a list of things, and position means little."""

_MAX_SPARE_KEYS = 16
_LONGEST = MAX_NAMED_ARRAY_LENGTH + 1
_OWN_STAMPS: tuple[FieldPath, ...] = (("header", "stamp"), ("stamp",), ("timestamp",))


class Fields:
    def __init__(self, wanted: Callable[[str], bool]) -> None:
        self.series: dict[str, Series] = {}
        self.unread: dict[FieldNames, str] = {}
        """Fields left out, with all that lies below them, and why."""
        self.unselected: set[str] = set()
        self.stamps: list[Column] = []
        """When each message says it was made."""
        self._wanted = wanted
        self._lengths: dict[FieldNames, Series] = {}
        self._lengths_seen: dict[FieldNames, set[int]] = defaultdict(set)
        self._numbered: dict[FieldNames, int] = {}
        """Arrays whose elements have no names, and how many channels each gives."""
        self._counts: Counter[FieldNames] = Counter()
        self._ids: dict[FieldNames, bool] = {}
        self._spare_keys = 0

    def add(self, columns: Columns, rows: Ints) -> None:
        """`rows` number the batch's messages within the log."""
        self.unread |= columns.unread
        self._add_stamps(columns, rows)
        self._add_lengths(columns, rows)
        pieces = pieces_of(Keys(columns, len(rows), self._ids))
        # Channels that are sampled together go on sharing one array of rows.
        distinct = {id(piece.column.rows): piece.column.rows for piece in pieces}
        renumbered = {key: rows[own] for key, own in distinct.items()}
        for piece in pieces:
            if series := self._series_for(piece):
                column = piece.column
                series.parts.append(
                    Column(renumbered[id(column.rows)], column.values, column.categories)
                )

    def finish(self) -> dict[str, Series]:
        """Hand over the channels. An array that was too long once is left out throughout."""
        lengths = {
            _length_name(array): series
            for array, series in self._lengths.items()
            if array in self._numbered
            and len(self._lengths_seen[array]) > 1
            and not self._is_unread(array)
        }
        for array, count in self._numbered.items():
            varies = len(self._lengths_seen[array] - {0}) > 1
            is_asked_for = MAX_ARRAY_LENGTH < count == max(self._lengths_seen[array], default=0)
            most = MAX_VARYING_CHANNELS if varies else MAX_NUMBERED_CHANNELS
            if count > most and not is_asked_for:
                self.unread.setdefault(array, f"bulk data: a list of {count:,} unnamed values")
        found, self.series = self.series, {}
        return {name: s for name, s in found.items() if not self._is_unread(s.source)} | lengths

    def left_out(self) -> list[tuple[str, str]]:
        """The outermost fields that are not read, and why."""
        outermost = (field for field in self.unread if not self._is_unread(field[:-1]))
        return [(writable(".".join(field)), self.unread[field]) for field in outermost]

    def _add_stamps(self, columns: Columns, rows: Ints) -> None:
        """A message's time is its own stamp or, as in tf, that of its first element."""
        own = [path for path in _OWN_STAMPS if path in columns.stamps]
        for path in columns.stamps:
            if path[1:2] == (0,) and path[2:] in _OWN_STAMPS:
                own.append(path)
            if path not in _OWN_STAMPS and path[-2:] != ("header", "stamp"):
                self.unread[names_of(path)] = "a time stamp"
        if own:
            stamps = columns.stamps[own[0]]
            self.stamps.append(replace(stamps, rows=rows[stamps.rows]))

    def _add_lengths(self, columns: Columns, rows: Ints) -> None:
        for path, lengths in columns.lengths.items():
            array = names_of(path)
            if array == path:
                self._lengths_seen[array].update(
                    np.flatnonzero(np.bincount(np.minimum(lengths.values, _LONGEST))).tolist()
                )
                if self._wanted(_length_name(array)):
                    series = self._lengths.setdefault(array, Series(array))
                    series.parts.append(replace(lengths, rows=rows[lengths.rows]))

    def _series_for(self, piece: Piece) -> Series | None:
        if reason := why_field_is_unread(piece.field):
            self.unread[piece.field] = reason
        if piece.name in self.unselected or self._is_unread(piece.field):
            return None
        if piece.name not in self.series:
            wanted = self._wanted(piece.name) or self._keeps_as_key(piece)
            if piece.numbered:
                self._numbered[piece.numbered] = self._numbered.get(piece.numbered, 0) + wanted
            if not wanted:
                self.unselected.add(piece.name)
                return None
            self.series[piece.name] = Series(piece.field, is_keyed=piece.is_keyed)
            self._counts[piece.field[:1]] += 1
            if self._counts[piece.field[:1]] > MAX_FIELD_CHANNELS:
                self.unread[piece.field[:1]] = f"has more than {MAX_FIELD_CHANNELS:,} channels"
        return self.series[piece.name]

    def _keeps_as_key(self, piece: Piece) -> bool:
        """A field that is not selected may still be needed to tell the topic's sources apart."""
        may_name = "[" not in piece.name and piece.column.values.dtype.kind in "iu"
        self._spare_keys += may_name
        return may_name and self._spare_keys <= _MAX_SPARE_KEYS

    def _is_unread(self, field: FieldNames) -> bool:
        return any(field[:depth] in self.unread for depth in range(1, len(field) + 1))


def _length_name(array: FieldNames) -> str:
    return writable(".".join((*array, "length")))
