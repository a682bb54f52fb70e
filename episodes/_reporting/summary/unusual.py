"""The episodes to look at first: those of a rare kind, and those of an odd duration."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import chain, zip_longest

from episodes._phrases import counted
from episodes._reporting.summary.kinds import KindTally, Sighting
from episodes._reporting.wording import duration, number, percent

_LISTED = 10
_RARE = 0.2
"""A kind is rare with at most this share of the episodes that a kind has on average."""
_MIN_TO_JUDGE = 5
_ODD_RATIO = 1.5
_ODD_DEVIATIONS = 2.5
_NORMAL_QUARTILE_RANGE = 1.349
_MIN_DEVIATION = 0.1
"""Of log duration. Without it, any jitter in a machine's fixed cycle would rank first."""


@dataclass(frozen=True)
class Unusual:
    sighting: Sighting
    kind: KindTally
    why: str
    oddness: float


def unusual_episodes(kinds: Collection[KindTally]) -> list[Unusual]:
    """Long, rare and short in turn, so that no sort crowds out another."""
    rare = [found for kind in kinds for found in _of_rare_kind(kind, kinds)]
    long, short = ([found for kind in kinds for found in sort(kind)] for sort in (_long, _short))
    ranked = (sorted(sort, key=lambda found: -found.oddness) for sort in (long, rare, short))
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


def _long(kind: KindTally) -> Iterator[Unusual]:
    median = kind.quantile(0.5)
    for sighting in kind.longest:
        ratio = sighting.duration / median
        if oddness := _oddness(kind, ratio):
            why = f"Long: {number(ratio, 2)} times the usual {duration(median, kind.clocked)}"
            yield Unusual(sighting, kind, why, oddness)


def _short(kind: KindTally) -> Iterator[Unusual]:
    median = kind.quantile(0.5)
    for sighting in kind.shortest:
        if oddness := _oddness(kind, median / sighting.duration):
            share = percent(sighting.duration / median)
            why = f"Short: {share} of the usual {duration(median, kind.clocked)}"
            yield Unusual(sighting, kind, why, oddness)


def _oddness(kind: KindTally, ratio: float) -> float:
    """A ratio to the kind's median duration, in robust deviations; 0 if it is ordinary."""
    if kind.episodes < _MIN_TO_JUDGE or ratio < _ODD_RATIO:
        return 0
    deviation = math.log(kind.quantile(0.75) / kind.quantile(0.25)) / _NORMAL_QUARTILE_RANGE
    deviations = math.log(ratio) / max(deviation, _MIN_DEVIATION)
    return deviations if deviations >= _ODD_DEVIATIONS else 0
