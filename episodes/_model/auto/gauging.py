"""Choosing the channels that the default method listens to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from episodes._arrays import Floats
from episodes._symbols.aspects.gauges import Gauge, learn_gauges
from episodes._symbols.aspects.noise import is_compelling, is_noise
from episodes._symbols.timeline import Timeline
from episodes._symbols.values import run_starts


@dataclass(frozen=True)
class Hearing:
    varying: tuple[Gauge, ...]
    eventful: tuple[Gauge, ...]
    """Those that are more than noise in some log."""
    compelling: bool
    """Whether one of them puts it beyond doubt that something happens."""


def hear(timelines: Sequence[Timeline]) -> Hearing:
    named = [{channel.name: channel for channel in timeline.channels} for timeline in timelines]

    def events(gauge: Gauge) -> Iterator[Floats]:
        """The samples of the logs in which the channel is more than noise."""
        for channels in named:
            channel = channels.get(gauge.name)
            if channel and gauge.fits(channel):
                samples = replace(gauge, hold=1).read(channel)
                samples = samples[run_starts(samples)] if gauge.hold > 1 else samples
                if not is_noise(samples, discrete=gauge.size > 0):
                    yield samples

    varying = learn_gauges(timelines)
    eventful = tuple(gauge for gauge in varying if next(events(gauge), None) is not None)
    compelling = any(
        is_compelling(samples, discrete=gauge.size > 0)
        for gauge in eventful
        for samples in events(gauge)
    )
    return Hearing(varying, eventful, compelling)
