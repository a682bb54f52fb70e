"""A bag's raw messages again, each with the time that reading the log gave it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Protocol, TypeVar

import numpy as np

from episodes._arrays import Times
from episodes._errors import InputError
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.gathering import gather
from episodes._readers.ros.channels.passing_over import why_topic_is_unread
from episodes._readers.ros.channels.timing import chosen_clock, timing_of
from episodes._readers.ros.containers import bag
from episodes._readers.ros.containers.messages import Block, Connection, Message, Survey
from episodes._readers.source import Source


class Listener(Protocol):
    def wants(self, connection: Connection) -> bool: ...

    def offer(self, message: Message, time: int) -> None:
        """Called in the order stored. `time` is in nanoseconds on the log's clock."""


_Listener = TypeVar("_Listener", bound=Listener)


def replay(
    source: Source, options: ReadOptions, new_listener: Callable[[], _Listener]
) -> tuple[_Listener, Survey]:
    """A listener that has been offered every message it wants.

    One pass is enough if the log's clock is the plain receive time. Otherwise the times are known
    only after that pass, and a second listener hears the messages again.
    """
    clock = chosen_clock(options, source.path)
    if clock == "receive":
        options = replace(options, exclude=("*",), keep=())
    listener = new_listener()
    survey = Survey(lambda each: listener.wants(each) or not why_topic_is_unread(each, options))
    heard = _offered(listener, bag.blocks(source, survey), None)
    gathered = gather(heard, survey, source, options)
    received = gathered.received
    times = _filled(timing_of(gathered.topics, received, clock).times, received, source)
    if not np.array_equal(times, received):
        listener = new_listener()
        for _ in _offered(listener, bag.blocks(source, Survey(listener.wants)), times):
            pass
    return listener, survey


def _offered(listener: Listener, blocks: Iterable[Block], times: Times | None) -> Iterator[Block]:
    """`times` are those of all the messages, in place of their receive times."""
    wants, first = cache(listener.wants), 0
    for block in blocks:
        own = block.times if times is None else times[first : first + len(block.times)]
        first += len(own)
        if wanted := set(filter(wants, block.connections)):
            for message, time in zip(block.messages(), own.tolist(), strict=False):
                if message[0] in wanted:
                    listener.offer(message, time)
        yield block


def _filled(times: Times, received: Times, source: Source) -> Times:
    """A message without a stamp goes with the last stamped one that was received before it."""
    stamped = np.flatnonzero(times != NO_STAMP)
    if not len(stamped):
        raise InputError(source.path, "has no messages with a time")
    missing = np.flatnonzero(times == NO_STAMP)
    stamped = stamped[np.argsort(received[stamped], kind="stable")]
    before = np.searchsorted(received[stamped], received[missing], side="right") - 1
    filled = times.copy()
    filled[missing] = times[stamped[np.maximum(before, 0)]]
    return filled
