"""ROS 1 bags, format 2.0."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from episodes._arrays import SECOND
from episodes._errors import InputError
from episodes._readers.limits import MAX_BLOCK_BYTES
from episodes._readers.ros.containers.compression import unpack
from episodes._readers.ros.containers.messages import (
    UNDECLARED,
    Connection,
    DamageError,
    Message,
    Survey,
    place,
    text_of,
)

MAGIC = b"#ROSBAG V2.0\n"

_Fields = dict[bytes, bytes]
_MESSAGE, _BAG_HEADER, _CHUNK, _CHUNK_INFO, _CONNECTION = (bytes([op]) for op in (2, 3, 5, 6, 7))
_MAX_HEADER_BYTES = 2**20
_UINT32 = struct.Struct("<I")
_MALFORMED = (struct.error, KeyError, ValueError)

# A message's header has three fields. The C++ recorder writes them in one order, Python tools in
# another; matching either whole is several times as fast as parsing it.
_CONN, _OP, _TIME = b"\x09\0\0\0conn=", b"\x04\0\0\0op=\x02", b"\x0d\0\0\0time="
_SIZE = _UINT32.pack(38)
_USUAL_HEADERS = (
    (struct.Struct("<13sI17sIII"), _SIZE + _CONN, _OP + _TIME),
    (struct.Struct("<21sI9sIII"), _SIZE + _OP + _CONN, _TIME),
)
_USUAL_BYTES = 46


def messages(path: Path, survey: Survey) -> Iterator[Message]:
    with path.open("rb") as file:
        yield from _Bag(path, file, survey).messages()


def time_span(path: Path) -> tuple[int, int] | None:
    """The first and last receive times from the index. Without one, the first stands for both."""
    with path.open("rb") as file, suppress(DamageError):
        bag = _Bag(path, file, Survey())
        if first := next(bag.messages(), None):
            return min(bag.chunk_times, default=first[1]), max(bag.chunk_times, default=first[1])
    return None


class _Bag:
    def __init__(self, path: Path, file: BinaryIO, survey: Survey) -> None:
        self.path, self.file, self.survey = path, file, survey
        self.size = path.stat().st_size
        self.connections: dict[int, Connection] = {}
        self.chunk_times: list[int] = []

    def messages(self) -> Iterator[Message]:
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

    def _next_record(self) -> Iterator[Message]:
        offset = self.file.tell()
        fields, length = self._read_header()
        if fields[b"op"] == _CHUNK:
            yield from self._chunk(fields, length, offset)
            return
        data = self._read(length)
        if fields[b"op"] == _BAG_HEADER and offset == len(MAGIC):
            self._begin(fields)
        elif message := self._interpret(fields, data):
            yield message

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

    def _chunk(self, fields: _Fields, length: int, offset: int) -> Iterator[Message]:
        compression, size = text_of(fields[b"compression"]), _number(fields[b"size"])
        if not length and compression == "none":
            return  # A chunk gets its length when it is closed. Its records follow regardless.
        left = self.size - self.file.tell()
        packed = self.file.read(min(length or left, left, MAX_BLOCK_BYTES))
        data = unpack(packed, compression, size or None)
        try:
            yield from self._records(data)
            whole = len(data) >= size
        except _MALFORMED:
            whole = False
        if not 0 < length <= left:
            raise DamageError("is cut off inside its last chunk")
        if not whole:
            self.survey.damage.append(f"has a damaged chunk at {place(self.path, offset)}")

    def _records(self, data: bytes) -> Iterator[Message]:
        at, size, connection = 0, len(data), self.connections.get
        while at < size:
            for layout, usual_start, usual_middle in _USUAL_HEADERS:
                while at + _USUAL_BYTES <= size:
                    start, conn, middle, seconds, nanoseconds, length = layout.unpack_from(data, at)
                    end = at + _USUAL_BYTES + length
                    if start != usual_start or middle != usual_middle or end > size:
                        break
                    time = seconds * SECOND + nanoseconds
                    yield connection(conn, UNDECLARED), time, data[at + _USUAL_BYTES : end], None
                    at = end
            if at < size:
                header, at = _sized(data, at)
                body, at = _sized(data, at)
                if message := self._interpret(_fields(header), body):
                    yield message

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
