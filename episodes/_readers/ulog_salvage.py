"""Cutting the damage out of a ULog file.

pyulog trusts each message's length, so one wrong length can cost it the rest of the file. Here a
length is checked against the message's format, and reading resumes at the next sound messages.
"""

import re
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyulog import ULog

_FILE_HEADER_BYTES = 16
_HEADER = struct.Struct("<HB")
_DATA, _SUBSCRIPTION = b"DA"
_RESUMPTION = re.compile(rb"(?=..[DASF])", re.DOTALL)
_MESSAGES_TO_RESUME = 3
_APPENDED_FLAG = _FILE_HEADER_BYTES + _HEADER.size + 8


@dataclass(frozen=True)
class Salvage:
    content: bytes
    """The file header and the sound messages."""
    places: int
    """Damaged stretches that sound messages follow."""
    skipped_bytes: int
    """In those stretches."""
    tail_bytes: int
    """After the last sound message."""


def salvage(data: bytes, formats: Mapping[str, Any]) -> Salvage:
    """`formats` are pyulog's, from the file's definitions."""
    framing = _Framing(data, formats)
    kept = bytearray()
    start, at, places, skipped = 0, _FILE_HEADER_BYTES, 0, 0
    while True:
        while end := framing.sound_end(at):
            at = end
        kept += data[start:at]
        resumptions = (match.start() for match in _RESUMPTION.finditer(data, at + 1))
        start = next(filter(framing.resumes_at, resumptions), 0)
        if not start:
            break
        places, skipped, at = places + 1, skipped + start - at, start
    if kept[_FILE_HEADER_BYTES + 2 :][:1] == b"B" and len(kept) > _APPENDED_FLAG:
        kept[_APPENDED_FLAG] &= ~1  # The offsets of appended data no longer hold.
    return Salvage(bytes(kept), places, skipped, len(data) - at)


def ends_within_message(data: Any) -> bool:
    at, end = _FILE_HEADER_BYTES, len(data)
    while at + _HEADER.size <= end:
        at += _HEADER.size + _HEADER.unpack_from(data, at)[0]
    return at != end


class _Framing:
    def __init__(self, data: bytes, formats: Mapping[str, Any]) -> None:
        self._data, self._formats = data, formats
        self._sizes: dict[bytes, range] = {}
        """The sizes that a data message may have, by the id of its subscription."""

    def sound_end(self, at: int) -> int | None:
        """Where the message ends, if its length can be trusted."""
        end, is_proven = self._message(at)
        if end is None or is_proven:
            return end
        return end if end + _HEADER.size > len(self._data) or self._message(end)[0] else None

    def resumes_at(self, at: int) -> bool:
        for count in range(_MESSAGES_TO_RESUME):
            end, is_proven = self._message(at)
            if end is None or (end == len(self._data) and not (count or is_proven)):
                return False
            if end == len(self._data):
                break
            at = end
        return True

    def _message(self, at: int) -> tuple[int | None, bool]:
        """The end of a plausible message, and whether its content proves its length."""
        if at + _HEADER.size > len(self._data):
            return None, False
        size, kind = _HEADER.unpack_from(self._data, at)
        body = at + _HEADER.size
        if not size or body + size > len(self._data) or not ord("A") <= kind <= ord("Z"):
            return None, False
        if kind == _DATA:
            fits = size in self._sizes.get(self._data[body : body + 2], ())
            return body + size if fits else None, True
        if kind == _SUBSCRIPTION:
            name = self._data[body + 3 : body + size].decode(errors="replace")
            if name not in self._formats:
                return None, False
            least, most = self._size_of(name)
            self._sizes[self._data[body + 1 : body + 3]] = range(2 + least, 2 + most + 1)
        return body + size, kind == _SUBSCRIPTION

    def _size_of(self, name: str) -> tuple[int, int]:
        """Without and with the padding at its end, which a logger may leave off."""
        if name not in self._formats:
            try:
                return (ULog.get_field_size(name),) * 2
            except KeyError:
                return 0, 0
        least = most = 0
        for kind, count, field in self._formats[name].fields:
            inner_least, inner_most = self._size_of(kind)
            most += max(1, count) * inner_most
            if not field.startswith("_padding"):
                least = most - inner_most + inner_least
        return least, most
