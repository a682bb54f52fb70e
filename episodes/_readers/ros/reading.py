"""From a bag to a log, with an account of all that was left out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from episodes._arrays import SECOND, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped, Topic
from episodes._phrases import counted, some_of
from episodes._readers.clocks import stamp_notes
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.gathering import Gathered, gather
from episodes._readers.ros.channels.lag import lag_notes
from episodes._readers.ros.channels.passing_over import why_topic_is_unread
from episodes._readers.ros.channels.senders import separate_senders
from episodes._readers.ros.channels.signals import Signal, channels_of, signals_of
from episodes._readers.ros.channels.timing import Timing, chosen_clock, timing_of
from episodes._readers.ros.channels.topic import TopicReader
from episodes._readers.ros.containers import bag
from episodes._readers.ros.containers.messages import Survey
from episodes._readers.selection import NOT_SELECTED, selects
from episodes._readers.source import Source


def read(source: Source, options: ReadOptions) -> Log:
    """A log of which no topic can be used has no channels; `skipped` says why, faults first."""
    clock = chosen_clock(options, source.path)
    survey = Survey(wanted=lambda connection: not why_topic_is_unread(connection, options))
    gathered = gather(bag.blocks(source, survey), survey, source, options)
    topics, received = gathered.topics, gathered.received
    if not len(received):
        raise InputError(source.path, _damage(survey) or "holds no messages")
    timing = timing_of(topics, received, clock)
    channels, unplaced, notes = _channels(gathered, timing, options)
    filled = {channel.topic for channel in channels}
    by_interest = sorted(
        topics, key=lambda t: (not t.failures, t.name not in unplaced, not len(t.numbers))
    )
    return Log(
        name=source.name,
        channels=tuple(channels),
        records=len(received),
        format=source.format,
        clock=clock,
        topics=tuple(Topic(topic.name, topic.type, len(topic.numbers)) for topic in topics),
        skipped=tuple(
            skipped
            for topic in by_interest
            for skipped in _left_out(topic, unplaced.get(topic.name), topic.name in filled)
        ),
        notes=(
            *_damage_notes(survey, received),
            *survey.notes,
            *_decoding_notes(topics),
            *timing.clock.notes,
            *notes,
            *(
                lag_notes([t for t in topics if t.name in filled], received)
                if clock == "receive"
                else ()
            ),
        ),
    )


def _channels(
    gathered: Gathered, timing: Timing, options: ReadOptions
) -> tuple[list[Channel], dict[str, str], list[str]]:
    """Also the topics that were lost for want of times, and notes on the others."""
    channels: list[Channel] = []
    unplaced, faults, notes = {}, {}, []
    rank = np.full(len(timing.times), -1)
    for topic in gathered.topics:
        series = topic.finish()
        if series and topic.name in timing.unplaced:
            unplaced[topic.name] = timing.unplaced[topic.name]
        elif series:
            numbers = topic.numbers
            order, faults[topic.name] = timing.clock.order(numbers)
            kept = numbers if order is None else numbers[order]
            rank[kept], times = np.arange(len(kept)), timing.times[kept]
            signals = list(signals_of(series, rank, len(kept)))
            signals, remarks = _by_sender(topic, signals, times, gathered.publishers(kept), options)
            channels += channels_of(topic.name, signals, times)
            notes += remarks
    return channels, unplaced, [*stamp_notes(faults), *notes]


def _by_sender(
    topic: TopicReader,
    signals: list[Signal],
    times: Times,
    publishers: Signal | None,
    options: ReadOptions,
) -> tuple[list[Signal], list[str]]:
    """The selection is applied only now, as it may name one sender's part of a channel."""
    labels = (each.name for each in signals if selects(f"{topic.name}/{each.name}", options.keep))
    options = replace(options, keep=tuple(labels))
    signals, notes = separate_senders(signals, times, publishers, options)
    topic.fields.unselected |= {each.name for each in signals if not topic.wants(each.name)}
    signals = [each for each in signals if each.name not in topic.fields.unselected]
    return signals, [f"{topic.name}: {note}" for note in notes if signals]


def _left_out(topic: TopicReader, unplaced: str | None, has_channels: bool) -> Iterator[Skipped]:
    fields = topic.fields
    if not len(topic.numbers):
        yield Skipped(topic.name, "no messages")
    elif not topic.decoded:
        yield Skipped(topic.name, next(iter(topic.failures), topic.passed_over or ""))
    elif unplaced:
        yield Skipped(topic.name, unplaced)
    elif fields.unselected and not has_channels:
        yield Skipped(topic.name, NOT_SELECTED)
    else:
        if not has_channels:
            yield Skipped(topic.name, "its messages hold no values to follow")
        for field, reason in fields.left_out():
            yield Skipped(f"{topic.name}/{field}", reason)
        for field in sorted(fields.unselected):
            yield Skipped(f"{topic.name}/{field}", NOT_SELECTED)


def _damage(survey: Survey) -> str:
    return some_of(survey.damage)


def _damage_notes(survey: Survey, received: Times) -> Iterator[str]:
    records = len(received)
    declared = records if survey.declared is None else survey.declared
    if not survey.damage and declared <= records:
        if declared < records:
            yield f"holds {counted(records, 'message')}, though it declares {declared:,}"
        return
    first, last = int(received.min()), int(received.max())
    saved = counted(records, "message")
    if declared > records:
        saved = f"{records:,} of {declared:,} messages ({100 * records // declared}%)"
    cause = _damage(survey) or "some messages are missing"
    yield f"{cause}; recovered {saved}, spanning {(last - first) / SECOND:,.1f} s"


def _decoding_notes(topics: Sequence[TopicReader]) -> Iterator[str]:
    if lost := [topic.name for topic in topics if topic.failures and not topic.decoded]:
        yield f"{counted(len(lost), 'topic')} could not be decoded ({some_of(lost)})"
    for topic in topics:
        for cause, count in topic.failures.items() if topic.decoded else ():
            total = counted(len(topic.numbers), "message")
            yield f"{topic.name}: {count:,} of {total} left out: {cause}"
