"""Stretches of a bag, each cut out into a file of its own with the messages unchanged."""

import struct
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

import numpy as np

from episodes._export import bag_writers
from episodes._export.latched import Latched
from episodes._files import atomic
from episodes._readers.options import ReadOptions
from episodes._readers.ros.containers.compression import unpacked_message
from episodes._readers.ros.containers.messages import UNDECLARED, Connection, Message
from episodes._readers.ros.replaying import replay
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
    """Clips have the source's own container, and all its topics, decodable or not.

    Each begins with the messages that latched topics, such as `/tf_static`, held at its start.
    """
    if not clips:
        return []
    folder = clips[0][2].parent
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryFile(dir=folder) as file:
        spool, survey = replay(source, options, lambda: _Spool(clips, file))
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
        self.latched = Latched()
        file.seek(0)

    def wants(self, connection: Connection) -> bool:
        return connection is not UNDECLARED

    def offer(self, message: Message, time: int) -> None:
        connection, received, payload, sent = message
        clip = bisect_right(self.starts, time) - 1
        is_latched = time < self.ends[-1] and self.latched.applies_to(connection)
        if not (is_latched or (clip >= 0 and time < self.ends[clip])):
            return
        payload = unpacked_message(connection, payload)
        if is_latched:
            self.latched.add(connection, payload, time, len(self.times))
        self.times.append(time)
        self.offsets.append(self.file.tell())
        self.connections.append(connection)
        self.file.write(_ENTRY.pack(received, *(sent or (0, received)), len(payload)))
        self.file.write(payload)

    def by_clip(self) -> Iterator[Iterator[Message]]:
        order = np.argsort(self.times, kind="stable")
        times = np.array(self.times)[order]
        for start, end, _ in self.clips:
            first, stop = np.searchsorted(times, [start, end])
            own = order[first:stop].tolist()
            # Received as the clip begins, or it would play from the start of the whole log.
            opening = self._load(own[0])[1] if own else start
            carried = map(self._load, self.latched.in_force(start, end))
            opened = ((each, opening, payload, sent) for each, _, payload, sent in carried)
            yield chain(opened, map(self._load, own))

    def _load(self, index: int) -> Message:
        self.file.seek(self.offsets[index])
        received, sequence, published, size = _ENTRY.unpack(self.file.read(_ENTRY.size))
        return self.connections[index], received, self.file.read(size), (sequence, published)
