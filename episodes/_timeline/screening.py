"""Which channels say nothing of behaviour, and which may name it outright."""

import re

import numpy as np

from episodes._log import Channel, Log, Skipped
from episodes._meaning import Meaning
from episodes._timeline.counters import clock_or_counter
from episodes._timeline.timeline import Timeline
from episodes._timeline.values import (
    bridged,
    is_constant,
    is_discrete,
    known_values,
    missing,
    run_starts,
)

_NO_VALUES = "has no values"
_FREE_TEXT = "free text or an id, whose values do not recur"
_MANY_STRINGS = 20
_VERY_MANY_STRINGS = 256

_MAX_LABELS = 64
_MODE_LIKENESS = 6
_MAX_SUGGESTIONS = 10
_LABEL_WORDS = re.compile(r"label|behaviou?r|activity|phase|task|skill|primitive|annotation|class")
_STATE_WORDS = re.compile(r"state|mode(?!l)|status|stage|action|step|fsm|^active$")


def reason_to_skip(channel: Channel) -> str | None:
    if not len(channel.values):
        return _NO_VALUES
    if channel.categories is not None:
        return _FREE_TEXT if _is_free_text(channel) else None
    return None if channel.values.dtype == np.bool_ else clock_or_counter(channel)


def _is_free_text(channel: Channel) -> bool:
    """The few phases of a mission do not recur either, so it takes many strings to tell."""
    if len(channel.categories or ()) < _MANY_STRINGS:
        return False
    codes = known_values(channel)
    counts = np.bincount(codes)
    distinct, once = np.count_nonzero(counts), np.count_nonzero(counts == 1)
    if once >= _MANY_STRINGS and 2 * once > len(codes):
        return True
    return bool(distinct > _VERY_MANY_STRINGS and distinct > 0.9 * len(run_starts(codes)))


def constants(timeline: Timeline) -> list[Skipped]:
    """The channels that never change in this log. They stay, as another log's value may differ."""
    found = []
    for channel in filter(is_constant, timeline.channels):
        absent = missing(channel)
        if absent.all():
            found.append(Skipped(channel.name, _NO_VALUES))
        elif not bridged(channel.values, absent)[1].any():
            found.append(Skipped(channel.name, "constant"))
    return found


def likely_labels(log: Log) -> list[str]:
    """Channels that move among a few lasting states, the likeliest first.

    Names count here, as this is only advice to the user.
    """
    longest = max((len(channel.values) for channel in log.channels), default=0)
    ranked = sorted((-_label_likeness(c, longest), c.name) for c in log.channels)
    return [name for likeness, name in ranked[:_MAX_SUGGESTIONS] if likeness < 0]


def _label_likeness(channel: Channel, longest: int) -> int:
    meaning = channel.meaning or Meaning()
    if meaning.left_out or is_constant(channel) or not is_discrete(channel):
        return 0
    if meaning.quantity == "mode":
        return _MODE_LIKENESS + (len(meaning.states) > 2)
    if meaning.quantity or meaning.unit or reason_to_skip(channel):
        return 0
    values = known_values(channel)
    runs = values[run_starts(values)]
    states = np.unique(runs)
    if len(states) > _MAX_LABELS or np.any(states != np.floor(states)):
        return 0
    name = channel.name.lower()
    field = re.split(r"[/.]", name.removesuffix("/data"))[-1]
    named = 5 if _LABEL_WORDS.search(name) else 2 if _STATE_WORDS.search(field) else 0
    if 3 * len(runs) > longest and not named:
        return 0
    is_enum = len(states) > 2 and channel.values.dtype.kind in "iu"
    return named + (2 if channel.categories is not None else is_enum)
