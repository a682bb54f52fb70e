"""Channels that were sampled together."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Times
from episodes._log import Channel


@dataclass(frozen=True, eq=False)
class Clock:
    times: Times
    channels: list[Channel]


def by_clock(channels: Iterable[Channel]) -> list[Clock]:
    """Group channels whose times are equal, whether or not they share the array. None is empty."""
    by_identity: dict[int, Clock] = {}
    by_outline: dict[tuple[int, ...], list[Clock]] = {}
    for channel in channels:
        times = channel.times
        if id(times) not in by_identity:
            outline = (len(times), int(times[0]), int(times[len(times) // 2]), int(times[-1]))
            alike = by_outline.setdefault(outline, [])
            same = next((clock for clock in alike if np.array_equal(clock.times, times)), None)
            if same is None:
                alike.append(same := Clock(times, []))
            by_identity[id(times)] = same
        by_identity[id(times)].channels.append(channel)
    return [clock for alike in by_outline.values() for clock in alike]
