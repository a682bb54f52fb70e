"""Message types as plain data, and the checks that make them safe to follow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from episodes._readers.limits import MAX_NESTING

NUMBERS = {
    "bool": "?",
    "int8": "i1",
    "uint8": "u1",
    "int16": "i2",
    "uint16": "u2",
    "int32": "i4",
    "uint32": "u4",
    "int64": "i8",
    "uint64": "u8",
    "float32": "f4",
    "float64": "f8",
}
"""The NumPy type of each."""
PRIMITIVES = frozenset({*NUMBERS, "string", "time", "duration"})

UNSUPPORTED = ("wstring", "wchar", "float128", "union", "bitmask", "bitset", "map", "@optional")
PLACEHOLDER = "structure_needs_at_least_one_member"
"""The field that ROS 2 gives a message which has none."""

SEQUENCE = -1
MAX_FIELDS = 50_000
"""In one message type, with its nested types and fixed arrays of them written out."""

_ALIASES = {
    "builtin_interfaces/Time": "time",
    "builtin_interfaces/Duration": "duration",
    "char": "uint8",
    "octet": "uint8",
}


class UndecodableError(Exception):
    """Why a topic's messages cannot be decoded."""


class Field(NamedTuple):
    name: str
    type: str
    """A primitive, or `package/Type`."""
    length: int | None = None
    """None for a single value, SEQUENCE for an array that stores its own length."""
    members: tuple[tuple[int, str], ...] = ()
    """Of an enum, each number and its name."""


Fields = tuple[Field, ...]
Types = dict[str, Fields]


@dataclass(frozen=True)
class Schema:
    """A message type with all the types it uses, for one wire format."""

    root: str
    types: Types
    cdr: bool
    """ROS 2's format, which aligns values and ends strings with a zero; otherwise ROS 1's."""


def type_name(name: str) -> str:
    """`package/Type`, whether or not `msg`, `srv` or `action` stood between.

    IDL's other modules stay, as in `acme/arm/State`.
    """
    parts = name.replace("::", "/").strip("/").split("/")
    between = [part for part in parts[1:-1] if part not in ("msg", "srv", "action")]
    return "/".join([parts[0], *between, parts[-1]]) if len(parts) > 1 else parts[0]


def resolve(root: str, find: Callable[[str], Fields | None], *, cdr: bool) -> Schema:
    """Gather the types that `root` uses, refusing any that is endless or enormous."""
    aliases = _ALIASES | {"byte": "uint8" if cdr else "int8"}
    types: Types = {}
    sizes = dict.fromkeys(PRIMITIVES, 1)
    heights = dict.fromkeys(PRIMITIVES, 0)

    def visit(name: str, depth: int) -> None:
        if depth + heights.get(name, 1) > MAX_NESTING:
            raise UndecodableError(f"its type is nested more than {MAX_NESTING} levels deep")
        if name in sizes:
            return
        found = find(name)
        if found is None:
            raise UndecodableError(_why_missing(name))
        fields = tuple(each._replace(type=aliases.get(each.type, each.type)) for each in found)
        for field in fields:
            visit(field.type, depth + 1)
        types[name] = fields
        heights[name] = 1 + max((heights[field.type] for field in fields), default=0)
        sizes[name] = 1 + sum(sizes[field.type] * _copies(field) for field in fields)
        if sizes[name] > MAX_FIELDS:
            raise UndecodableError(f"its type has more than {MAX_FIELDS:,} fields")

    if root in PRIMITIVES:
        raise UndecodableError(_why_missing(root))
    visit(root, 0)
    return Schema(root, types, cdr)


def _copies(field: Field) -> int:
    return 1 if field.type in NUMBERS else max(field.length or 1, 1)


def _why_missing(name: str) -> str:
    if name in UNSUPPORTED:
        return f"it has a {name} field, which is not supported"
    return f"the log has no definition of {name:.200}; give its .msg file with --definitions DIR"
