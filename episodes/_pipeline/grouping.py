"""Which logs are alike enough to share a model."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from episodes._timeline.timeline import Timeline

ALIKE = 2 / 3
"""The least share of their channels that two logs of one robot have in common."""


@dataclass(frozen=True, order=True)
class Layout:
    """What a log is made of, apart from its values."""

    channels: tuple[str, ...]
    text: bool = False

    @classmethod
    def of(cls, timeline: Timeline) -> "Layout":
        names = sorted(channel.name for channel in timeline.channels)
        return cls(tuple(names), text=timeline.lines is not None)

    @classmethod
    def union(cls, layouts: Iterable["Layout"]) -> "Layout":
        distinct = set(layouts)
        names = {name for layout in distinct for name in layout.channels}
        return cls(tuple(sorted(names)), text=any(layout.text for layout in distinct))

    def likeness(self, other: "Layout") -> float:
        ours, theirs = set(self.channels), set(other.channels)
        return len(ours & theirs) / max(1, len(ours | theirs)) if self.text == other.text else 0

    def nearest(self, others: Sequence["Layout"]) -> int:
        return max(range(len(others)), key=lambda index: self.likeness(others[index]))


def group(layouts: Sequence[Layout]) -> list[list[int]]:
    """The indices of each group's logs; groups are in the order of their first logs.

    The commonest layouts found the groups, and the others join the founder they are most like.
    Comparing with founders alone keeps a chain of small differences from linking two robots.
    """
    counts = Counter(layouts)
    founders: list[Layout] = []
    founder_of: dict[Layout, Layout] = {}
    for layout in sorted(counts, key=lambda each: (-counts[each], -len(each.channels), each)):
        nearest = founders[layout.nearest(founders)] if founders else None
        if nearest is None or layout.likeness(nearest) < ALIKE:
            founders.append(nearest := layout)
        founder_of[layout] = nearest
    members: dict[Layout, list[int]] = {}
    for index, layout in enumerate(layouts):
        members.setdefault(founder_of[layout], []).append(index)
    return list(members.values())
