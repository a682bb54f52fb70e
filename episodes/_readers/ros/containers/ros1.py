"""ROS 1 bags, format 2.0."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from episodes._arrays import SECOND, Ints
from episodes._errors import InputError
from episodes._readers.limits import MAX_BLOCK_BYTES
from episodes._readers.ros.containers.compression import unpack
from episodes._readers.ros.containers.messages import (
    UNDECLARED,
    Block,
    Connection,
    DamageError,
    Message,
    Survey,
    blocks_of,
    owners_of,
    place,
    text_of,
)
from episodes._readers.ros.containers.payloads import Payloads, records_at

MAGIC = b"#ROSBAG V2.0\n"

_Fields = dict[bytes, bytes]
_MESSAGE, _BAG_HEADER, _CHUNK, _CHUNK_INFO, _CONNECTION = (bytes([op]) for op in (2, 3, 5, 6, 7))
_INDEX_DATA = bytes([4])
_INDEX_ENTRY = np.dtype([("time", "V8"), ("offset", "<u4")])
_MAX_HEADER_BYTES = 2**20
_UINT32 = struct.Struct("<I")
_MALFORMED = (struct.error, KeyError, ValueError)

# A message's header has three fields. The C++ recorder writes them in one order, Python tools in
# another; matching either whole is several times as fast as parsing it.
_CONN, _OP, _TIME = b"\x09\0\0\0conn=", b"\x04\0\0\0op=\x02", b"\x0d\0\0\0time="
_USUAL_HEADER_BYTES = 38
_SIZE = _UINT32.pack(_USUAL_HEADER_BYTES)
_LAST_FIELDS = [("seconds", "<u4"), ("nanoseconds", "<u4"), ("length", "<u4")]
_CONN_FIRST = np.dtype([("start", "S13"), ("conn", "<u4"), ("middle", "S17"), *_LAST_FIELDS])
_OP_FIRST = np.dtype([("start", "S21"), ("conn", "<u4"), ("middle", "S9"), *_LAST_FIELDS])
_USUAL_HEADERS = (
    (_CONN_FIRST, _SIZE + _CONN, _OP + _TIME),
    (_OP_FIRST, _SIZE + _OP + _CONN, _TIME),
)
_USUAL_LENGTHS = struct.Struct("<I38xI")
_LENGTHS = np.dtype([("header", "<u4"), ("fields", "V38"), ("body", "<u4")])


def blocks(path: Path, survey: Survey) -> Iterator[Block]:
    with path.open("rb") as file:
        yield from _Bag(path, file, survey).blocks()


def time_span(path: Path) -> tuple[int, int] | None:
    """The first and last receive times from the index. Without one, the first stands for both."""
    with path.open("rb") as file, suppress(DamageError):
        bag = _Bag(path, file, Survey())
        if first := next(bag.blocks(), None):
            return min(bag.chunk_times, default=int(first.times[0])), max(
                bag.chunk_times, default=int(first.times[0])
            )
    return None


class _Bag:
    def __init__(self, path: Path, file: BinaryIO, survey: Survey) -> None:
        self.path, self.file, self.survey = path, file, survey
        self.size = path.stat().st_size
        self.connections: dict[int, Connection] = {}
        self.chunk_times: list[int] = []

    def blocks(self) -> Iterator[Block]:
        first_line = self.file.read(len(MAGIC))
        if first_line != MAGIC:
            found = text_of(first_line).strip("#\n")
            raise InputError(self.path, f"{found!r} is not ROSBAG V2.0; try `rosbag fix`")
        offset = self.file.tell()
        try:
            while offset < self.size:
                yield from self._next_record()
                offset = self.file.tell()
        except _MALFORMED as error:
            raise DamageError(f"is cut off or damaged at {place(self.path, offset)}") from error

    def _next_record(self) -> Iterator[Block]:
        offset = self.file.tell()
        fields, length = self._read_header()
        if fields[b"op"] == _CHUNK:
            yield from self._chunk(fields, length, offset)
            return
        data = self._read(length)
        if fields[b"op"] == _BAG_HEADER and offset == len(MAGIC):
            self._begin(fields)
        elif message := self._interpret(fields, data):
            yield from blocks_of([message])

    def _begin(self, header: _Fields) -> None:
        if b"NoEncryptor" not in header.get(b"encryptor", b"NoEncryptor"):
            raise InputError(self.path, "the bag is encrypted; use `rosbag decrypt` first")
        index, resume = _number(header.get(b"index_pos", b"")), self.file.tell()
        if not index:
            self.survey.damage.append("has no index, so its recording was not closed")
        elif index > self.size:
            self.survey.damage.append(f"holds {self.size / index:.0%} of its recorded length")
        else:
            self.file.seek(index)
            with suppress(*_MALFORMED):  # The pass through the whole file will report it.
                self._read_index()
            self.file.seek(resume)

    def _read_index(self) -> None:
        """The index repeats the connections, which outlives damage to the chunk that had them."""
        count = 0
        while self.file.tell() < self.size:
            fields, length = self._read_header()
            data = self._read(length)
            if fields[b"op"] == _CHUNK_INFO:
                count += sum(each for _, each in struct.iter_unpack("<II", data))
                self.chunk_times += (_time(fields[end]) for end in (b"start_time", b"end_time"))
            elif fields[b"op"] == _CONNECTION:
                self._interpret(fields, data)
        self.survey.declare(count)

    def _chunk(self, fields: _Fields, length: int, offset: int) -> Iterator[Block]:
        compression, size = text_of(fields[b"compression"]), _number(fields[b"size"])
        if not length and compression == "none":
            return  # A chunk gets its length when it is closed. Its records follow regardless.
        left = self.size - self.file.tell()
        packed = self.file.read(min(length or left, left, MAX_BLOCK_BYTES))
        data = unpack(packed, compression, size or None)
        try:
            edges = _edges(data, self._indexed_starts())
            yield from self._records(data, edges)
            whole = int(edges[-1]) == len(data) >= size
        except _MALFORMED:
            whole = False
        if not 0 < length <= left:
            raise DamageError("is cut off inside its last chunk")
        if not whole:
            self.survey.damage.append(f"has a damaged chunk at {place(self.path, offset)}")

    def _indexed_starts(self) -> Ints:
        """Where the messages of the chunk just read start, by the records that follow it."""
        entries, resume = [], self.file.tell()
        with suppress(*_MALFORMED):  # The next record is then read again, and reported.
            while (header := self._read_header())[0][b"op"] == _INDEX_DATA:
                entries.append(np.frombuffer(self._read(header[1]), _INDEX_ENTRY)["offset"])
                resume = self.file.tell()
        self.file.seek(resume)
        return np.sort(np.concatenate([np.empty(0, np.uint32), *entries])).astype(np.int64)

    def _records(self, data: bytes, edges: Ints) -> Iterator[Block]:
        """One block, which ends before any malformed record. An error then follows it."""
        starts, ends = edges[:-1], edges[1:]
        numbers, times = np.full(len(starts), -1), np.zeros(len(starts), np.int64)
        for layout, start, middle in _USUAL_HEADERS:
            if not len(starts) or not data.startswith(start, int(starts[-1])):
                continue
            found = records_at(data, starts, layout)
            fits = (found["start"] == start) & (found["middle"] == middle)
            numbers = np.where(fits, found["conn"], numbers)
            own = found["seconds"].astype(np.int64) * SECOND + found["nanoseconds"]
            times = np.where(fits, own, times)
        bodies, fault = starts + _USUAL_LENGTHS.size, None
        for at in np.flatnonzero(numbers < 0).tolist():
            try:
                header, end = _sized(data, int(starts[at]))
                fields, bodies[at] = _fields(header), end + _UINT32.size
                if message := self._interpret(fields, data[bodies[at] : ends[at]]):
                    numbers[at], times[at] = _number(fields[b"conn"][:4]), message[1]
            except _MALFORMED as error:
                fault, numbers[at:] = error, -1
                break
        if (kept := numbers >= 0).any():
            connections, owners = owners_of(numbers[kept], self.connections)
            payloads = Payloads(data, bodies, ends - bodies).take(kept)
            yield Block(connections, owners, times[kept], payloads)
        if fault:
            raise fault

    def _interpret(self, fields: _Fields, data: bytes) -> Message | None:
        if fields[b"op"] == _MESSAGE:
            connection = self.connections.get(_number(fields[b"conn"]), UNDECLARED)
            return connection, _time(fields[b"time"]), data, None
        if fields[b"op"] == _CONNECTION and _number(fields[b"conn"]) not in self.connections:
            connection = _connection(text_of(fields[b"topic"]), _fields(data))
            self.connections[_number(fields[b"conn"])] = connection
            self.survey.connections.append(connection)
        return None

    def _read_header(self) -> tuple[_Fields, int]:
        """A record's fields, and the length of its data."""
        length = _number(self._read(4))
        if length > _MAX_HEADER_BYTES:
            raise ValueError("not a record's header")
        return _fields(self._read(length)), _number(self._read(4))

    def _read(self, length: int) -> bytes:
        if length > self.size - self.file.tell():
            raise ValueError("runs past the end of the file")
        return self.file.read(length)


def _edges(data: bytes, indexed: Ints) -> Ints:
    """Where each whole record starts, and where the last of them ends.

    The index spares stepping through them, if by their own lengths its messages fill the chunk.
    """
    if len(indexed) and not indexed[0] and indexed[-1] <= len(data) - _USUAL_LENGTHS.size:
        found = records_at(data, indexed, _LENGTHS)
        ends = indexed + _USUAL_LENGTHS.size + found["body"]
        if (found["header"] == _USUAL_HEADER_BYTES).all() and (
            ends == np.append(indexed[1:], len(data))
        ).all():
            return np.append(indexed, len(data))
    edges, at, size, lengths_at = [], 0, len(data), _USUAL_LENGTHS.unpack_from
    usual = _USUAL_LENGTHS.size
    last = size - usual
    while at <= last:
        edges.append(at)
        header, body = lengths_at(data, at)
        if header == _USUAL_HEADER_BYTES:
            at += usual + body
        else:
            at += 8 + header + _number(data[at + 4 + header : at + 8 + header])
    return np.array(edges if at > size else [*edges, at], np.int64)


def _connection(topic: str, fields: _Fields) -> Connection:
    schema = fields.pop(b"message_definition", b"")
    details = {text_of(key): text_of(value) for key, value in fields.items()}
    return Connection(topic, details.get("type", ""), "ros1", "ros1msg", schema, details)


def _fields(header: bytes) -> _Fields:
    fields, at = {}, 0
    while at < len(header):
        field, at = _sized(header, at)
        key, value = field.split(b"=", 1)
        fields[key] = value
    return fields


def _sized(data: bytes, at: int) -> tuple[bytes, int]:
    end = at + 4 + _UINT32.unpack_from(data, at)[0]
    if end > len(data):
        raise ValueError("runs past the end of its record")
    return data[at + 4 : end], end


def _time(raw: bytes) -> int:
    seconds, nanoseconds = struct.unpack("<II", raw)
    return int(seconds * SECOND + nanoseconds)


def _number(raw: bytes) -> int:
    return int.from_bytes(raw, "little")
