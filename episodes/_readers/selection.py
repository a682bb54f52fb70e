"""Which topics and channels the user asked for.

A pattern is a name or a glob. It also selects whatever lies below it: `/imu/orientation` selects
`/imu/orientation.x`, and `action` selects `action[0]`. A leading slash makes no difference.
"""

import re
from collections.abc import Iterable
from fnmatch import translate
from functools import lru_cache

from episodes._readers.limits import MAX_ARRAY_LENGTH, MAX_NAMED_ARRAY_LENGTH
from episodes._readers.options import ReadOptions

NOT_SELECTED = "left out by --include or --exclude"
THE_CLOCK = "the clock"
THE_KEY = "names each row's source"
STRUCTURAL = (THE_CLOCK, THE_KEY)
"""Why the columns that give a table its shape are no channels. These are listed last."""

_BELOW = r"(?:[/.\[].*)?"
_WILDCARD = re.compile(r"[*?\[]")


def wants_topic(topic: str, options: ReadOptions) -> bool:
    """Whether any channel of a topic or nested column may be wanted, so it is worth decoding."""
    if _may_select_part(topic, options.keep):
        return True
    if selects(topic, options.exclude):
        return False
    return not options.include or _may_select_part(topic, options.include)


def wants_channel(name: str, topic: str, options: ReadOptions) -> bool:
    def selected_by(patterns: tuple[str, ...]) -> bool:
        return selects(name, patterns) or (bool(topic) and selects(topic, patterns))

    if selected_by(options.keep):
        return True
    return not selected_by(options.exclude) and (
        not options.include or selected_by(options.include)
    )


def selects(name: str, patterns: Iterable[str]) -> bool:
    return any(_compiled(pattern).fullmatch(name.lstrip("/")) for pattern in patterns)


def lies_below(pattern: str, topic: str) -> bool:
    return pattern.lstrip("/").startswith(tuple(topic.lstrip("/") + mark for mark in "/.["))


def array_limit(name: str, include: Iterable[str]) -> int:
    """How many elements are read of this array, or of this topic's arrays.

    More if a pattern asks for it, as `scan`, `scan.ranges[3]` and `*ranges*` do for `scan.ranges`.
    A pattern for everything, such as `*` or `/robot1/*`, does not.
    """
    patterns = [p.strip("/") for p in include if p.strip("/").rpartition("/")[2] != "*"]
    parts = tuple(f"{name.lstrip('/')}{mark}" for mark in "/.[")
    is_named = selects(name, patterns) or any(pattern.startswith(parts) for pattern in patterns)
    return MAX_NAMED_ARRAY_LENGTH if is_named else MAX_ARRAY_LENGTH


def _may_select_part(topic: str, patterns: Iterable[str]) -> bool:
    name = topic.lstrip("/")
    for pattern in patterns:
        fixed, *rest = _WILDCARD.split(pattern.lstrip("/"), maxsplit=1)
        if lies_below(pattern, topic) or (rest and name.startswith(fixed)):
            return True
    return selects(topic, patterns)


@lru_cache(maxsize=1024)
def _compiled(pattern: str) -> re.Pattern[str]:
    """Brackets are tried both as part of a name, as in `data[0]`, and as a set of characters."""
    pattern = pattern.strip("/") or "*"
    readings = {pattern, pattern.replace("[", "[[]")}
    globs = (re.sub(r"\\[Zz]$", "", translate(reading)) for reading in sorted(readings))
    return re.compile(f"(?:{'|'.join(globs)}){_BELOW}", re.DOTALL)
