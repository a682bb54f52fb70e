"""WPILib's packed structs: from a schema such as `double x;int8 flags:2` to its scalar members."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Array
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NESTING

_PRIMITIVES = {
    **{
        f"{sign}int{8 * size}": f"<{sign or 'i'}{size}"
        for sign in ("", "u")
        for size in (1, 2, 4, 8)
    },
    "float": "<f4",
    "float32": "<f4",
    "double": "<f8",
    "float64": "<f8",
    "bool": "?",
    "char": "S1",
}
_DECLARATION = re.compile(
    r"(?:(?:enum)?\s*\{(?P<enum>[^}]*)\})?\s*(?P<type>[^\s{}]+)\s+(?P<name>[^\s\[:]+)\s*"
    r"(?:\[\s*(?P<count>\d+)\s*\]|:\s*(?P<bits>\d+))?"
)
_ENUM_VALUE = re.compile(r"([^\s,=]+)\s*=\s*(-?\d+)")


class SchemaError(ValueError):
    """Its text is the reason why entries of this type are left out."""


@dataclass(frozen=True)
class Member:
    name: str
    """Such as `translation.x` or `wheels[2]`."""
    dtype: str
    offset: int
    bits: range | None = None
    """Of a bit field, counted from the lowest bit of the byte at `offset`."""
    states: tuple[tuple[int, str], ...] = ()

    def values(self, structs: Array) -> Array:
        """`structs` has a row of bytes for each struct."""
        dtype = np.dtype(self.dtype)
        if self.bits is None:
            raw = np.ascontiguousarray(structs[:, self.offset : self.offset + dtype.itemsize])
            return raw[:, 0] != 0 if dtype.kind == "b" else raw.view(dtype)[:, 0]
        word = np.zeros((len(structs), 8), np.uint8)
        held = structs[:, self.offset : self.offset + 8]
        word[:, : held.shape[1]] = held
        # Shifting back down as a signed number extends the sign.
        raised = word.view("<u8")[:, 0] << np.uint64(64 - self.bits.stop)
        lowered = raised.view("<i8" if dtype.kind == "i" else "<u8") >> (64 - len(self.bits))
        return lowered.astype(dtype)


@dataclass(frozen=True)
class Layout:
    members: tuple[Member, ...]
    size: int


def primitive(name: str) -> Layout:
    return Layout((Member("", _PRIMITIVES[name], 0),), np.dtype(_PRIMITIVES[name]).itemsize)


def struct_layout(name: str, schemas: Mapping[str, str], depth: int = 0) -> Layout:
    if name not in schemas:
        raise SchemaError(f"the log has no schema for the struct {name}")
    if depth > MAX_NESTING:
        raise SchemaError(f"nested more than {MAX_NESTING} deep")
    members: list[Member] = []
    size = word_size = bits_used = 0
    for declared in _declarations(name, schemas[name]):
        kind, field = declared["type"], declared["name"]
        inner = primitive(kind) if kind in _PRIMITIVES else struct_layout(kind, schemas, depth + 1)
        states = tuple((int(n), state) for state, n in _ENUM_VALUE.findall(declared["enum"] or ""))
        if declared["bits"]:
            width = int(declared["bits"])
            if not re.fullmatch(r"bool|u?int\d+", kind) or not 0 < width <= 8 * inner.size:
                raise SchemaError(f"the schema of {name} has an impossible bit field, {field}")
            shares_word = kind == "bool" or inner.size == word_size
            if not shares_word or bits_used + width > 8 * word_size:
                size, word_size, bits_used = size + inner.size, inner.size, 0
            bits = range(bits_used, bits_used := bits_used + width)
            members.append(Member(field, _PRIMITIVES[kind], size - word_size, bits, states))
            continue
        count = int(declared["count"] or 1)
        if kind == "char":
            members.append(Member(field, f"S{count}", size))
        elif len(members) + count * len(inner.members) > MAX_ARRAY_LENGTH:
            raise SchemaError(f"a struct of more than {MAX_ARRAY_LENGTH} values")
        else:
            names = [f"{field}[{i}]" for i in range(count)] if declared["count"] else [field]
            members += _placed(inner, names, size, states)
        size, word_size = size + count * inner.size, 0
    return Layout(tuple(members), size)


def _declarations(name: str, schema: str) -> Iterator[re.Match[str]]:
    for text in filter(None, map(str.strip, schema.split(";"))):
        declared = _DECLARATION.fullmatch(text)
        if declared is None or not int(declared["count"] or 1):
            raise SchemaError(f"the schema of {name} cannot be read at {text!r:.60}")
        yield declared


def _placed(
    inner: Layout, names: list[str], offset: int, states: tuple[tuple[int, str], ...]
) -> Iterator[Member]:
    for position, name in enumerate(names):
        for member in inner.members:
            yield replace(
                member,
                name=f"{name}.{member.name}" if member.name else name,
                offset=offset + position * inner.size + member.offset,
                states=member.states or states,
            )
