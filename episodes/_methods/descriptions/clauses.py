"""What can be said of any one channel: its state, level, trend or activity in a kind."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.descriptions.numbers import rounded, with_unit
from episodes._methods.descriptions.sample import Sample, extent, known_mean, net_change
from episodes._short_names import unit_of
from episodes._timeline.interpretation.poses import meaning_of

_PLAINNESS = {"state": 1.0, "value": 0.95, "trend": 0.95, "about": 0.9, "range": 0.75, "other": 0.7}
"""Of two clauses that say as much, the one that is easier to check against the log wins."""
_HELD = 0.8
"""Share of a kind's time at one value, from which that value is quoted exactly."""
_NARROW = 0.2
"""Share of a channel's range within which a kind's values are quoted as one number."""
_MIN_TREND = 0.1
"""An episode's net change, as a share of the channel's range."""
_ONE_WAY = 0.55
"""An episode's net change, as a share of its own range."""
_APART = 1.5
"""Ratio of two kinds' activities from which they are told apart."""


@dataclass(frozen=True, eq=False)
class Clause:
    channel: str
    text: str
    plainness: float
    truth: Floats
    """For each kind, the share of its time in which the clause holds."""
    is_state: bool = False
    """Whether it quotes a string that the robot logged."""


def clauses_about(name: str, sample: Sample) -> Iterator[Clause]:
    channel, short = sample.channels[name], sample.short_names[name]
    if channel.categories is not None:
        codes, states = sample.states(name)
        for code in commonest_states(codes, sample):
            text = f"{short} = {states[code]}" if code >= 0 else f"{short} missing"
            if code >= 0 and len(meaning_of(channel).states) == 2:
                text = states[code]  # The states of a flag name it: "disarmed".
            yield Clause(name, text, _PLAINNESS["state"], sample.mean(codes == code), code >= 0)
        return
    values = sample.values(name)
    absent = np.isnan(values)
    found = [("missing", "other", sample.mean(absent))] if absent.any() else []
    if extent(values.ravel()) > 0 or 0 < absent.mean() < 1:
        is_flag = channel.values.dtype == np.bool_
        found += _flags(values, sample) if is_flag else _levels(values, unit_of(channel), sample)
        found += [] if is_flag else _trends(values, sample)
        found += _activities(values, sample.values(name, ahead=1), sample)
    for words, form, truth in found:
        yield Clause(name, f"{short} {words}", _PLAINNESS[form], truth)


def commonest_states(codes: Ints, sample: Sample) -> list[int]:
    """Those that are the commonest in some kind, with -1 for a missing value."""
    times = (
        np.bincount(codes.ravel() + 1, np.repeat(row, codes.shape[1])) for row in sample.shares
    )
    return sorted({int(each.argmax()) - 1 for each in times if each.any()})


_Words = Iterator[tuple[str, str, Floats]]
"""What follows the channel's name, a key of `_PLAINNESS`, and the truth for each kind."""


def _flags(values: Floats, sample: Sample) -> _Words:
    yield "= false", "state", sample.mean(values == 0)
    yield "= true", "state", sample.mean(values == 1)


def _levels(values: Floats, unit: str, sample: Sample) -> _Words:
    levels = (0.08, 0.5, 0.92)
    bands = np.array([sample.quantiles(values, kind, levels) for kind in range(sample.count)])
    bottom, top = np.nanmin(bands), np.nanmax(bands)
    span = float(top - bottom) or float(extent(values.ravel()))
    for kind, (low, middle, high) in enumerate(bands.tolist()):
        if np.isnan(middle):
            continue
        held = sample.mean(values == middle)
        if held[kind] >= _HELD:
            exact = middle.is_integer() or float(f"{middle:.4g}") == middle
            text = f"{middle + 0.0:.15g}" if exact else rounded(middle, span / 200)
            yield f"= {with_unit(text, unit)}", "value", held
            continue
        margin = (high - low) / 4 + span / 200
        within = sample.mean((values >= low - margin) & (values <= high + margin))
        precision = max(high - low, span / 30) / 2
        if high - low <= _NARROW * span:
            yield f"about {with_unit(rounded(middle, precision), unit)}", "about", within
        else:
            ends = f"{rounded(low, precision)} and {rounded(high, precision)}"
            yield f"between {with_unit(ends, unit)}", "range", within


def _trends(values: Floats, sample: Sample) -> _Words:
    change, own, span = net_change(values), extent(values), extent(values.ravel())
    is_trend = (np.abs(change) > _MIN_TREND * span) & (np.abs(change) > _ONE_WAY * own)
    yield "rising", "trend", sample.mean(is_trend & (change > 0))
    yield "falling", "trend", sample.mean(is_trend & (change < 0))
    yield "steady", "other", sample.mean(own < _MIN_TREND / 2 * span)


def _activities(values: Floats, following: Floats, sample: Sample) -> _Words:
    """Kinds at one level may differ in how far they swing, or in how fast."""
    swing = np.sqrt(known_mean((values - known_mean(values)[:, None]) ** 2))
    pace = known_mean(np.abs(following - values))
    measures = (
        (swing, "varying little", "varying widely"),
        (pace, "changing slowly", "changing fast"),
    )
    for measure, little, much in measures:
        typical = sample.mean(np.nan_to_num(measure))[sample.shares.any(axis=1)]
        least, most = max(typical.min(), typical.max() / 16), typical.max()
        if most > _APART * least:
            yield little, "other", sample.mean(measure < least ** (2 / 3) * most ** (1 / 3))
            yield much, "other", sample.mean(measure > least ** (1 / 3) * most ** (2 / 3))
