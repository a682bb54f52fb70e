"""Choosing how a connection's messages are decoded."""

import json
from collections.abc import Callable, Collection
from functools import cached_property, partial
from typing import Any

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.containers.messages import UNDECLARED, Connection
from episodes._readers.ros.decoding.bulk import decode_in_bulk
from episodes._readers.ros.decoding.columns import Columns, Decoder, FieldNames
from episodes._readers.ros.decoding.objects import decode_each
from episodes._readers.ros.definitions.library import Library
from episodes._readers.ros.definitions.schema import Schema, UndecodableError

_SAMPLE = 16


def decoder_for(connection: Connection, library: Library, payloads: list[bytes]) -> Decoder:
    """`payloads` are the first messages, which tell the versions of a type apart."""
    if connection.encoding in ("ros1", "cdr"):
        return _best_fit(connection, library, payloads[:: len(payloads) // _SAMPLE + 1])
    if connection.encoding == "json":
        return partial(decode_each, json.loads)
    if connection.encoding == "protobuf":
        from episodes._readers.ros.decoding.protobuf import ProtobufParser

        return partial(decode_each, ProtobufParser(connection.type, connection.schema))
    if connection is UNDECLARED:
        raise UndecodableError("the record that names this topic is lost")
    raise UndecodableError(f"messages encoded as {connection.encoding!r:.40} are not supported")


class _RosDecoder:
    """In bulk where possible; rosbags has the last word on each message that is left."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema

    def __call__(
        self, payloads: list[bytes], ignored: Collection[FieldNames]
    ) -> list[tuple[Ints, Columns]]:
        indices, columns = decode_in_bulk(self.schema, payloads, ignored)
        groups = [(indices, columns)] if len(indices) else []
        if len(indices) < len(payloads) and not _has_empty_parts(self.schema):
            rest = np.setdiff1d(np.arange(len(payloads)), indices)
            found = decode_each(self._parse, [payloads[index] for index in rest], ignored)
            groups += [(rest[indices], columns) for indices, columns in found]
        return groups

    @cached_property
    def _parse(self) -> Callable[[bytes], Any]:
        from episodes._readers.ros.decoding.general import GeneralParser

        return GeneralParser(self.schema)


def _has_empty_parts(schema: Schema) -> bool:
    """rosbags would count out billions of elements that take no bytes, given one bad length."""
    empty_type = not schema.cdr and not all(schema.types.values())
    return empty_type or any(f.length == 0 for fields in schema.types.values() for f in fields)


def _best_fit(connection: Connection, library: Library, sample: list[bytes]) -> Decoder:
    fitted = []
    for schema in library.schemas(connection):
        decoder = _RosDecoder(schema)
        count = sum(len(indices) for indices, _ in decoder(sample, ()))
        if count == len(sample):
            return decoder
        fitted.append((count, decoder))
    count, best = max(fitted, key=lambda pair: pair[0])
    if count:
        return best
    if best.schema.types[best.schema.root]:
        cause = f"its messages do not fit the definition of {connection.type:.200}"
    else:
        cause = f"the log's definition of {connection.type:.200} is empty"
    raise UndecodableError(f"{cause}; give the right .msg file with --definitions DIR")
