"""The text of `.msg`, `.srv` and `.action` definitions, read as data.

Constants, defaults and bounds do not affect the layout and are passed over, so that no oddity in
them costs a topic.
"""

import re
from collections.abc import Iterator
from typing import Any

from episodes._readers.ros.definitions.schema import (
    PLACEHOLDER,
    PRIMITIVES,
    SEQUENCE,
    Field,
    Fields,
    Types,
    UndecodableError,
    type_name,
)

MAX_DEFINITION_BYTES = 2**20

_NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_FIELD = re.compile(
    rf"(?P<type>{_NAME}(?:/{_NAME}){{0,2}})(?:<=\d+)?"
    r"(?P<array>\s*\[(?:<=\d+|(?P<length>\d{1,10}))?\])?"
    rf"\s+(?P<name>{_NAME})(?:\s*(?P<constant>=).*|\s.*)?"
)
# Recorders join files as they are, so the rule may follow a last line that has no newline.
_NEXT_TYPE = re.compile(r"(?<!=)={3,}\s*\n[ \t]*(?:MSG|IDL|SRV|ACTION):[ \t]*(\S+)[ \t]*$", re.M)
_NEXT_SECTION = re.compile(r"^---+[ \t]*$", re.MULTILINE)
_BARE_TYPES = PRIMITIVES | {"byte", "char", "wstring"}


def parse_msg(text: str, name: str, *, ros2: bool = False) -> Iterator[tuple[str, Fields]]:
    """The type `name` and those appended to it, as bags embed them.

    A bare `Header` is that of `std_msgs` in ROS 1, and the package's own in ROS 2.
    """
    first, *rest = split_definitions(text)
    for each, body in zip([name, *rest[::2]], [first, *rest[1::2]], strict=True):
        yield from _parse_interface(body, type_name(each), ros2).items()


def from_rosbags(fields: list[Any]) -> Fields:
    from rosbags.interfaces import Nodetype

    def convert(name: str, node: int, detail: Any) -> Field:
        if node == Nodetype.BASE:
            return Field(name, detail[0])
        if node == Nodetype.NAME:
            return Field(name, type_name(detail))
        element, length = detail
        length = length if node == Nodetype.ARRAY else SEQUENCE
        if not isinstance(length, int) or length < SEQUENCE:
            raise UndecodableError(f"the length of its array {name:.80} is not a number")
        return convert(name, *element)._replace(length=length)

    return tuple(convert(name, *node) for name, node in fields if name != PLACEHOLDER)


def split_definitions(text: str) -> list[str]:
    """The first type's text, then each further type's name and text."""
    if len(text) > MAX_DEFINITION_BYTES:
        raise UndecodableError(f"its definition is longer than {MAX_DEFINITION_BYTES:,} bytes")
    return _NEXT_TYPE.split(text.replace("\r\n", "\n"))


def feedback_message(action: str) -> Fields:
    return Field("goal_id", "unique_identifier_msgs/UUID"), Field("feedback", f"{action}_Feedback")


def _parse_interface(text: str, name: str, ros2: bool) -> Types:
    """A message; or the messages that carry a service's calls or an action's feedback."""
    package = name.partition("/")[0]
    sections = [_parse_fields(section, package, ros2) for section in _NEXT_SECTION.split(text)]
    base = name.removesuffix("_Event").removesuffix("_FeedbackMessage")
    match sections:
        case [fields]:
            return {name: fields}
        case [request, response]:
            event = (
                Field("info", "service_msgs/ServiceEventInfo"),
                Field("request", f"{base}_Request", SEQUENCE),
                Field("response", f"{base}_Response", SEQUENCE),
            )
            return {
                f"{base}_Request": request,
                f"{base}_Response": response,
                f"{base}_Event": event,
            }
        case [_, _, feedback]:
            return {f"{base}_Feedback": feedback, f"{base}_FeedbackMessage": feedback_message(base)}
    raise UndecodableError("its definition has more than three sections")


def _parse_fields(text: str, package: str, ros2: bool) -> Fields:
    fields: dict[str, Field] = {}
    for raw in text.split("\n"):
        line = re.sub(r"^(?:@\w+\s*)+", "", raw.partition("#")[0].strip())
        if not line:
            continue
        match = _FIELD.fullmatch(line)
        if not match or (match["name"] in fields and not match["constant"]):
            raise UndecodableError(f"its definition has the invalid line {line!r:.80}")
        if not match["constant"]:
            length = int(match["length"] or SEQUENCE) if match["array"] else None
            kind = _qualified(match["type"], package, ros2)
            fields[match["name"]] = Field(match["name"], kind, length)
    return tuple(fields.values())


def _qualified(name: str, package: str, ros2: bool) -> str:
    if name == "roslib/Header" or (name == "Header" and not ros2):
        return "std_msgs/Header"
    return type_name(name) if name in _BARE_TYPES or "/" in name else f"{package}/{name}"
