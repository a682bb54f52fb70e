"""PX4 ULog files, parsed by pyulog."""

import io
import mmap
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import IO, Any

import numpy as np
from pyulog import ULog

from episodes._arrays import Array, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped, Topic
from episodes._phrases import counted
from episodes._readers.clocks import NO_STAMP, order_topics
from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NESTING
from episodes._readers.options import ReadOptions
from episodes._readers.px4 import settle_stale, topic_name
from episodes._readers.selection import NOT_SELECTED, wants_channel, wants_topic
from episodes._readers.source import Source
from episodes._readers.ulog_salvage import Salvage, ends_within_message, salvage

_MAX_MESSAGE_BYTES = 2**16
_LATEST_MICROSECOND = 2**52
_ELEMENT = re.compile(r"\[\d+\]$")


def read(source: Source, options: ReadOptions) -> Log:
    ulog, damage = parse(source.path)
    ordered, clock_notes = order_topics(topic_stamps(ulog), stale_first=True)
    topics: list[Topic] = []
    channels: list[Channel] = []
    skipped: list[Skipped] = []
    for data in ulog.data_list:
        topic = topic_name(data.name, data.multi_id)
        topics.append(Topic(topic, data.name, len(next(iter(data.data.values())))))
        if not wants_topic(topic, options):
            skipped.append(Skipped(topic, NOT_SELECTED))
            continue
        kept, times = ordered[topic]
        if not len(kept):
            skipped.append(Skipped(topic, "all its stamps are zero or missing"))
            continue
        for field, values in _fields(data):
            name = f"{topic}/{field}"
            if values is None:
                skipped.append(Skipped(name, f"an array of more than {MAX_ARRAY_LENGTH}"))
            elif wants_channel(name, topic, options):
                channels.append(_channel(name, topic, times, values[kept]))
            else:
                skipped.append(Skipped(name, NOT_SELECTED))
    records = sum(topic.records for topic in topics)
    if not records:
        raise InputError(source.path, "is a ULog file with no readable messages")
    channels, stale = settle_stale(channels)
    return Log(
        source.name,
        tuple(channels),
        records,
        clock="timestamp",
        topics=tuple(topics),
        skipped=tuple(skipped),
        notes=(*_damage_notes(ulog, damage, records), *clock_notes, *stale),
    )


def parse(path: Path) -> tuple[ULog, str | None]:
    """All the sound messages, and what is wrong with the file, if anything."""
    formats = _parse(path.open("rb"), path, header_only=True).message_formats
    _check_formats(formats, path)
    ulog = _parse(path.open("rb"), path)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if not ulog.file_corruption and (ulog.has_data_appended or not ends_within_message(data)):
            return ulog, None
        saved = salvage(data[:], formats)
    if saved.places:
        ulog = _parse(io.BytesIO(saved.content), path)
    return ulog, _describe_damage(saved, ulog)


def topic_stamps(ulog: ULog) -> dict[str, Times]:
    return {topic_name(data.name, data.multi_id): _stamps(data) for data in ulog.data_list}


def _parse(file: IO[bytes], path: Path, *, header_only: bool = False) -> ULog:
    # pyulog prints its warnings, and standard output is for results.
    with file, redirect_stdout(io.StringIO()):
        try:
            return ULog(file, parse_header_only=header_only)
        except MemoryError:
            raise
        except Exception as error:  # On damaged input it raises errors of many types.
            raise InputError(path, f"is a damaged ULog file: {error!s:.200}") from None


def _check_formats(formats: dict[str, Any], path: Path) -> None:
    """pyulog expands nested formats without bound, so refuse those that no message could fill."""
    sizes: dict[str, int] = {}

    def size(name: str, depth: int) -> int:
        if depth > MAX_NESTING:
            raise InputError(path, f"nests its messages more than {MAX_NESTING} deep")
        if name in formats and name not in sizes:
            fields = formats[name].fields
            sizes[name] = sum(max(1, n) * size(kind, depth + 1) for kind, n, _ in fields)
        return max(1, sizes.get(name, 1))

    for name in formats:
        if size(name, 0) > _MAX_MESSAGE_BYTES:
            raise InputError(path, f"defines {name} with more fields than a message can hold")


def _stamps(data: Any) -> Times:
    if "timestamp" not in data.data:
        return np.full(1, NO_STAMP)
    stamps = data.data["timestamp"]
    valid = (stamps > 0) & (stamps.astype(np.float64) < _LATEST_MICROSECOND)
    return np.where(valid, np.where(valid, stamps, 0).astype(np.int64) * 1000, NO_STAMP)


def _fields(data: Any) -> Iterator[tuple[str, Array | None]]:
    """Each field's values, with arrays of characters joined, and None for a long array."""
    arrays: dict[str, list[Any]] = {}
    for field in data.field_data:
        if field.field_name != "timestamp" and "_padding" not in field.field_name:
            arrays.setdefault(_ELEMENT.sub("", field.field_name), []).append(field)
    for name, fields in arrays.items():
        columns = [data.data[field.field_name] for field in fields]
        if fields[0].type_str == "char":
            yield name, np.column_stack(columns).astype(np.uint8).view(f"S{len(fields)}").ravel()
        elif len(fields) > MAX_ARRAY_LENGTH:
            yield name, None
        else:
            for field, values in zip(fields, columns, strict=True):
                yield field.field_name, values != 0 if field.type_str == "bool" else values


def _channel(name: str, topic: str, times: Times, values: Array) -> Channel:
    if values.dtype.kind != "S":
        return Channel(name, times, values, topic=topic)
    texts = [text.partition(b"\0")[0].decode(errors="replace") for text in values.tolist()]
    categories, codes = np.unique(texts, return_inverse=True)
    return Channel(name, times, codes.astype(np.int32), tuple(categories.tolist()), topic)


def _describe_damage(saved: Salvage, ulog: ULog) -> str:
    if not saved.places and not ulog.file_corruption:
        return "cut off"
    lost = saved.skipped_bytes + saved.tail_bytes
    places = counted(max(1, saved.places + bool(saved.tail_bytes)), "place")
    share = lost / (lost + len(saved.content))
    return f"damaged in {places}, {counted(lost, 'byte')} in all ({share:.1%} of the file)"


def _damage_notes(ulog: ULog, damage: str | None, records: int) -> Iterator[str]:
    if damage:
        yield f"{damage}; {counted(records, 'message')} saved"
    if ulog.dropouts:
        lost = sum(dropout.duration for dropout in ulog.dropouts)
        yield f"the logger reported {counted(len(ulog.dropouts), 'dropout')}, {lost:,} ms in all"
