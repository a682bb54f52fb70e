"""Telling a channel that only jitters from one in which something happens.

A channel is noise if its detrended AR(1) residuals show no structure. That covers white or
smoothed noise, a random walk and a straight drift. Every test is one-sided and strict, so that
only one noisy channel in thousands passes for a signal.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.scaling import ChannelScaler, fit_scalers
from episodes._timeline.timeline import Timeline
from episodes._timeline.values import run_starts

_TOO_SHORT = 40
_SURPRISE = 10.0
"""Minus the log of the chance that noise fails one test."""
_SLACK = 0.15
"""Excess variance that is let pass however long the log."""
_MIN_SAMPLES = 30
_REGULAR_SHARE = 0.6
"""A slow sensor has this many samples or more, and this share of them come at its period."""
_MIN_TICKS = 3
_MAX_ROUNDING = 0.8
"""In units of the last digit: a half, and some for noise."""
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
    ar1, residuals = _fit_ar1(values)
    return not (
        _keeps_course(residuals)
        or (ar1 > 0.3 and (_has_plateaus(readings) or _has_jumps(residuals)))
        or _has_slow_level(values, residuals)
        or _is_uneven(_ranks(np.abs(residuals - np.median(residuals))), narrowest=8)
    )


def _fit_ar1(values: Floats) -> tuple[float, Floats]:
    """The AR(1) coefficient, and the residuals."""
    ar1 = float((values[1:] @ values[:-1]) / (values[:-1] @ values[:-1] + _ROUNDING**2))
    return ar1, values[1:] - ar1 * values[:-1]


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
    ar1 = (centred[1:] @ centred[:-1]) / (centred @ centred)
    return ar1 > 0.05 + np.sqrt(1.5 * _SURPRISE / len(flag)) or _is_uneven(flag)


def _has_plateaus(values: Floats) -> bool:
    """Whether it rests at a few levels: then a few moves make up most of its motion."""
    moves = np.abs(np.diff(values))
    large = moves[moves > moves.max() / 4]
    return bool(large @ large > 0.7 * (moves @ moves) and len(large) < len(moves) / 5)


def _has_jumps(residuals: Floats) -> bool:
    sizes = np.abs(residuals - np.median(residuals))
    deviation = np.quantile(sizes, 0.75) / 1.15
    return bool(sizes.max() > deviation * np.sqrt(2 * (np.log(len(residuals)) + 1.5 * _SURPRISE)))


def _has_slow_level(values: Floats, residuals: Floats) -> bool:
    """Whether the recent mean predicts more than the last value does."""
    sums, width = np.cumsum(np.r_[0, values]), 3
    while 4 * width < len(values):
        last, later = values[width - 1 : -1], residuals[width - 1 :]
        recent = sums[width:-1] - sums[: -width - 1]
        recent -= last * (recent @ last) / (last @ last + _ROUNDING**2)
        link = (recent @ later) / np.sqrt((recent @ recent) * (later @ later) + _ROUNDING**4)
        if link > 0.03 + np.sqrt(1.5 * _SURPRISE / len(later)):
            return True
        width *= 3
    return False


def _keeps_course(residuals: Floats) -> bool:
    """Whether the channel moves one way for longer than a smoothing filter would make it."""
    sums = next(_blocks(residuals, 8), None)
    return sums is not None and len(sums) > 4 and _is_uneven(sums) and _is_uneven(residuals)


@dataclass(frozen=True)
class ChannelSelection:
    varying: tuple[ChannelScaler, ...]
    eventful: tuple[ChannelScaler, ...]
    """Those that are more than noise in some log."""


def select_channels(timelines: Sequence[Timeline]) -> ChannelSelection:
    named = [{channel.name: channel for channel in timeline.channels} for timeline in timelines]

    def is_eventful(scaler: ChannelScaler) -> bool:
        channels = (log.get(scaler.name) for log in named)
        readings = (
            scaler.read(channel) for channel in channels if channel and scaler.fits(channel)
        )
        if scaler.categories:
            return not all(is_noise(each, discrete=True) for each in readings)
        if scaler.states:
            states = np.array(scaler.states)
            return not all(
                is_noise(each, discrete=True) or _is_ticking(states[each.astype(np.intp)])
                for each in readings
            )
        return not all(
            _is_ticking(each) or is_noise(_samples(each), discrete=False) for each in readings
        )

    varying = fit_scalers(timelines)
    return ChannelSelection(varying, tuple(filter(is_eventful, varying)))


def _is_ticking(values: Floats) -> bool:
    """Whether it is a slow, one-way drift rounded to its last digit, as a battery's voltage."""
    starts = run_starts(values)
    sizes = np.abs(np.diff(values[starts]))
    if len(sizes) < _MIN_TICKS or sizes.max() > 1.1 * sizes.min():
        return False
    runs = np.diff(starts, append=len(values))
    if runs.max() <= 1.1 * runs.min():  # Steps that begin and end with the log are a programme's.
        return False
    time = np.linspace(-1, 1, len(values))
    trend = np.polynomial.Polynomial.fit(time, (values - values[0]) / sizes.min(), 2)(time)
    one_way = abs(trend[-1] - trend[0]) > max(_MIN_TICKS - 1, 0.9 * np.ptp(trend))
    return bool(
        one_way and np.abs((values - values[0]) / sizes.min() - trend).max() < _MAX_ROUNDING
    )


def _samples(readings: Floats) -> Floats:
    """Each sample once, if new values come by the clock and are held in between."""
    starts = run_starts(readings)
    runs = np.diff(starts)
    if len(runs) < _MIN_SAMPLES or np.mean(runs == 1) > 0.5:
        return readings
    usual = np.median(runs)
    regular = np.mean(np.abs(runs - usual) <= max(1, usual / 5))
    return readings[starts] if regular >= _REGULAR_SHARE else readings
