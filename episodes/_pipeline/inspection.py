"""What a log holds, and what would be used of it."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TypedDict

import numpy as np

from episodes._arrays import SECOND, Times
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped
from episodes._pipeline.batch import open_batch
from episodes._pipeline.inputs import Inputs
from episodes._pipeline.loading import Input, Loader
from episodes._settings.settings import Settings
from episodes._short_names import unit_of
from episodes._timeline.screening import likely_labels
from episodes._timeline.use import ChannelUse, channel_use


class TopicFacts(TypedDict):
    name: str
    type: str
    records: int
    rate: float | None


class ChannelFacts(TypedDict):
    name: str
    type: str
    samples: int
    rate: float | None
    short_name: str
    unit: str
    used_as: list[str]


class DerivedFacts(TypedDict):
    name: str
    short_name: str
    unit: str
    rate: float | None


class SkippedFacts(TypedDict):
    name: str
    reason: str


class Inspection(TypedDict):
    """What one log holds and what would be used of it, as `episodes inspect --json` prints."""

    log: str
    format: str
    records: int
    clock: str | None
    start: float | None
    end: float | None
    steps: int
    gaps: int
    topics: list[TopicFacts]
    channels: list[ChannelFacts]
    derived: list[DerivedFacts]
    likely_labels: list[str]
    skipped: list[SkippedFacts]
    notes: list[str]


def inspect_each(inputs: Inputs, settings: Settings) -> tuple[list[Inspection], Sequence[Skipped]]:
    """The logs that open, and the failures of the rest."""
    with open_batch(inputs, settings, passes=1) as batch:
        batch.progress.begin("Reading")
        task = partial(_inspect, Loader(settings.reading, settings.timeline))
        inspections = batch.each(task, dict.fromkeys(batch.remaining, ()))
    batch.require_some()
    return list(inspections.values()), batch.failures


def _inspect(loader: Loader, item: Input) -> Inspection:
    log = loader.read(item)
    try:
        use = channel_use(log, loader.timeline)
    except InputError as error:
        use = ChannelUse(
            log.channels, log.skipped, (*log.notes, f"cannot be segmented: {error.cause}")
        )
    start, end = _span(channel.times for channel in log.channels or use.recorded)
    return Inspection(
        log=log.name,
        format=log.format,
        records=log.records,
        clock=log.clock,
        start=start,
        end=end,
        steps=use.steps,
        gaps=use.gaps,
        topics=_topics(log),
        channels=[_channel(channel, use, log) for channel in use.recorded],
        derived=[
            DerivedFacts(
                name=c.name,
                short_name=use.short_names[c.name],
                unit=unit_of(c),
                rate=_rate(len(c.times), [c.times], log),
            )
            for c in use.derived
        ],
        likely_labels=likely_labels(log),
        skipped=[SkippedFacts(name=each.name, reason=each.reason) for each in use.skipped],
        notes=list(use.notes),
    )


def _span(clocks: Iterable[Times]) -> tuple[float, float] | tuple[None, None]:
    ends = [int(times[end]) for times in clocks if len(times) for end in (0, -1)]
    return (min(ends) / SECOND, max(ends) / SECOND) if ends else (None, None)


def _rate(samples: int, clocks: Iterable[Times], log: Log) -> float | None:
    start, end = _span(clocks)
    if log.clock is None or start is None or end is None or start == end:
        return None
    return float(f"{(samples - 1) / (end - start):.4g}")


def _topics(log: Log) -> list[TopicFacts]:
    clocks: dict[str, list[Times]] = {}
    for channel in log.channels:
        clocks.setdefault(channel.topic, []).append(channel.times)
    return [
        TopicFacts(
            name=topic.name,
            type=topic.type,
            records=topic.records,
            rate=_rate(topic.records, clocks.get(topic.name, ()), log),
        )
        for topic in log.topics
    ]


def _channel(channel: Channel, use: ChannelUse, log: Log) -> ChannelFacts:
    if channel.categories is not None:
        kind = "string"
    elif channel.values.dtype == np.bool_:
        kind = "flag"
    else:
        kind = "integer" if np.issubdtype(channel.values.dtype, np.integer) else "float"
    samples = len(channel.values)
    rate = _rate(samples, [channel.times], log)
    return ChannelFacts(
        name=channel.name,
        type=kind,
        samples=samples,
        rate=rate,
        short_name=use.short_names.get(channel.name, channel.name),
        unit=unit_of(channel),
        used_as=use.used_as.get(channel.name, []),
    )
