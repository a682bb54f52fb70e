"""Choosing the channels that the default method listens to."""

from collections.abc import Sequence

from episodes._model.auto.stretches import Stretch
from episodes._symbols.aspects.gauges import Gauge, learn_gauges
from episodes._symbols.aspects.noise import is_noise
from episodes._symbols.timeline import Timeline


def eventful_gauges(timelines: Sequence[Timeline]) -> tuple[tuple[Gauge, ...], tuple[Gauge, ...]]:
    """The gauges of the channels in which something happens, and of all that vary."""
    gauges = learn_gauges(timelines)
    logs = [Stretch.whole(gauges, timeline) for timeline in timelines]
    eventful = tuple(
        gauge
        for row, gauge in enumerate(gauges)
        if not all(is_noise(log.readings(row), discrete=gauge.size > 0) for log in logs)
    )
    return eventful, gauges
