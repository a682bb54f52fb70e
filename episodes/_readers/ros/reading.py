"""From a bag to a log, with an account of all that was left out."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from episodes._arrays import SECOND, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped, Topic
from episodes._phrases import counted, some_of
from episodes._readers.clocks import stamp_notes
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.gathering import gather
from episodes._readers.ros.channels.passing_over import why_topic_is_unread
from episodes._readers.ros.channels.timing import Timing, channels_of, chosen_clock, timing_of
from episodes._readers.ros.channels.topic import TopicReader
from episodes._readers.ros.containers import bag
from episodes._readers.ros.containers.messages import Survey
from episodes._readers.selection import NOT_SELECTED
from episodes._readers.source import Source


def read(source: Source, options: ReadOptions) -> Log:
    """A log of which no topic can be used has no channels; `skipped` says why, faults first."""
    clock = chosen_clock(options, source.path)
    survey = Survey(wanted=lambda connection: not why_topic_is_unread(connection, options))
    topics, received = gather(bag.messages(source, survey), survey, source, options)
    if not len(received):
        raise InputError(source.path, _damage(survey) or "holds no messages")
    timing = timing_of(topics, received, clock)
    channels, unplaced, stamp_faults = _channels(topics, timing)
    filled = {channel.topic for channel in channels}
    by_interest = sorted(
        topics, key=lambda t: (not t.failures, t.name not in unplaced, not t.numbers)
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
            *stamp_notes(stamp_faults),
        ),
    )


def _channels(
    topics: Sequence[TopicReader], timing: Timing
) -> tuple[list[Channel], dict[str, str], dict[str, Counter[str]]]:
    """Also the topics that were lost for want of times, and what was wrong with others' stamps."""
    channels: list[Channel] = []
    unplaced, faults = {}, {}
    rank = np.full(len(timing.times), -1)
    for topic in topics:
        series = topic.fields.finish()
        if series and topic.name in timing.unplaced:
            unplaced[topic.name] = timing.unplaced[topic.name]
        elif series:
            numbers = np.array(topic.numbers)
            order, faults[topic.name] = timing.clock.order(numbers)
            kept = numbers if order is None else numbers[order]
            rank[kept] = np.arange(len(kept))
            channels.extend(channels_of(topic.name, series, timing.times[kept], rank))
    return channels, unplaced, faults


def _left_out(topic: TopicReader, unplaced: str | None, has_channels: bool) -> Iterator[Skipped]:
    fields = topic.fields
    if not topic.numbers:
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
