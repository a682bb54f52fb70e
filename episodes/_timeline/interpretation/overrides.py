"""What `--include` brings back of the channels that are left out or replaced by default."""

import re
from collections.abc import Sequence

from episodes._log import Channel
from episodes._readers.selection import selects
from episodes._timeline.interpretation.poses import PLACES, meaning_of
from episodes._timeline.screening import reason_to_skip
from episodes._timeline.values import is_constant, missing


def asked_for(channels: Sequence[Channel], include: Sequence[str]) -> set[str]:
    """The channels to use as recorded, though their format would have them set aside.

    A pattern brings back what it selects if it selects nothing that is used anyway: `*covariance*`
    and `/odom/pose.pose.position` do, while `/odom` gets the usual choice among its fields. Minor
    fields come back with their topic. `*` beside other patterns stands for the usual choice, and
    on its own for all that is left out.
    """
    if list(include) == ["*"]:
        return {channel.name for channel in channels if meaning_of(channel).left_out}
    wanted: set[str] = set()
    patterns = [pattern for pattern in include if pattern != "*"]
    for pattern in patterns if any(channel.meaning for channel in channels) else ():
        selected = [c for c in channels if selects(c.name, [pattern])]
        wanted.update(channel.name for channel in selected if meaning_of(channel).minor)
        if not any(_is_used_anyway(channel, pattern) for channel in selected):
            wanted.update(channel.name for channel in selected if _is_set_aside(channel))
    return wanted


def asks_for_elements(element: str, include: Sequence[str]) -> bool:
    """Whether a pattern such as `ranges[*]` names an array's elements, and not just the array."""
    array = re.sub(r"\[.*|\d+$", "", element, flags=re.DOTALL)
    if list(include) == ["*"]:
        return True
    if "[" not in element:
        return any(selects(element, [p]) and p.rstrip("*?0123456789") == array for p in include)
    return any("[" in p and selects(element, [p]) and not selects(array, [p]) for p in include)


def _is_set_aside(channel: Channel) -> bool:
    meaning = meaning_of(channel)
    return bool(meaning.left_out) or meaning.quantity in (*PLACES, "wheel angle")


def _is_used_anyway(channel: Channel, pattern: str) -> bool:
    meaning = meaning_of(channel)
    if meaning.left_out or missing(channel).all():
        return False
    if _is_set_aside(channel):  # A whole topic that is a pose is wanted for its motion.
        return selects(channel.topic or meaning.group, [pattern])
    return bool(meaning.quantity) or not (is_constant(channel) or reason_to_skip(channel))
