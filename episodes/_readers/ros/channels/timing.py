"""One clock for the whole log: when messages were received, or the stamps in their headers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Ints, Times
from episodes._errors import InputError
from episodes._log import Channel
from episodes._readers.clocks import NO_STAMP, MendedClock, mend_clock
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.series import Series
from episodes._readers.ros.channels.topic import TopicReader

_CLOCKS = ("receive", "header")
_OTHER_CLOCK = 60 * SECOND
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
    placed = [np.array(topic.numbers, np.int64) for topic in topics if topic.name not in unplaced]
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
        return np.flatnonzero(apart <= _OTHER_CLOCK)

    main = max(range(len(names)), key=lambda index: (counts[near(index)].sum(), counts[index]))
    others = np.delete(np.arange(len(names)), near(main))
    reason = f"its header stamps are on another clock than those of {names[main]}"
    return {names[index]: reason for index in others}


def channels_of(
    topic: str, series: dict[str, Series], ordered: Times, rank: Ints
) -> Iterator[Channel]:
    """`rank` gives each message's place among its topic's `ordered` times, or -1 to leave it out.

    `series` is emptied on the way, so that no value is held twice.
    """
    placings: dict[tuple[int, ...], tuple[Ints | slice, Times]] = {}
    keys = {name: tuple(id(part.rows) for part in each.parts) for name, each in series.items()}
    for name, key in keys.items():
        each = series.pop(name)
        if key not in placings:
            placings[key] = _placing(rank[each.rows()], ordered)
        index, own_times = placings[key]
        values, categories = each.values()
        if len(own_times):
            yield Channel(f"{topic}/{name}", own_times, values[index], categories, topic)


def _placing(ranks: Ints, ordered: Times) -> tuple[Ints | slice, Times]:
    """Which of a channel's values to take, in order, and their times."""
    index: Ints | slice = slice(None)
    if ranks[0] < 0 or (np.diff(ranks) < 0).any():
        index = np.argsort(ranks, kind="stable")[np.count_nonzero(ranks < 0) :]
    is_whole = np.array_equal(ranks[index], np.arange(len(ordered)))
    return index, ordered if is_whole else ordered[ranks[index]]
