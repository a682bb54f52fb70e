"""Protobuf messages, by the descriptors that an MCAP file embeds."""

from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.message import DecodeError

from episodes._arrays import SECOND
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NAMED_ARRAY_LENGTH
from episodes._readers.ros.containers.messages import text_of
from episodes._readers.ros.decoding.objects import Stamp, Unread
from episodes._readers.ros.definitions.schema import UndecodableError

_BYTES = Unread("bulk data: raw bytes")


class ProtobufParser:
    def __init__(self, name: str, descriptors: bytes) -> None:
        try:
            pool = _pool(descriptor_pb2.FileDescriptorSet.FromString(descriptors))
            self.message_class = message_factory.GetMessageClass(pool.FindMessageTypeByName(name))
        except Exception as error:  # Each of protobuf's implementations has errors of its own.
            raise UndecodableError(f"the log has no usable descriptor of {name:.200}") from error

    def __call__(self, payload: bytes) -> Any:
        return _plain(self.message(payload))

    def message(self, payload: bytes) -> Any:
        try:
            return self.message_class.FromString(payload)
        except DecodeError as error:
            raise ValueError(str(error)) from error


def _pool(descriptors: Any) -> Any:
    """Files must be added after those they import, and writers list them in any order."""
    pool = descriptor_pool.DescriptorPool()
    waiting = {file.name: file for file in descriptors.file}

    def add(name: str) -> None:
        if file := waiting.pop(name, None):
            for dependency in file.dependency:
                add(dependency)
            pool.Add(file)

    for name in list(waiting):
        add(name)
    return pool


def _plain(message: Any) -> Any:
    """Zeros are not stored, so every field is asked for, not only those that are present."""
    descriptor = message.DESCRIPTOR
    if descriptor.full_name == "google.protobuf.Timestamp":
        return Stamp(message.seconds * SECOND + message.nanos)
    if descriptor.full_name == "google.protobuf.Duration":
        return message.seconds + message.nanos / SECOND
    return {
        field.name: _field(getattr(message, field.name), field)
        for field in descriptor.fields
        if not field.has_presence or message.HasField(field.name)
    }


def _field(value: Any, field: Any) -> Any:
    if field.message_type and field.message_type.GetOptions().map_entry:
        of_values = field.message_type.fields_by_name["value"]
        return [{"key": str(key), "value": _single(value[key], of_values)} for key in sorted(value)]
    if field.has_presence or isinstance(value, int | float | str | bytes):
        return _single(value, field)
    longest = MAX_ARRAY_LENGTH if field.message_type else MAX_NAMED_ARRAY_LENGTH
    return [_single(each, field) for each in value[: longest + 1]]


def _single(value: Any, field: Any) -> Any:
    if field.message_type:
        return _plain(value)
    if field.enum_type:
        member = field.enum_type.values_by_number.get(value)
        return member.name if member else str(value)
    if isinstance(value, bytes):
        return _BYTES if field.type == field.TYPE_BYTES else text_of(value)
    return value
