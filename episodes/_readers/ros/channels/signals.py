"""A topic's values in order of time, each with its place among the topic's messages."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Array, Ints, Times
from episodes._log import Channel
from episodes._readers.ros.channels.series import Series


@dataclass(frozen=True, eq=False)
class Signal:
    name: str
    """Below the topic."""
    places: Ints | None
    """None if every message gives one value. Signals that are sampled together share the array."""
    values: Array
    categories: tuple[str, ...] | None = None
    is_keyed: bool = False
    ages: Ints | None = None


def signals_of(series: dict[str, Series], rank: Ints, messages: int) -> Iterator[Signal]:
    """`rank` gives each message's place among its topic's `messages`, or -1 to leave it out.

    `series` is emptied on the way, so that no value is held twice.
    """
    placings: dict[tuple[int, ...], tuple[Ints | slice, Ints | None]] = {}
    keys = {name: tuple(id(part.rows) for part in each.parts) for name, each in series.items()}
    for name, key in keys.items():
        each = series.pop(name)
        if key not in placings:
            placings[key] = _placing(rank[each.rows()], messages)
        index, places = placings[key]
        values, categories = each.values()
        ages = None if each.ages is None else each.ages[index]
        if messages if places is None else len(places):
            yield Signal(name, places, values[index], categories, each.is_keyed, ages)


def channels_of(topic: str, signals: list[Signal], times: Times) -> Iterator[Channel]:
    shared: dict[int, Times] = {id(None): times}
    for each in signals:
        if id(each.places) not in shared:
            shared[id(each.places)] = times[each.places]
        own = shared[id(each.places)]
        if each.ages is not None:  # No event is from before the message that did not yet have it.
            own = np.maximum.accumulate(np.maximum(own - each.ages, own[0]))
        yield Channel(f"{topic}/{each.name}", own, each.values, each.categories, topic)


def _placing(ranks: Ints, messages: int) -> tuple[Ints | slice, Ints | None]:
    """Which of a channel's values to take, in order, and their places."""
    index: Ints | slice = slice(None)
    if ranks[0] < 0 or (np.diff(ranks) < 0).any():
        index = np.argsort(ranks, kind="stable")[np.count_nonzero(ranks < 0) :]
    return index, None if np.array_equal(ranks[index], np.arange(messages)) else ranks[index]
