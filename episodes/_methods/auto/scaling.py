"""Robust scaling of channels, so that units, offsets, names and order make no difference."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Floats, kernel
from episodes._log import Channel
from episodes._timeline.timeline import Timeline
from episodes._timeline.values import known_values, run_starts

MAX_STATES = 8
"""A numeric channel with no more values than this is a flag or an enum."""
_MAX_ENUM = 32
"""One with up to this many may be an enum too."""
_FLICKER = 3
MAX_CATEGORIES = 64
"""Strings past the commonest share these symbols, so that their changes still show."""
_RANGE_QUANTILE = 8
"""The lowest and the highest of this many quantiles lie outside the range that is scaled to 1."""
_MIN_SPIKE = 0.2
_SPIKE_RATIO = 5.0
"""A spike stands out by this share of the range, and by this many times the moves around it."""
_FEW_SPIKES = 8
_MAX_SPIKE_SHARE = 0.004
_SPIKE_PROBE = 20_000
"""With more spikes than both, in the first steps of some logs, they are how a channel behaves."""
_MAX_HOLDS = 2.5
"""Holds that last longer than this many usual ones are real rests."""


@dataclass(frozen=True)
class ChannelScaler:
    """How one channel is read: as a number from about 0 to 1, or as the index of a state."""

    name: str
    low: float = 0.0
    spread: float = 1.0
    states: tuple[float, ...] = ()
    categories: tuple[str, ...] = ()
    hold: float = 1.0
    """In version 1 models: the steps between a slow sensor's samples, which are interpolated."""
    despiked: bool = False
    """Whether a number's lone wild readings are passed over."""

    @cached_property
    def size(self) -> int:
        """How many states it tells apart, one for unseen strings included; 0 for a number."""
        return len(self.states) or min(len(self.categories), MAX_CATEGORIES) + bool(self.categories)

    def read(self, channel: Channel, start: int = 0, stop: int | None = None) -> Floats:
        """The readings of a chunk of steps. A missing value repeats the one before it."""
        values = channel.values[start:stop]
        if self.categories:
            return _forward_fill(self._category_indices(channel.categories or ())[values])
        numbers = _forward_fill(np.subtract(values, self.low, dtype=np.float64))
        if self.states:
            states = np.array(self.states)
            return np.searchsorted((states[1:] + states[:-1]) / 2, numbers).astype(np.float64)
        numbers *= 1 / self.spread
        if self.despiked:
            _despike(numbers)
        return interpolate_held(numbers, self.hold) if self.hold > 1 else numbers

    def fits(self, channel: Channel) -> bool:
        return bool(self.categories) == (channel.categories is not None)

    def is_new(self, channel: Channel) -> bool:
        """Whether a flag, an enum or a string takes a value that it never did in learning."""
        if not self.size:
            return False
        values = np.unique(known_values(channel))
        if channel.categories is not None:
            return not {channel.categories[code] for code in values} <= set(self.categories)
        return (
            not np.isclose(values[np.isfinite(values), None], self.states, atol=0).any(axis=1).all()
        )

    def _category_indices(self, categories: tuple[str, ...]) -> Floats:
        known = {name: index % MAX_CATEGORIES for index, name in enumerate(self.categories)}
        return np.array([*(known.get(name, self.size - 1) for name in categories), np.nan])


def channels_of(scalers: Sequence[ChannelScaler], timeline: Timeline) -> list[Channel | None]:
    """Each scaler's channel, or None where the log lacks it."""
    named = {channel.name: channel for channel in timeline.channels}
    found = [named.get(scaler.name) for scaler in scalers]
    return [c if c and scaler.fits(c) else None for scaler, c in zip(scalers, found, strict=True)]


def unseen_states(scalers: Sequence[ChannelScaler], timeline: Timeline) -> list[str]:
    """The channels that take a state in this log which they never did in fitting."""
    named = {channel.name: channel for channel in timeline.channels}
    return [
        scaler.name
        for scaler in scalers
        if (channel := named.get(scaler.name))
        and (not scaler.fits(channel) or scaler.is_new(channel))
    ]


def fit_scalers(timelines: Sequence[Timeline]) -> tuple[ChannelScaler, ...]:
    """A scaler for each channel that varies, in an order that follows from the values alone."""
    named: dict[str, list[Channel]] = {}
    for timeline in timelines:
        for channel in timeline.channels:
            named.setdefault(channel.name, []).append(channel)
    keyed = []
    for channels in named.values():
        strings = [channel for channel in channels if channel.categories is not None]
        scaler = _string_scaler(strings) if strings else _number_scaler(channels)
        if scaler is not None:
            keyed.append((_signature(scaler, strings or channels), scaler))
    return tuple(scaler for _, scaler in sorted(keyed, key=lambda pair: pair[0]))


def varying_channels(timelines: Sequence[Timeline]) -> tuple[str, ...]:
    """The sorted names of the channels that take more than one value."""
    return tuple(sorted(scaler.name for scaler in fit_scalers(timelines)))


def _number_scaler(channels: Sequence[Channel]) -> ChannelScaler | None:
    series = [channel.values[np.isfinite(channel.values)] for channel in channels]
    values = np.sort(np.concatenate(series, dtype=np.float64))
    if not len(values) or values[0] == values[-1]:
        return None
    distinct = values[run_starts(values)]
    if len(distinct) <= MAX_STATES or _is_enum(series, distinct):
        return ChannelScaler(channels[0].name, states=tuple(distinct.tolist()))
    # Quantiles of the distinct values: neither a wild reading nor a long rest sets the range.
    margin = len(distinct) // _RANGE_QUANTILE
    low, high = distinct[margin], distinct[-1 - margin]
    probe = np.concatenate([each[:_SPIKE_PROBE] for each in series[:8]], dtype=np.float64)
    rare = _despike(probe / (high - low)) <= max(_FEW_SPIKES, _MAX_SPIKE_SHARE * len(probe))
    return ChannelScaler(channels[0].name, float(low), float(high - low), despiked=bool(rare))


def _is_enum(series: Sequence[Floats], distinct: Floats) -> bool:
    """Whether a few evenly spaced values are held, and reached by leaps, unlike a sensor's."""
    if len(distinct) > _MAX_ENUM:
        return False
    gaps = np.diff(distinct)
    if np.mean(np.isclose(gaps, gaps.min(), rtol=0.01, atol=0)) < 0.6:
        return False
    starts = [run_starts(values) for values in series]
    runs = np.concatenate([np.diff(places) for places in starts])
    ranks = (np.searchsorted(distinct, v[places]) for v, places in zip(series, starts, strict=True))
    leaps = np.abs(np.concatenate([np.diff(each) for each in ranks]))
    return bool(len(runs) and np.mean(runs <= _FLICKER) < 0.1 and leaps.max() > len(distinct) / 2)


def _string_scaler(channels: Sequence[Channel]) -> ChannelScaler | None:
    counts: dict[str, int] = {}
    for channel in channels:
        codes, first, number = np.unique(channel.values, return_index=True, return_counts=True)
        for place in np.argsort(first):
            if channel.categories and codes[place] >= 0:
                name = channel.categories[codes[place]]
                counts[name] = counts.get(name, 0) + int(number[place])
    commonest = tuple(sorted(counts, key=lambda name: -counts[name]))
    return ChannelScaler(channels[0].name, categories=commonest) if len(commonest) > 1 else None


def _signature(scaler: ChannelScaler, channels: Sequence[Channel]) -> tuple[int, int, float]:
    readings = np.concatenate([scaler.read(channel) for channel in channels[:2]])
    changes = np.flatnonzero(readings[1:] != readings[:-1])
    return len(changes), int(changes.sum()), round(float(readings.mean()), 5)


def _forward_fill(values: Floats) -> Floats:
    known = np.isfinite(values)
    if np.count_nonzero(known) == len(known):
        return values
    if not known.any():
        return np.zeros(len(values))
    latest = np.where(known, np.arange(len(values)), np.argmax(known))
    return values[np.maximum.accumulate(latest)]


@kernel
def _despike(values: Floats) -> int:
    """Give each reading that leaps away and straight back its neighbours' mean, and count them."""
    count = 0
    for step in range(3, len(values) - 3):
        before, after = values[step - 1], values[step + 1]
        height = max(values[step] - max(before, after), min(before, after) - values[step])
        if height > _MIN_SPIKE * (1 + 1e-6):  # The nudge settles ties alike in any unit.
            around = abs(after - before)
            for first in (step - 3, step - 2, step + 1, step + 2):
                around = max(around, abs(values[first + 1] - values[first]))
            if height > _SPIKE_RATIO * (1 + 1e-6) * around:
                values[step] = (before + after) / 2
                count += 1
    return count


def interpolate_held(values: Floats, hold: float) -> Floats:
    """Linear interpolation of a slow sensor, whose held samples would each look like an episode."""
    starts = run_starts(values)
    rests = starts[1:][np.diff(starts) > _MAX_HOLDS * hold] - round(hold)
    knots = np.sort(np.concatenate([starts, rests]))
    return np.interp(np.arange(len(values)), knots, values[knots])
