"""The episodes to look at first: those of a rare kind, and those of an odd duration."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain, zip_longest

from episodes._reporting.kinds import KindTally, Sighting
from episodes._reporting.wording import counted, duration, number

_LISTED = 10
_RARE = 0.2
"""A kind is rare with at most this share of the episodes that a kind has on average."""
_FEWEST_TO_JUDGE = 5
_ODD_RATIO = 1.5
_ODD_DEVIATIONS = 2.5
_LEAST_DEVIATION = 0.1
"""Of log duration. Without it, any jitter in a machine's fixed cycle would rank first."""


@dataclass(frozen=True)
class Unusual:
    sighting: Sighting
    kind: KindTally
    why: str
    oddness: float


def unusual_episodes(kinds: Collection[KindTally]) -> list[Unusual]:
    """The two sorts in turn, each with its most unusual first."""
    rare = [found for kind in kinds for found in _of_rare_kind(kind, kinds)]
    odd = [found for kind in kinds for found in _of_odd_duration(kind)]
    ranked = (sorted(sort, key=lambda found: -found.oddness) for sort in (odd, rare))
    listed: dict[Sighting, Unusual] = {}
    for found in filter(None, chain.from_iterable(zip_longest(*ranked))):
        listed.setdefault(found.sighting, found)
    return list(listed.values())[:_LISTED]


def _of_rare_kind(kind: KindTally, kinds: Collection[KindTally]) -> Iterator[Unusual]:
    counts = [other.episodes for other in kinds if other.group == kind.group]
    if kind.episodes <= _RARE * sum(counts) / len(counts):
        why = f"Rare kind: {kind.episodes:,} of {counted(sum(counts), 'episode')}"
        for sighting in kind.longest[:2]:
            yield Unusual(sighting, kind, why, sum(counts) / kind.episodes)


def _of_odd_duration(kind: KindTally) -> Iterator[Unusual]:
    if kind.episodes < _FEWEST_TO_JUDGE:
        return
    low, median, high = (kind.quantile(share) for share in (0.25, 0.5, 0.75))
    deviation = max(math.log(high / low) / 1.349, _LEAST_DEVIATION)  # As for a normal curve.
    usual = duration(median, kind.clocked)
    long = [("Long", s, s.duration / median) for s in kind.longest]
    short = [("Short", s, median / s.duration) for s in kind.shortest]
    for word, sighting, ratio in long + short:
        oddness = math.log(ratio) / deviation
        if ratio >= _ODD_RATIO and oddness >= _ODD_DEVIATIONS:
            factor = (
                f"{number(ratio, 2)} times" if word == "Long" else f"{number(100 / ratio, 2)}% of"
            )
            yield Unusual(sighting, kind, f"{word}: {factor} the usual {usual}", oddness)
