"""One clock for the whole log: when messages were received, or the stamps in their headers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Ints, Times
from episodes._errors import InputError
from episodes._readers.clocks import NO_STAMP, MendedClock, mend_clock
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.topic import TopicReader

_CLOCKS = ("receive", "header")
OTHER_CLOCK = 60 * SECOND
_ZERO_IS_UNSET = 10**6 * SECOND
"""On a clock that has passed this, a time of zero is one that was never set."""


@dataclass(frozen=True)
class Timing:
    clock: MendedClock
    unplaced: dict[str, str]
    """Topics that have no place on this clock, and why."""

    @property
    def times(self) -> Times:
        """Of every message in the order stored; NO_STAMP where it has none on this clock."""
        return self.clock.times


def chosen_clock(options: ReadOptions, source: object) -> str:
    clock = (options.clock or "receive").lower()
    if clock not in _CLOCKS:
        raise InputError(source, f"a bag's --clock is receive or header, not {options.clock!r}")
    return clock


def timing_of(topics: Sequence[TopicReader], received: Times, clock: str) -> Timing:
    if clock == "header":
        times, unplaced = _header_stamps(topics, len(received))
    else:
        times, unplaced = received, _never_received(topics, received)
    placed = [topic.numbers for topic in topics if topic.name not in unplaced]
    return Timing(mend_clock(times, placed), unplaced)


def _never_received(topics: Sequence[TopicReader], received: Times) -> dict[str, str]:
    later = received[received > 0]
    if not len(later) or later.min() <= _ZERO_IS_UNSET:
        return {}
    unset = [topic.name for topic in topics if not received[topic.numbers].any()]
    return dict.fromkeys(unset, "all its receive times are zero")


def _header_stamps(topics: Sequence[TopicReader], count: int) -> tuple[Times, dict[str, str]]:
    times = np.full(count, NO_STAMP)
    usable, unplaced = {}, {}
    for topic in topics:
        for part in topic.fields.stamps:
            times[part.rows] = np.where(part.values > 0, part.values, NO_STAMP)
        own = times[topic.numbers]
        if (own > 0).any():
            usable[topic.name] = own[own > 0]
        else:
            fault = "its header stamps are all zero" if topic.fields.stamps else "it has no header"
            unplaced[topic.name] = f"{fault}; use --clock receive"
    unplaced |= _on_other_clocks(usable)
    for topic in topics:
        if topic.name in unplaced:
            times[topic.numbers] = NO_STAMP
    return times, unplaced


def _on_other_clocks(stamps: dict[str, Times]) -> dict[str, str]:
    """The topics whose stamps lie far from those of most messages, such as in simulated time."""
    names = list(stamps)
    if not names:
        return {}
    starts, ends = np.array([np.percentile(own, [1, 99]) for own in stamps.values()]).T
    counts = np.array([len(own) for own in stamps.values()])

    def near(index: int) -> Ints:
        apart = np.maximum(starts, starts[index]) - np.minimum(ends, ends[index])
        return np.flatnonzero(apart <= OTHER_CLOCK)

    main = max(range(len(names)), key=lambda index: (counts[near(index)].sum(), counts[index]))
    others = np.delete(np.arange(len(names)), near(main))
    reason = f"its header stamps are on another clock than those of {names[main]}"
    return {names[index]: reason for index in others}
