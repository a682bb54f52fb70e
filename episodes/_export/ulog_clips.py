"""Stretches of a PX4 ULog, each with the log's definitions, information and parameters."""

from collections.abc import Sequence
from copy import copy
from pathlib import Path
from typing import Any

import numpy as np

from episodes._arrays import Times, forward_fill
from episodes._errors import InputError
from episodes._files import atomic
from episodes._readers.clocks import NO_STAMP, mend_topics
from episodes._readers.options import ReadOptions
from episodes._readers.px4 import topic_name
from episodes._readers.source import Source
from episodes._readers.ulog import parse, topic_stamps


def write_clips(
    source: Source, options: ReadOptions, clips: Sequence[tuple[int, int, Path]]
) -> list[Path]:
    ulog, _ = parse(source.path)
    clock, rows = mend_topics(topic_stamps(ulog), stale_first=True)
    topics = [
        (topic, clock.times[rows[topic_name(topic.name, topic.multi_id)]])
        for topic in ulog.data_list
        if "timestamp" in topic.data
    ]
    texts = [ulog.logged_messages, ulog.dropouts, *ulog.logged_messages_tagged.values()]
    all_texts, changes = [list(each) for each in texts], list(ulog.changed_parameters)
    paths = []
    # pyulog can only write all that it holds, so its lists are refilled for each clip.
    for start, end, stem in clips:
        first, stop = max(0, -(-start // 1000)), -(-end // 1000)  # Microseconds.
        ulog.data_list[:] = [_between(topic, times, start, end) for topic, times in topics]
        for kept, whole in zip(texts, all_texts, strict=True):
            kept[:] = [message for message in whole if first <= message.timestamp < stop]
        ulog.changed_parameters[:] = [change for change in changes if change[0] < stop]
        paths.append(stem.with_name(f"{stem.name}.ulg"))
        with atomic(paths[-1]) as draft:
            try:
                ulog.write_ulog(str(draft))
            except (KeyError, TypeError, ValueError) as error:
                raise InputError(source.path, f"pyulog cannot write it back: {error}") from error
    return paths


def _between(topic: Any, times: Times, start: int, end: int) -> Any:
    """A message without a usable stamp goes with the one before it, or else to the start."""
    times = np.maximum(forward_fill(times, times == NO_STAMP), 0)
    inside = (times >= start) & (times < end)
    part = copy(topic)
    part.data = {field: values[inside] for field, values in topic.data.items()}
    return part
