"""From a file of stamped records of several types to a log."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from episodes._arrays import Array, Ints, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped, Topic
from episodes._meaning import Meaning
from episodes._phrases import counted
from episodes._readers.clocks import NO_STAMP, MendedClock, mend_clock, stamp_notes
from episodes._readers.limits import check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, wants_channel, wants_topic
from episodes._readers.source import Source

_MAX_MICROSECONDS = 2**52


class Field(NamedTuple):
    name: str
    """The whole name of its channel."""
    values: Array
    """One for each record: numbers, or text as bytes or str, with None for a missing one."""
    meaning: Meaning | None = None


@dataclass(frozen=True, eq=False)
class Records:
    """The records of one topic."""

    topic: str
    """Empty for records that only declare others, and are not counted."""
    type: str
    rows: Ints
    """Their places among all the records of the file."""
    decode: Callable[[], Iterable[Field | Skipped]] = tuple
    """Called only if the topic is selected."""
    unread: str = ""
    """Why they make no channels at all."""
    in_force: Literal["", "all", "latest"] = ""
    """Which earlier ones a clip needs: all, as of definitions, or the latest, as of a state."""


@dataclass(frozen=True, eq=False)
class Recording:
    """A whole file, indexed. Each array has an element for each record, in the order stored."""

    content: bytes
    starts: Ints
    stops: Ints
    stamps: Times
    topics: Sequence[Records]
    clock: str
    gaps: Sequence[tuple[int, int]]
    """The ranges of bytes that held no whole record."""
    restamped: Callable[[bytes, int], bytes]
    """Gives a record another time, in microseconds."""
    header: bytes = b""

    def mended_clock(self) -> MendedClock:
        return mend_clock(self.stamps, [each.rows for each in self.topics if not each.unread])


def to_log(
    source: Source,
    options: ReadOptions,
    recording: Recording,
    with_meanings: Callable[[list[Channel]], list[Channel]] = list,
) -> Log:
    topics = [each for each in recording.topics if each.topic]
    if all(records.unread for records in topics):
        raise InputError(source.path, "holds no readable measurements")
    mended = recording.mended_clock()
    channels: list[Channel] = []
    skipped: list[Skipped] = []
    faults: dict[str, Counter[str]] = {}
    for records in topics:
        topic = records.topic
        if records.unread or not wants_topic(topic, options):
            skipped.append(Skipped(topic, records.unread or NOT_SELECTED))
            continue
        index, faults[topic] = mended.order(records.rows)
        kept = slice(None) if index is None else index
        times = mended.times[records.rows[kept]]
        if not len(times):
            skipped.append(Skipped(topic, "has no usable stamps"))
            continue
        for field in records.decode():
            if isinstance(field, Skipped):
                skipped.append(field)
            elif wants_channel(field.name, topic, options):
                channels.append(_channel(field, topic, times, kept))
            else:
                skipped.append(Skipped(field.name, NOT_SELECTED))
        check_channels(len(channels), source.path)
    channels = with_meanings(channels)
    used = dict.fromkeys(c.topic for c in channels if not (c.meaning and c.meaning.left_out))
    count = sum(len(records.rows) for records in topics)
    return Log(
        source.name,
        tuple(channels),
        records=count,
        clock=recording.clock,
        topics=tuple(Topic(each.topic, each.type, len(each.rows)) for each in topics),
        skipped=tuple(skipped),
        notes=(
            *_damage_notes(recording.gaps, len(recording.content), count),
            *mended.notes,
            *stamp_notes({topic: faults[topic] for topic in used}),
        ),
    )


def from_microseconds(ticks: Array) -> Times:
    """Nanoseconds. A time that no clock could show is missing."""
    valid = (ticks >= 0) & (ticks.astype(np.float64) < _MAX_MICROSECONDS)
    return np.where(valid, np.where(valid, ticks, 0).astype(np.int64) * 1000, NO_STAMP)


def gather(content: bytes, starts: Ints, size: int) -> Array:
    """The `size` bytes at each of `starts`, as rows of uint8."""
    return sliding_window_view(np.frombuffer(content, np.uint8), size)[starts]


def group_rows(keys: Array) -> list[Ints]:
    """The rising indices of each distinct key, in the order of the keys."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    return np.split(order, np.flatnonzero(ordered[1:] != ordered[:-1]) + 1) if len(keys) else []


def add_gap(gaps: list[tuple[int, int]], start: int, stop: int) -> None:
    """Damage that follows on from other damage is one place."""
    gaps.append((gaps.pop()[0] if gaps and gaps[-1][1] == start else start, stop))


def instances(name: str, keys: Array) -> Iterator[tuple[str, Ints]]:
    """The topic, such as `IMU[1]`, and the rows of each sensor that shares a type of record."""
    if keys.dtype.kind == "S":  # What follows a string's end is arbitrary.
        keys = np.array([c_string(key) for key in keys.tolist()])
    return ((f"{name}[{keys[rows[0]]}]", rows) for rows in group_rows(keys))


def _damage_notes(gaps: Sequence[tuple[int, int]], size: int, records: int) -> list[str]:
    if not gaps:
        return []
    lost = counted(sum(stop - start for start, stop in gaps), "byte")
    saved = f"{counted(records, 'record')} saved"
    if len(gaps) == 1 and gaps[0][1] >= size:
        return [f"cut off or damaged in its last {lost}; {saved}"]
    return [f"damaged in {counted(len(gaps), 'place')}, {lost} in all; {saved}"]


def c_string(text: bytes) -> str:
    return text.partition(b"\0")[0].decode(errors="replace")


def _channel(field: Field, topic: str, times: Times, kept: Ints | slice) -> Channel:
    values = field.values[kept]
    if values.dtype.kind not in "OSU":
        return Channel(field.name, times, np.ascontiguousarray(values), None, topic, field.meaning)
    texts = [c_string(text) if isinstance(text, bytes) else text for text in values.tolist()]
    categories = tuple(sorted(set(texts) - {None}))
    numbers = {text: code for code, text in enumerate(categories)}
    codes = np.array([numbers.get(text, -1) for text in texts], np.int32)
    return Channel(field.name, times, codes, categories, topic, field.meaning)
