"""Stretches of a bag, each cut out into a file of its own with the messages unchanged."""

import struct
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from episodes._arrays import Times
from episodes._errors import InputError
from episodes._export import bag_writers
from episodes._files import atomic
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.gathering import gather
from episodes._readers.ros.channels.timing import chosen_clock, timing_of
from episodes._readers.ros.containers import bag
from episodes._readers.ros.containers.compression import unpacked_message
from episodes._readers.ros.containers.messages import UNDECLARED, Connection, Message, Survey
from episodes._readers.source import Source

Clip = tuple[int, int, Path]
"""Start and end on the log's clock, half-open, and a path without its suffix."""

_ENTRY = struct.Struct("<qIqQ")
_WRITERS = {
    "ros1": (".bag", bag_writers.write_ros1),
    "mcap": (".mcap", bag_writers.write_mcap),
    "db3": (".db3", bag_writers.write_db3),
}


def write_clips(source: Source, options: ReadOptions, clips: Sequence[Clip]) -> list[Path]:
    """Clips have the source's own container, and all its topics, decodable or not."""
    if not clips:
        return []
    folder = clips[0][2].parent
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryFile(dir=folder) as file:
        spool, survey = _collect(source, options, clips, file)
        suffix, write = _WRITERS[survey.storage]
        paths = [stem.with_name(stem.name + suffix) for _, _, stem in clips]
        for path, messages in zip(paths, spool.by_clip(), strict=True):
            with atomic(path) as draft:
                write(draft, messages, survey.profile)
    return paths


class _Spool:
    """Holds the clips' messages on disk, as a bag is not in order and clips may be thousands."""

    def __init__(self, clips: Sequence[Clip], file: IO[bytes]) -> None:
        self.clips, self.file = clips, file
        ordered = sorted(clips)
        self.starts = [start for start, _, _ in ordered]
        self.ends = list(accumulate((end for _, end, _ in ordered), max))
        self.times, self.offsets = array("q"), array("q")
        self.connections: list[Connection] = []

    def offer(self, message: Message, time: int) -> None:
        connection, received, payload, sent = message
        clip = bisect_right(self.starts, time) - 1
        if clip >= 0 and time < self.ends[clip] and connection is not UNDECLARED:
            self.times.append(time)
            self.offsets.append(self.file.tell())
            self.connections.append(connection)
            payload = unpacked_message(connection, payload)
            self.file.write(_ENTRY.pack(received, *(sent or (0, received)), len(payload)))
            self.file.write(payload)

    def passing(self, messages: Iterable[Message]) -> Iterator[Message]:
        for message in messages:
            self.offer(message, message[1])
            yield message

    def by_clip(self) -> Iterator[Iterator[Message]]:
        order = np.argsort(self.times, kind="stable")
        times = np.array(self.times)[order]
        for start, end, _ in self.clips:
            first, stop = np.searchsorted(times, [start, end])
            yield map(self._load, order[first:stop].tolist())

    def _load(self, index: int) -> Message:
        self.file.seek(self.offsets[index])
        received, sequence, published, size = _ENTRY.unpack(self.file.read(_ENTRY.size))
        return self.connections[index], received, self.file.read(size), (sequence, published)


def _collect(
    source: Source, options: ReadOptions, clips: Sequence[Clip], file: IO[bytes]
) -> tuple[_Spool, Survey]:
    """One pass is enough unless the log's clock is not the plain receive time."""
    clock = chosen_clock(options, source.path)
    if clock == "receive":
        options = replace(options, exclude=("*",), keep=())
    spool, survey = _Spool(clips, file), Survey()
    topics, received = gather(spool.passing(bag.messages(source, survey)), survey, source, options)
    times = _filled(timing_of(topics, received, clock).times, received, source)
    if not np.array_equal(times, received):
        file.seek(0)
        spool = _Spool(clips, file)
        for message, time in zip(bag.messages(source, Survey()), times.tolist(), strict=False):
            spool.offer(message, time)
    return spool, survey


def _filled(times: Times, received: Times, source: Source) -> Times:
    """A message without a stamp goes with the last stamped one that was received before it."""
    stamped = np.flatnonzero(times != NO_STAMP)
    if not len(stamped):
        raise InputError(source.path, "has no messages to cut clips from")
    stamped = stamped[np.argsort(received[stamped], kind="stable")]
    before = np.searchsorted(received[stamped], received, side="right") - 1
    return np.where(times == NO_STAMP, times[stamped[np.maximum(before, 0)]], times)
