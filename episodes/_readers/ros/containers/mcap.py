"""MCAP files, of any profile."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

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

MAGIC = b"\x89MCAP0\r\n"

_HEADER, _FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = range(1, 7)
_STATISTICS = 11
_RECORD = struct.Struct("<BQ")
_MESSAGE_START = struct.Struct("<HIqq")
_FOOTER_RECORD = struct.Struct("<BQQQI8s")
_MALFORMED = (struct.error, ValueError)


def messages(path: Path, survey: Survey) -> Iterator[Message]:
    with path.open("rb") as file:
        yield from _File(path, file, survey).messages()


def time_span(path: Path) -> tuple[int, int] | None:
    """The first and last receive times, if the file's summary has them."""
    with path.open("rb") as file:
        reader = _File(path, file, Survey())
        reader.read_summary()
        return reader.span


class _Fields:
    """Reads one record's fields in order."""

    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def take(self, length: int) -> bytes:
        self.at += length
        if self.at > len(self.data):
            raise ValueError("runs past the end of its record")
        return self.data[self.at - length : self.at]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def blob(self) -> bytes:
        return self.take(self.number(4))

    def text(self) -> str:
        return text_of(self.blob())

    def mapping(self) -> dict[str, str]:
        entries, found = _Fields(self.blob()), {}
        while entries.at < len(entries.data):
            key = entries.text()
            found[key] = entries.text()
        return found


class _File:
    def __init__(self, path: Path, file: BinaryIO, survey: Survey) -> None:
        self.path, self.file, self.survey = path, file, survey
        self.size = path.stat().st_size
        self.schemas: dict[int, tuple[str, str, bytes]] = {}
        self.connections: dict[int, Connection] = {}
        self.span: tuple[int, int] | None = None

    def messages(self) -> Iterator[Message]:
        self.read_summary()
        offset = self.file.seek(len(MAGIC))
        try:
            while True:
                op, length = _RECORD.unpack(self.file.read(_RECORD.size))
                if op == _FOOTER and offset + _FOOTER_RECORD.size >= self.size:
                    return
                yield from self._record(op, length, offset)
                offset = self.file.seek(offset + _RECORD.size + length)
        except _MALFORMED as error:
            raise DamageError(f"is cut off or damaged at {place(self.path, offset)}") from error

    def read_summary(self) -> None:
        """The summary repeats the channels, which outlives damage to the chunk that had them."""
        with suppress(*_MALFORMED):
            self.file.seek(max(self.size - _FOOTER_RECORD.size, 0))
            op, _, start, _, _, magic = _FOOTER_RECORD.unpack(self.file.read())
            if op != _FOOTER or magic != MAGIC or not 0 < start < self.size:
                return
            self.file.seek(start)
            while self.file.tell() < self.size - _FOOTER_RECORD.size:
                op, length = _RECORD.unpack(self.file.read(_RECORD.size))
                if not op or length > min(self.size - self.file.tell(), MAX_BLOCK_BYTES):
                    return
                data = self.file.read(length)
                if op == _STATISTICS:
                    count, first, last = struct.unpack_from("<Q18xqq", data)
                    self.survey.declare(count)
                    self.span = first, last
                self._declare(op, data)

    def _record(self, op: int, length: int, offset: int) -> Iterator[Message]:
        left = self.size - offset - _RECORD.size
        if op == _CHUNK:
            yield from self._chunk(self.file.read(min(length, left, MAX_BLOCK_BYTES)), offset)
        if not op or length > left:
            raise ValueError("not a record")
        if op == _MESSAGE:
            yield from self._records(_RECORD.pack(op, length) + self.file.read(length))
        elif op in (_HEADER, _SCHEMA, _CHANNEL):
            self._declare(op, self.file.read(length))

    def _chunk(self, record: bytes, offset: int) -> Iterator[Message]:
        fields = _Fields(record)
        size, checksum = struct.unpack("<16xQI", fields.take(28))
        compression, length = fields.text(), fields.number(8)
        packed = record[fields.at : fields.at + length]
        cut_off = len(packed) < length  # Its sizes may then be placeholders.
        data = unpack(packed, compression, None if cut_off else size)
        try:
            if checksum and not cut_off and zlib.crc32(data) != checksum:
                raise ValueError("wrong checksum")
            yield from self._records(data)
            whole = len(data) >= size
        except _MALFORMED:
            whole = False
        if not whole and self.file.tell() < self.size:
            self.survey.damage.append(f"has a damaged chunk at {place(self.path, offset)}")

    def _records(self, data: bytes) -> Iterator[Message]:
        at, size, connection = 0, len(data), self.connections.get
        while at < size:
            op, length = _RECORD.unpack_from(data, at)
            start = at + _RECORD.size
            at = start + length
            if at > size or not op:
                raise ValueError("not a record")
            if op == _MESSAGE and length >= _MESSAGE_START.size:
                channel, sequence, received, published = _MESSAGE_START.unpack_from(data, start)
                payload = data[start + _MESSAGE_START.size : at]
                yield connection(channel, UNDECLARED), received, payload, (sequence, published)
            else:
                self._declare(op, data[start:at])

    def _declare(self, op: int, data: bytes) -> None:
        fields = _Fields(data)
        if op == _HEADER:
            self.survey.profile = fields.text()
        elif op == _SCHEMA:
            number = fields.number(2)
            self.schemas[number] = fields.text(), fields.text(), fields.blob()
        elif op == _CHANNEL:
            number, schema_number = fields.number(2), fields.number(2)
            known = self.connections.get(number)
            if known and (known.type or schema_number not in self.schemas):
                return
            name, schema_encoding, schema = self.schemas.get(schema_number, ("", "", b""))
            topic, encoding, details = fields.text(), fields.text(), fields.mapping()
            connection = Connection(topic, name, encoding, schema_encoding, schema, details)
            self.connections[number] = connection
            self.survey.connections.append(connection)
