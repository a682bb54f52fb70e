"""The decoded fields of one topic, gathered over all its batches."""

from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.channels.keys import Keys
from episodes._readers.ros.channels.naming import Piece, pieces_of, take_turns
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
        self._lengths: dict[FieldNames, set[int]] = defaultdict(set)
        self._counts: Counter[FieldNames] = Counter()
        self._shared: bool | None = None

    def add(self, columns: Columns, rows: Ints) -> None:
        """`rows` number the batch's messages within the log."""
        if stamp := _own_stamp(columns):
            self.stamps.append(Column(rows[stamp.rows], stamp.values))
        self._note_unread(columns)
        keys = Keys(columns, len(rows))
        pieces = [*pieces_of(keys, self._sender(keys)), *self._length_pieces(columns)]
        # Channels that are sampled together go on sharing one array of rows.
        renumbered = {id(piece.column.rows): piece.column.rows for piece in pieces}
        renumbered = {key: rows[own] for key, own in renumbered.items()}
        for piece in pieces:
            if series := self._series_for(piece):
                column = piece.column
                own_rows = renumbered[id(column.rows)]
                series.parts.append(Column(own_rows, column.values, column.categories))

    def finish(self) -> dict[str, Series]:
        """Hand over the channels. An array that was too long once is left out throughout."""
        numbered = Counter(series.numbered for series in self.series.values() if series.numbered)
        for array, count in numbered.items():
            varies = len(self._lengths[array] - {0}) > 1
            if count > (MAX_VARYING_CHANNELS if varies else MAX_NUMBERED_CHANNELS):
                self.unread.setdefault(array, f"bulk data: a list of {count:,} unnamed values")
        found, self.series = self.series, {}
        return {
            name: series
            for name, series in found.items()
            if not self._is_unread(series.source) and self._is_telling(name, series, numbered)
        }

    def left_out(self) -> list[tuple[str, str]]:
        """The outermost fields that are not read, and why."""
        outermost = (field for field in self.unread if not self._is_unread(field[:-1]))
        return [(writable(".".join(field)), self.unread[field]) for field in outermost]

    def _is_telling(self, name: str, series: Series, numbered: Counter[FieldNames]) -> bool:
        """A length tells something if it varies, and the elements' names do not say the same."""
        if not (series.source[-1] == "" and name.endswith(".length")):
            return True
        array = series.source[:-1]
        return array in numbered and len(self._lengths[array]) > 1

    def _note_unread(self, columns: Columns) -> None:
        self.unread |= columns.unread
        for path in columns.stamps:
            if path not in _OWN_STAMPS and path[-2:] != ("header", "stamp"):
                self.unread[names_of(path)] = "a time stamp"
        for path, lengths in columns.lengths.items():
            self._lengths[names_of(path)].update(np.unique(lengths.values).tolist())

    def _sender(self, keys: Keys) -> Column | None:
        frames = None if self._shared is False else keys.frames(())
        if self._shared is None:
            self._shared = take_turns(frames)
        if not self._shared:
            return None
        keys.use_frames(())
        return frames

    def _length_pieces(self, columns: Columns) -> list[Piece]:
        return [
            Piece(".".join((*names_of(path), "length")), (*names_of(path), ""), lengths)
            for path, lengths in columns.lengths.items()
            if names_of(path) == path
        ]

    def _series_for(self, piece: Piece) -> Series | None:
        if reason := why_field_is_unread(piece.field):
            self.unread[piece.field] = reason
        if piece.name in self.unselected or self._is_unread(piece.field):
            return None
        if piece.name not in self.series:
            if not self._wanted(piece.name):
                self.unselected.add(piece.name)
                return None
            self.series[piece.name] = Series(piece.field, piece.numbered)
            self._counts[piece.field[:1]] += 1
            if self._counts[piece.field[:1]] > MAX_FIELD_CHANNELS:
                self.unread[piece.field[:1]] = f"has more than {MAX_FIELD_CHANNELS:,} channels"
        return self.series[piece.name]

    def _is_unread(self, field: FieldNames) -> bool:
        return any(field[:depth] in self.unread for depth in range(1, len(field) + 1))


def _own_stamp(columns: Columns) -> Column | None:
    """The message's stamp or, as in tf, that of its first element."""

    own = [path for path in _OWN_STAMPS if path in columns.stamps]
    paths = own or [
        path for path in columns.stamps if path[1:2] == (0,) and path[2:] in _OWN_STAMPS
    ]
    return columns.stamps[paths[0]] if paths else None
