"""Telling a channel that only jitters from one in which something happens.

Noise is what a first-order autoregression leaves without a trace: white or smoothed noise, a
random walk, a straight drift. Every test is one-sided and strict, so that one noisy channel in
thousands passes for a signal.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.scaling import Gauge, learn_gauges
from episodes._timeline.timeline import Timeline
from episodes._timeline.values import run_starts

_TOO_SHORT = 40
_SURPRISE = 10.0
"""Minus the log of the chance that noise fails one test."""
_SLACK = 0.15
"""Excess variance that is let pass however long the log."""
_FLICKER = 3
_SMOOTH = 0.92
_ROUNDING = 1e-9


def is_noise(readings: Floats, *, discrete: bool) -> bool:
    if np.ptp(readings) < _ROUNDING:
        return True
    if len(readings) < _TOO_SHORT:
        return False
    if discrete:
        states = np.unique(readings)
        return not any(_persists(1.0 * (readings == state)) for state in states)
    values = _detrended(readings)
    if values.std() < _ROUNDING:
        return True
    memory, news = _whitened(values)
    return not (
        _keeps_course(news)
        or (memory > 0.3 and (_has_plateaus(readings) or _has_jumps(news)))
        or _has_slow_level(values, news)
        or _is_uneven(_ranks(np.abs(news - np.median(news))), narrowest=8)
    )


def is_compelling(readings: Floats, *, discrete: bool) -> bool:
    """Whether a channel that is not noise shows a change beyond doubt, all by itself.

    A state must do more than flicker, and a number must move smoothly or jump and stay.
    """
    if discrete:
        runs = np.diff(run_starts(readings), append=len(readings))
        return bool(np.mean(runs <= _FLICKER) < 0.25)
    memory, news = _whitened(_detrended(readings))
    return memory > _SMOOTH or (memory > 0.5 and (_has_jumps(news) or _has_plateaus(readings)))


def _whitened(values: Floats) -> tuple[float, Floats]:
    """The correlation from one step to the next, and what is left when that is taken out."""
    memory = float((values[1:] @ values[:-1]) / (values[:-1] @ values[:-1] + _ROUNDING**2))
    return memory, values[1:] - memory * values[:-1]


def _detrended(values: Floats) -> Floats:
    steps = np.arange(len(values)) - (len(values) - 1) / 2
    return values - values.mean() - steps * (steps @ values) / (steps @ steps)


def _ranks(values: Floats) -> Floats:
    rounded = np.round(values / (values.mean() + _ROUNDING**2), 4)
    _, places, counts = np.unique(rounded, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - counts / 2)[places]


def _blocks(values: Floats, narrowest: int) -> Iterator[Floats]:
    """Sums over blocks of doubling width, scaled so that independent values give variance 1."""
    sums, width = (values - values.mean()) / (values.std() + _ROUNDING**2), 1
    while len(sums) >= 4:
        sums, width = (sums[:-1:2] + sums[1::2]) / np.sqrt(2), 2 * width
        if width >= narrowest:
            yield sums


def _is_uneven(values: Floats, narrowest: int = 2) -> bool:
    """Whether block sums vary more than those of independent values would."""
    for sums in _blocks(values, narrowest):
        share = _SURPRISE / len(sums)
        if np.mean(sums**2) > 1 + _SLACK + 2 * np.sqrt(share) + 2 * share:
            return True
    return False


def _persists(flag: Floats) -> bool:
    centred = flag - flag.mean()
    memory = (centred[1:] @ centred[:-1]) / (centred @ centred)
    return memory > 0.05 + np.sqrt(1.5 * _SURPRISE / len(flag)) or _is_uneven(flag)


def _has_plateaus(values: Floats) -> bool:
    """Whether it rests at a few levels: then a few moves make up most of its motion."""
    moves = np.abs(np.diff(values))
    large = moves[moves > moves.max() / 4]
    return bool(large @ large > 0.7 * (moves @ moves) and len(large) < len(moves) / 5)


def _has_jumps(news: Floats) -> bool:
    sizes = np.abs(news - np.median(news))
    deviation = np.quantile(sizes, 0.75) / 1.15
    return bool(sizes.max() > deviation * np.sqrt(2 * (np.log(len(news)) + 1.5 * _SURPRISE)))


def _has_slow_level(values: Floats, news: Floats) -> bool:
    """Whether the recent mean predicts more than the last value does."""
    sums, width = np.cumsum(np.r_[0, values]), 3
    while 4 * width < len(values):
        last, later = values[width - 1 : -1], news[width - 1 :]
        recent = sums[width:-1] - sums[: -width - 1]
        recent -= last * (recent @ last) / (last @ last + _ROUNDING**2)
        link = (recent @ later) / np.sqrt((recent @ recent) * (later @ later) + _ROUNDING**4)
        if link > 0.03 + np.sqrt(1.5 * _SURPRISE / len(later)):
            return True
        width *= 3
    return False


def _keeps_course(news: Floats) -> bool:
    """Whether the channel moves one way for longer than a smoothing filter would make it."""
    sums = next(_blocks(news, 8), None)
    return sums is not None and len(sums) > 4 and _is_uneven(sums) and _is_uneven(news)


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
