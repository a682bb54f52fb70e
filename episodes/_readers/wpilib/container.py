"""The records of a data log, and the entries that they belong to.

WPILib's own reader is a native library with wheels for few platforms and Python versions, and it
stops without a word at damage.
"""

import re
from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

_FILE_HEADER = 12
_START, _FINISH, _SET_METADATA = range(3)
_HEADER_ENDS = [
    (
        2 + (bits & 3),
        3 + (bits & 3) + (bits >> 2 & 3),
        4 + (bits & 3) + (bits >> 2 & 3) + (bits >> 4),
    )
    for bits in range(128)
]
"""Where the entry id, the size and the stamp end, for each first byte of a record."""
_SIZES = {"boolean": 1, "float": 4, "double": 8, "int64": 8, "int": 8}
_RECORDS_TO_RESUME = 3
_HOUR = 3600 * 10**6
_POSSIBLE_START = re.compile(rb"[\x10-\x7f]")


class Entry(NamedTuple):
    name: str
    type: str


CONTROL = Entry("", "control")
"""Stands for the records that open and close entries."""


@dataclass
class Index:
    """For each record: its number in `entries`, its microseconds, and offsets in the file."""

    header: bytes
    entries: dict[Entry, int] = field(default_factory=lambda: {CONTROL: 0})
    owners: "array[int]" = field(default_factory=lambda: array("q"))
    stamps: "array[int]" = field(default_factory=lambda: array("q"))
    starts: "array[int]" = field(default_factory=lambda: array("q"))
    payloads: "array[int]" = field(default_factory=lambda: array("q"))
    stops: "array[int]" = field(default_factory=lambda: array("q"))
    gaps: list[tuple[int, int]] = field(default_factory=list)
    """Ranges of bytes that held no whole record."""


_Open = dict[int, tuple[int, int | None]]
"""By entry id: its number in `Index.entries`, and the size of its payloads if that is fixed."""


def index_records(content: bytes) -> Index:
    at = _FILE_HEADER + int.from_bytes(content[8:_FILE_HEADER], "little")
    index = Index(content[:at])
    opened: _Open = {0: (0, None)}
    while at < len(content):
        record = _record(content, at, opened)
        if record is None:
            latest = index.stamps[-1] if index.stamps else 0
            index.gaps.append((at, at := _resume(content, at + 1, opened, latest)))
            continue
        index.starts.append(at)
        entry, stamp, payload, at = record
        index.owners.append(opened[entry][0])
        index.stamps.append(stamp)
        index.payloads.append(payload)
        index.stops.append(at)
        if not entry and content[payload] == _START:
            name, kind, _ = strings(content[payload + 5 : at])
            number = index.entries.setdefault(Entry(name or "/", kind), len(index.entries))
            if new := int.from_bytes(content[payload + 1 : payload + 5], "little"):
                opened[new] = number, _SIZES.get(kind)
    return index


def restamped(record: bytes, microseconds: int) -> bytes:
    _, size_end, stamp_end = _HEADER_ENDS[record[0]]
    stamp = microseconds.to_bytes(8, "little")
    return bytes([record[0] | 0x70]) + record[1:size_end] + stamp + record[stamp_end:]


def strings(payload: bytes) -> list[str]:
    """Strings that each follow their 32-bit length; none if they do not fill the payload."""
    found, at = [], 0
    while at < len(payload):
        stop = at + 4 + int.from_bytes(payload[at : at + 4], "little")
        found.append(payload[at + 4 : stop].decode(errors="replace"))
        at = stop
    return found if at == len(payload) else []


def _record(content: bytes, at: int, opened: _Open) -> tuple[int, int, int, int] | None:
    """The entry id, stamp, and start and end of the payload; None if no record begins here."""
    if content[at] > 127:
        return None
    id_end, size_end, stamp_end = _HEADER_ENDS[content[at]]
    entry = int.from_bytes(content[at + 1 : at + id_end], "little")
    size = int.from_bytes(content[at + id_end : at + size_end], "little")
    start = at + stamp_end
    if start + size > len(content):
        return None
    if entry:
        if entry not in opened or opened[entry][1] not in (size, None):
            return None
    elif not _is_control(content[start : start + size]):
        return None
    stamp = int.from_bytes(
        content[at + size_end : start], "little", signed=stamp_end - size_end == 8
    )
    return entry, stamp, start, start + size


def _is_control(payload: bytes) -> bool:
    texts = {_START: 3, _FINISH: 0, _SET_METADATA: 1}
    return len(payload) >= 5 and len(strings(payload[5:])) == texts.get(payload[0])


def _resume(content: bytes, after: int, opened: _Open, latest: int) -> int:
    """Records have no marker, so look for several in a row that are stamped near the latest."""
    for match in _POSSIBLE_START.finditer(content, after):
        at = match.start()
        for _ in range(_RECORDS_TO_RESUME):
            record = _record(content, at, opened) if at < len(content) else None
            if record is None or abs(record[1] - latest) > _HOUR:
                break
            if not record[0]:  # A control record is proof enough, and may open an entry.
                return match.start()
            at = record[3]
        else:
            return match.start()
    return len(content)
