"""What can be said of any one channel: its state, level, trend or activity in a kind."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._log import Channel
from episodes._methods.descriptions.numbers import exactly, rounded, with_unit
from episodes._methods.descriptions.sample import Sample, extent, known_mean, net_change
from episodes._short_names import unit_of
from episodes._timeline.interpretation.poses import meaning_of

_PLAINNESS = {
    "state": 1.0,
    "value": 0.95,
    "trend": 0.95,
    "about": 0.9,
    "range": 0.75,
    "other": 0.7,
    "total": 0.2,
}
"""Of two clauses that say as much, the one that is easier to check against the log wins."""
_HELD = 0.8
"""Share of a kind's time at one value, from which that value is quoted exactly."""
_NARROW = 0.2
"""Share of a channel's range within which a kind's values are quoted as one number."""
_MIN_TREND = 0.1
"""An episode's net change, as a share of the channel's range."""
_ONE_WAY = 0.55
"""An episode's net change, as a share of its own range."""
_MONOTONIC = 0.9
"""A channel's net change, as a share of all its changes."""
_MANY = 20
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
        for code in _commonest_states(codes, sample):
            text = f"{short} = {states[code]}" if code >= 0 else f"{short} missing"
            if code >= 0 and len(meaning_of(channel).states) == 2:
                text = states[code]  # The states of a flag name it: "disarmed".
            yield Clause(name, text, _PLAINNESS["state"], sample.mean(codes == code), code >= 0)
        return
    values = sample.values(name)
    absent = np.isnan(values)
    found = [("missing", "other", sample.mean(absent))] if absent.any() else []
    low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    if np.all(absent | (values == low) | (values == high)):
        if low < high or 0 < absent.mean() < 1:
            found += _flag(values, (low, high), channel, sample)
    else:
        levels = _levels(values, unit_of(channel), sample)
        is_total = _accumulates(values, sample)
        found += [(words, "total" if is_total else form, truth) for words, form, truth in levels]
        found += _trends(values, high - low, sample)
        found += _activities(values, sample.values(name, following=True), sample)
    for words, form, truth in found:
        yield Clause(name, f"{short} {words}", _PLAINNESS[form], truth)


def _commonest_states(codes: Ints, sample: Sample) -> list[int]:
    """Those that are the commonest in some kind, with -1 for a missing value."""
    times = (
        np.bincount(codes.ravel() + 1, np.repeat(row, codes.shape[1])) for row in sample.shares
    )
    return sorted({int(each.argmax()) - 1 for each in times if each.any()})


_Words = Iterator[tuple[str, str, Floats]]
"""What follows the channel's name, a key of `_PLAINNESS`, and the truth for each kind."""


def _flag(values: Floats, states: tuple[float, float], channel: Channel, sample: Sample) -> _Words:
    """A channel with two values."""
    switches = np.count_nonzero(np.abs(np.diff(values)) > 0, axis=1)
    for state in dict.fromkeys(states):
        text = with_unit(exactly(state, states[1] - states[0]), unit_of(channel))
        text = str(bool(state)).lower() if channel.values.dtype == np.bool_ else text
        yield f"= {text}", "state", sample.mean(values == state)
        yield (
            f"changing to {text}",
            "range",
            sample.mean((switches == 1) & (values[:, -1] == state)),
        )
    yield "switching back and forth", "other", sample.mean(switches > 1)


def _levels(values: Floats, unit: str, sample: Sample) -> _Words:
    bands = sample.quantiles(values, (0.08, 0.5, 0.92))
    span = float(extent(bands.ravel())) or float(extent(values.ravel()))
    for kind, (low, middle, high) in enumerate(bands.tolist()):
        if math.isnan(middle):
            continue
        if middle in (low, high) and (held := sample.mean(values == middle))[kind] >= _HELD:
            yield f"= {with_unit(exactly(middle, span), unit)}", "value", held
            continue
        margin = (high - low) / 4 + span / 200
        within = sample.mean((values >= low - margin) & (values <= high + margin))
        precision = max(high - low, span / 30) / 2
        if high - low <= _NARROW * span:
            yield f"about {with_unit(rounded(middle, precision), unit)}", "about", within
        else:
            ends = f"{rounded(low, precision)} and {rounded(high, precision)}"
            yield f"between {with_unit(ends, unit)}", "range", within


def _accumulates(values: Floats, sample: Sample) -> bool:
    """Whether it goes one way in many steps, like an odometer, whose level tells only the time."""
    changes = np.diff(values.ravel())[np.diff(np.repeat(sample.logs, values.shape[1])) == 0]
    changes = changes[np.abs(changes) > 0]
    return len(changes) >= _MANY and abs(changes.sum()) > _MONOTONIC * np.abs(changes).sum()


def _trends(values: Floats, span: float, sample: Sample) -> _Words:
    change, own = net_change(values), extent(values)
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
        typical = sample.mean(np.fmax(measure, 0))[sample.shares.any(axis=1)]
        least, most = max(typical.min(), typical.max() / 16), typical.max()
        if most > _APART * least:
            yield little, "other", sample.mean(measure < least ** (2 / 3) * most ** (1 / 3))
            yield much, "other", sample.mean(measure > least ** (1 / 3) * most ** (2 / 3))
