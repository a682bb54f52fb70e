"""Stretches of a WPILib, ArduPilot or MAVLink log, with the definitions and states in force."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from episodes._arrays import Bools, Times, forward_fill
from episodes._files import atomic
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.records import Recording
from episodes._readers.registry import reader
from episodes._readers.source import Source

_SUFFIXES = {"wpilog": ".wpilog", "ardupilot": ".bin", "tlog": ".tlog"}


def write_clips(
    source: Source, options: ReadOptions, clips: Sequence[tuple[int, int, Path]]
) -> list[Path]:
    """Records from before a clip are stamped with its start."""
    recording: Recording = reader(source.format, source.path).scan(source.path)
    times = recording.mended_clock().times
    times = np.maximum(forward_fill(times, times == NO_STAMP), 0)
    paths = []
    for start, end, stem in clips:
        inside = (times >= start) & (times < end)
        rows = np.flatnonzero(inside | _in_force(recording, times, inside, start))
        first = int(recording.stamps[inside & (recording.stamps > 0)][:1].sum()) // 1000
        spans = zip(recording.starts[rows].tolist(), recording.stops[rows].tolist(), strict=True)
        paths.append(stem.with_name(stem.name + _SUFFIXES[source.format]))
        with atomic(paths[-1]) as draft, draft.open("wb") as file:
            file.write(recording.header)
            for (at, stop), is_own in zip(spans, inside[rows].tolist(), strict=True):
                record = recording.content[at:stop]
                file.write(record if is_own else recording.restamped(record, first))
    return paths


def _in_force(recording: Recording, times: Times, inside: Bools, start: int) -> Bools:
    """Definitions go by their place in the file, as their stamps may be anything."""
    last = np.flatnonzero(inside).max(initial=0)
    needed = np.zeros(len(times), bool)
    for topic in recording.topics:
        if topic.in_force == "all":
            needed[topic.rows[topic.rows < last]] = True
        elif topic.in_force == "latest":
            needed[topic.rows[times[topic.rows] < start][-1:]] = True
    return needed
