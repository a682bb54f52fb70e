"""Which of a log's speeds stand for the robot, or for each of several."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._log import Channel
from episodes._methods.descriptions.sample import Sample, known_mean
from episodes._timeline.interpretation.poses import RATES, group_of, meaning_of

_MAX_BODIES = 4
_WHOLE = 0.8
"""Share of the time for which a speed has to be known, to be preferred for its source."""


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    """Empty for a robot on its own."""
    rates: dict[str, Floats]
    """By quantity, smoothed, in m/s or rad/s. Forward, left and up are positive."""
    channels: tuple[str, ...]
    flies: bool
    """Whether it has an aircraft's axes."""


def find_bodies(sample: Sample) -> list[Body]:
    """Groups whose names differ in a number alone, as `robot1/odom` and `robot2/odom`, are peers.

    All other groups are taken for further measurements of the same robot.
    """
    groups: dict[str, list[Channel]] = defaultdict(list)
    for channel in sample.channels.values():
        meaning = meaning_of(channel)
        if meaning.quantity in RATES and meaning.source != "link" and channel.categories is None:
            groups[group_of(channel)].append(channel)
    ranked = sorted(groups, key=lambda group: _merit(groups[group], sample), reverse=True)
    if not ranked:
        return []
    peers = sorted(group for group in groups if _unnumbered(group) == _unnumbered(ranked[0]))
    if len(peers) == 1:
        return [_body("", [channel for group in ranked for channel in groups[group]], sample)]
    words = [re.findall(r"[\w]+", group) for group in peers]
    place = next((i for i, alike in enumerate(zip(*words, strict=True)) if len(set(alike)) > 1), 0)
    named = zip(words, peers[:_MAX_BODIES], strict=False)
    return [_body(own[place], groups[group], sample) for own, group in named]


def _unnumbered(group: str) -> str:
    return re.sub(r"\d+", "0", group)


def _merit(channels: list[Channel], sample: Sample) -> tuple[bool | float, ...]:
    """Odometry before the rates of a pose, those before commands, and then the least noisy."""
    speeds = [c for c in channels if meaning_of(c).quantity in ("forward speed", "ground speed")]
    channel = (speeds or channels)[0]
    meaning, values = meaning_of(channel), sample.values(channel.name)
    size = float(np.nan_to_num(known_mean(np.abs(values).ravel())))
    noise = known_mean(np.abs(values - sample.smoothed(channel.name)).ravel())
    return (
        bool(speeds),
        not all(_is_zero(each, sample) for each in channels),
        bool(np.mean(~np.isnan(values)) > _WHOLE),
        meaning.source == "measured",
        meaning.quantity == "forward speed",
        not meaning.derived,
        -float(noise) / size if size else -np.inf,
    )


def _is_zero(channel: Channel, sample: Sample) -> bool:
    return not np.nan_to_num(sample.values(channel.name)).any()


def _body(name: str, channels: list[Channel], sample: Sample) -> Body:
    """Each quantity comes from the first channel that has it, but speeds from one group.

    A sensor leaves at zero what it does not measure, so such a channel comes last.
    """
    chosen: dict[str, Channel] = {}
    for channel in sorted(channels, key=lambda channel: _is_zero(channel, sample)):
        quantity = meaning_of(channel).quantity
        if quantity in ("turn rate", "climb rate") or group_of(channel) == group_of(channels[0]):
            chosen.setdefault(quantity, channel)
    rates = {}
    for quantity_name, channel in chosen.items():
        meaning = meaning_of(channel)
        is_mirrored = meaning.ned and quantity_name not in ("forward speed", "ground speed")
        rates[quantity_name] = sample.smoothed(channel.name) * meaning.to_si * (1 - 2 * is_mirrored)
    flies = any(meaning_of(channel).ned for channel in chosen.values())
    return Body(name, rates, tuple(channel.name for channel in chosen.values()), flies)
