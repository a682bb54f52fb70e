"""Choosing how a connection's messages are decoded."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.containers.messages import UNDECLARED, Connection
from episodes._readers.ros.containers.payloads import Payloads
from episodes._readers.ros.decoding.bulk import decode_in_bulk
from episodes._readers.ros.decoding.columns import Columns, Decoder, Scope
from episodes._readers.ros.decoding.encapsulation import why_unsupported
from episodes._readers.ros.decoding.enums import name_enums
from episodes._readers.ros.decoding.objects import decode_each
from episodes._readers.ros.definitions.library import Library
from episodes._readers.ros.definitions.schema import Schema, UndecodableError

_Groups = list[tuple[Ints, Columns]]
_SAMPLE = 16


def decoder_for(connection: Connection, library: Library) -> Decoder:
    if connection.encoding in ("ros1", "cdr"):
        return _RosDecoder(connection.type, list(library.schemas(connection)))
    if connection.encoding == "json":
        return partial(decode_each, json.loads)
    if connection.encoding == "protobuf":
        from episodes._readers.ros.decoding.protobuf import ProtobufParser

        return partial(decode_each, ProtobufParser(connection.type, connection.schema))
    if connection is UNDECLARED:
        raise UndecodableError("the record that names this topic is lost")
    raise UndecodableError(f"messages encoded as {connection.encoding!r:.40} are not supported")


class _RosDecoder:
    """Decodes by the version of a type that fits the most messages.

    A few messages can fit two versions, as where a newer field lies in an older one's padding. So
    the choice is made on a whole batch, and made again whenever a later batch does not fit.
    """

    def __init__(self, kind: str, versions: list[Schema]) -> None:
        self.kind, self.versions = kind, versions
        self.chosen: Schema | None = None
        self.parsers: dict[int, Callable[[bytes], Any]] = {}

    def __call__(self, payloads: Payloads, scope: Scope) -> _Groups:
        best: _Groups = []
        schema = self.chosen
        for version in sorted(self.versions, key=lambda version: version is not self.chosen):
            groups = self._decode(version, payloads, scope)
            if _count(groups) > _count(best) or _adds_only_zeros(best, groups):
                schema, best = version, groups
            if schema is self.chosen and _count(best) == len(payloads):
                break
        if schema is None:
            raise UndecodableError(self._why_none_fits(payloads[0]))
        self.chosen = schema
        for _, columns in best:
            name_enums(schema, columns)
        return best

    def _decode(self, schema: Schema, payloads: Payloads, scope: Scope) -> _Groups:
        """In bulk where possible; rosbags has the last word on each message that is left."""
        groups = decode_in_bulk(schema, payloads, scope)
        if _count(groups) == len(payloads) or _has_empty_parts(schema):
            return groups
        from episodes._readers.ros.decoding.general import GeneralParser

        if id(schema) not in self.parsers:
            self.parsers[id(schema)] = GeneralParser(schema, scope.whole)
        parse = self.parsers[id(schema)]
        rest = np.delete(np.arange(len(payloads)), [i for own, _ in groups for i in own.tolist()])
        left = payloads.take(rest)
        # One at a time is slow, so a wrong version is given up early.
        if not decode_each(parse, left.take(slice(None, None, len(left) // _SAMPLE + 1)), scope):
            return groups
        return groups + [(rest[own], found) for own, found in decode_each(parse, left, scope)]

    def _why_none_fits(self, payload: bytes) -> str:
        schema = self.versions[0]
        if schema.cdr and (cause := why_unsupported(payload)):
            return cause
        if schema.types[schema.root]:
            cause = f"its messages do not fit the definition of {self.kind:.200}"
        else:
            cause = f"the log's definition of {self.kind:.200} is empty"
        return f"{cause}; give the right .msg file with --definitions DIR"


def _count(groups: _Groups) -> int:
    return sum(len(indices) for indices, _ in groups)


def _adds_only_zeros(newer: _Groups, older: _Groups) -> bool:
    """Whether both fit alike, and all that the newer version reads besides could be padding."""
    if not len(newer) == len(older) == 1 or _count(newer) != _count(older):
        return False
    more, fewer = newer[0][1].values, older[0][1].values
    extra = [column for path, column in more.items() if path not in fewer]
    is_blank = all(column.categories is None and not column.values.any() for column in extra)
    return fewer.keys() < more.keys() and is_blank


def _has_empty_parts(schema: Schema) -> bool:
    """rosbags would count out billions of elements that take no bytes, given one bad length."""
    empty_type = not schema.cdr and not all(schema.types.values())
    return empty_type or any(f.length == 0 for fields in schema.types.values() for f in fields)
