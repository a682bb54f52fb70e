"""A data log's entries as channels."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from episodes._arrays import SECOND, Array, Bools, Ints, Times
from episodes._log import Log, Skipped
from episodes._meaning import Meaning
from episodes._readers import records
from episodes._readers.options import ReadOptions
from episodes._readers.records import Field, Recording, Records
from episodes._readers.selection import array_limit
from episodes._readers.source import Source
from episodes._readers.wpilib import meanings
from episodes._readers.wpilib.container import CONTROL, Entry, index_records, restamped, strings
from episodes._readers.wpilib.structs import Layout, SchemaError, primitive, struct_layout

_NUMBERS = {
    "boolean": "bool",
    "int": "int64",
    "int64": "int64",
    "float": "float",
    "double": "double",
}
_STRUCT = "struct:"
_START_UP = 10 * SECOND


@dataclass(frozen=True, eq=False)
class _Payloads:
    """Those of one entry."""

    content: bytes
    starts: Ints
    sizes: Ints

    def __iter__(self) -> Iterator[bytes]:
        for start, size in zip(self.starts.tolist(), self.sizes.tolist(), strict=True):
            yield self.content[start : start + size]

    def first_text(self) -> str:
        return next(iter(self)).decode(errors="replace")


def read(source: Source, options: ReadOptions) -> Log:
    return records.to_log(source, options, scan(source.path, options.include))


def scan(path: Path, include: tuple[str, ...] = ()) -> Recording:
    content = path.read_bytes()
    index = index_records(content)
    owners, starts, stops = map(np.asarray, (index.owners, index.payloads, index.stops))
    sizes = stops - starts
    entries = list(index.entries)
    rows = {entries[owners[own[0]]]: own for own in records.group_rows(owners)}
    payloads = {entry: _Payloads(content, starts[own], sizes[own]) for entry, own in rows.items()}
    schemas = {
        entry.name.rpartition(_STRUCT)[2]: held.first_text()
        for entry, held in payloads.items()
        if entry.type == "structschema"
    }
    robots = {
        entry.name.removesuffix(".type") + "Robot"
        for entry, held in payloads.items()
        if entry.name.endswith("/.type") and held.first_text() == "Field2d"
    }
    uses = Counter(entry.name for entry in rows)
    topics = []
    for entry, own in rows.items():
        topic = entry.name if uses[entry.name] == 1 else f"{entry.name} ({entry.type})"
        try:
            layout = _layout(entry.type, schemas)
        except SchemaError as error:
            kept: Literal["all", "latest"] = "all" if entry == CONTROL else "latest"
            topics.append(Records(topic, entry.type, own, unread=str(error), in_force=kept))
            continue
        if layout is None:
            decode = partial(_texts, topic, entry, payloads[entry])
        else:
            decode = partial(
                _numbers,
                topic,
                entry,
                payloads[entry],
                layout,
                topic in robots,
                array_limit(topic, include),
            )
        topics.append(Records(topic, entry.type, own, decode, in_force="latest"))
    stamps = _stamps(np.asarray(index.stamps), owners > 0)
    return Recording(
        content,
        np.asarray(index.starts),
        stops,
        stamps,
        topics,
        "timestamp",
        index.gaps,
        header=index.header,
        restamped=restamped,
    )


def _stamps(microseconds: Ints, is_data: Bools) -> Times:
    """NetworkTables stamps a default value with zero, which stands for the start of the log."""
    stamps = records.from_microseconds(np.maximum(microseconds, 0))
    running = stamps[is_data & (stamps > 0)]
    if len(running) and running.min() > _START_UP:
        stamps[stamps == 0] = running.min()
    return stamps


def _layout(kind: str, schemas: dict[str, str]) -> Layout | None:
    """Of one element of an entry of this type; None for text."""
    element = kind.removesuffix("[]")
    if element == "string":
        return None
    if element in _NUMBERS:
        return primitive(_NUMBERS[element])
    if kind.endswith("schema") or kind == "proto:FileDescriptorProto":
        raise SchemaError("the definition of a type")
    if not element.startswith(_STRUCT):
        raise SchemaError(f"values of type {kind}")
    layout = struct_layout(element.removeprefix(_STRUCT), schemas)
    if not layout.size:
        raise SchemaError("a struct without members")
    return layout


def _texts(topic: str, entry: Entry, payloads: _Payloads) -> Iterator[Field | Skipped]:
    """A list of strings, such as the names of the running commands, is one state."""
    if entry.type == "string":
        texts = [payload.decode(errors="replace") for payload in payloads]
    else:
        texts = [", ".join(strings(payload[4:])) or "none" for payload in payloads]
    yield Field(topic, np.array(texts, object), meanings.entry_meaning(entry.name))


def _numbers(
    topic: str, entry: Entry, payloads: _Payloads, layout: Layout, is_field_robot: bool, limit: int
) -> Iterator[Field | Skipped]:
    is_array = entry.type.endswith("[]")
    counts, rests = np.divmod(payloads.sizes, layout.size)
    fits = (rests == 0) & (is_array | (counts == 1))
    if not fits.any():
        yield Skipped(topic, f"its records are not the size of a {entry.type}")
        return
    counts = np.where(fits, counts, 0)
    longest = int(counts.max())
    if not 0 < longest * len(layout.members) <= limit:
        yield Skipped(topic, f"an array of more than {limit}" if longest else "always empty")
        return
    struct = entry.type.removeprefix(_STRUCT).removesuffix("[]")
    for position in range(longest):
        present = counts > position
        starts = payloads.starts[present] + position * layout.size
        structs = records.gather(payloads.content, starts, layout.size)
        for member in layout.members:
            name = f"{topic}[{position}]" if is_array else topic
            name += f"{'.' if is_array else '/'}{member.name}" if member.name else ""
            meaning = (
                meanings.entry_meaning(entry.name)
                or (meanings.field_robot_meaning(position) if is_field_robot else None)
                or (Meaning(states=member.states) if member.states else None)
                or meanings.member_meaning(struct, member.name, in_array=is_array)
            )
            yield Field(name, _with_missing(member.values(structs), present), meaning)


def _with_missing(values: Array, present: Bools) -> Array:
    if present.all():
        return values
    is_text = values.dtype.kind == "S"
    dtype = object if is_text else np.result_type(values.dtype, np.float32)
    spread = np.full(len(present), None if is_text else np.nan, dtype)
    spread[present] = values
    return spread
