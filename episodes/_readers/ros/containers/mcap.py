"""MCAP files, of any profile."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from episodes._arrays import Ints
from episodes._readers.limits import MAX_BLOCK_BYTES
from episodes._readers.ros.containers.compression import unpack
from episodes._readers.ros.containers.messages import (
    BLOCK_BYTES,
    Block,
    Connection,
    DamageError,
    Survey,
    owners_of,
    place,
    text_of,
)
from episodes._readers.ros.containers.payloads import Payloads, records_at

MAGIC = b"\x89MCAP0\r\n"

_HEADER, _FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = range(1, 7)
_STATISTICS = 11
_RECORD = struct.Struct("<BQ")
_LENGTH = struct.Struct("<xQ")
_MESSAGE_START = np.dtype(
    [("record", "V9"), ("channel", "<u2"), ("sequence", "<u4"), ("time", "<i8"), ("sent", "<i8")]
)
_UNCHUNKED = (_SCHEMA, _CHANNEL, _MESSAGE)
_FOOTER_RECORD = struct.Struct("<BQQQI8s")
_MALFORMED = (struct.error, ValueError)


def blocks(path: Path, survey: Survey) -> Iterator[Block]:
    with path.open("rb") as file:
        yield from _File(path, file, survey).blocks()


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

    def blocks(self) -> Iterator[Block]:
        self.read_summary()
        offset = self.file.seek(len(MAGIC))
        try:
            while True:
                op, length = _RECORD.unpack(self.file.read(_RECORD.size))
                if op == _FOOTER and offset + _FOOTER_RECORD.size >= self.size:
                    return
                if op == _MESSAGE and offset + _RECORD.size + length <= self.size:
                    block, end = self._unchunked(length, offset)
                    yield from block
                else:
                    yield from self._record(op, length, offset)
                    end = offset + _RECORD.size + length
                offset = self.file.seek(end)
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

    def _record(self, op: int, length: int, offset: int) -> Iterator[Block]:
        left = self.size - offset - _RECORD.size
        if op == _CHUNK:
            yield from self._chunk(self.file.read(min(length, left, MAX_BLOCK_BYTES)), offset)
        if not op or length > left:
            raise ValueError("not a record")
        if op in (_HEADER, _SCHEMA, _CHANNEL):
            self._declare(op, self.file.read(length))

    def _unchunked(self, length: int, offset: int) -> tuple[Iterator[Block], int]:
        """A run of messages that lie outside any chunk, and where it ends."""
        self.file.seek(offset)
        data = self.file.read(max(_RECORD.size + length, BLOCK_BYTES))
        edges = _edges(data)
        others = np.flatnonzero(~np.isin(np.frombuffer(data, np.uint8)[edges[:-1]], _UNCHUNKED))
        edges = edges[: others[0] + 1] if len(others) else edges
        return self._records(data, edges), offset + int(edges[-1])

    def _chunk(self, record: bytes, offset: int) -> Iterator[Block]:
        fields = _Fields(record)
        size, checksum = struct.unpack("<16xQI", fields.take(28))
        compression, length = fields.text(), fields.number(8)
        packed = record[fields.at : fields.at + length]
        cut_off = len(packed) < length  # Its sizes may then be placeholders.
        data = unpack(packed, compression, None if cut_off else size)
        try:
            if checksum and not cut_off and zlib.crc32(data) != checksum:
                raise ValueError("wrong checksum")
            edges = _edges(data)
            yield from self._records(data, edges)
            whole = int(edges[-1]) == len(data) >= size
        except _MALFORMED:
            whole = False
        if not whole and self.file.tell() < self.size:
            self.survey.damage.append(f"has a damaged chunk at {place(self.path, offset)}")

    def _records(self, data: bytes, edges: Ints) -> Iterator[Block]:
        """One block, which ends before any malformed record. An error then follows it."""
        starts, ends = edges[:-1], edges[1:]
        ops = np.frombuffer(data, np.uint8)[starts]
        is_message = (ops == _MESSAGE) & (ends - starts >= _MESSAGE_START.itemsize)
        fault = None
        for at in np.flatnonzero(~is_message).tolist():
            try:
                if not ops[at]:
                    raise ValueError("not a record")
                self._declare(ops[at], data[starts[at] + _RECORD.size : ends[at]])
            except _MALFORMED as error:
                fault, is_message[at:] = error, False
                break
        if is_message.any():
            starts, ends = starts[is_message], ends[is_message]
            found = records_at(data, starts, _MESSAGE_START)
            connections, owners = owners_of(found["channel"], self.connections)
            bodies = starts + _MESSAGE_START.itemsize
            payloads = Payloads(data, bodies, ends - bodies)
            yield Block(
                connections, owners, found["time"].copy(), payloads, found[["sequence", "sent"]]
            )
        if fault:
            raise fault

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


def _edges(data: bytes) -> Ints:
    """Where each whole record starts, and where the last of them ends."""
    edges, at, size, length_at = [], 0, len(data), _LENGTH.unpack_from
    head, last = _RECORD.size, size - _RECORD.size
    while at <= last:
        edges.append(at)
        at += head + length_at(data, at)[0]
    return np.array(edges if at > size else [*edges, at], np.int64)
