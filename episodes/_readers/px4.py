"""What ULog files and their CSV exports share: topic names, and stamps from before the log."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from episodes._arrays import SECOND, Times
from episodes._log import Channel
from episodes._phrases import counted, some_of

_STEADY_RECORDS = 10
_SLACK = 2 * SECOND


def topic_name(message: str, instance: int) -> str:
    return f"{message}_{instance}" if instance else message


def settle_stale(channels: Sequence[Channel]) -> tuple[list[Channel], list[str]]:
    """Put at the log's start the messages that were waiting when it began.

    The logger first writes each topic's latest message, with the stamp it was published with. That
    may be long past, or, for a mission stored before a reboot, far ahead.
    """
    clocks = {channel.topic: channel.times for channel in channels}
    steady = [times for times in clocks.values() if len(times) >= _STEADY_RECORDS]
    if not steady:
        return list(channels), []
    begin = min(int(times[0 if times[1] - times[0] < _SLACK else 1]) for times in steady)
    end = max(int(times[-1]) for times in steady)
    moved = {topic: _settled(times, begin, end) for topic, times in clocks.items()}
    stale = [topic for topic in clocks if moved[topic] is not clocks[topic]]
    settled = [replace(c, times=moved[c.topic]) if c.topic in stale else c for c in channels]
    note = (
        f"{counted(len(stale), 'message')} from before the log put at its start ({some_of(stale)})"
    )
    return settled, [note] if stale else []


def _settled(times: Times, begin: int, end: int) -> Times:
    is_past = times[0] < begin - _SLACK and (len(times) == 1 or times[1] >= begin - _SLACK)
    is_ahead = len(times) == 1 and times[0] > end + _SLACK
    if not (is_past or is_ahead):
        return times
    return np.concatenate([[min([begin, *times[1:2]])], times[1:]])
