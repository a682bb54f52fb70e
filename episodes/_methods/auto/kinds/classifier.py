"""Which kind each episode is: that of the centroid nearest to its profile."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.kinds.profiles import Profiler
from episodes._methods.auto.scaling import ChannelScaler
from episodes._timeline.timeline import Timeline

_BATCH = 20_000
"""Episodes whose profiles are held at once."""


@dataclass(frozen=True, eq=False)
class NearestCentroid:
    profiler: Profiler
    centroids: Floats
    """A profile for each kind."""

    @property
    def scalers(self) -> tuple[ChannelScaler, ...]:
        return self.profiler.quantiser.scalers

    def assign(self, log: Chunk, boundaries: Ints) -> Ints:
        return self.assign_all(log, [boundaries])[0]

    def assign_all(self, log: Chunk, scales: Sequence[Ints]) -> list[Ints]:
        """The kind numbers for each list of boundaries. Absent channels do not count."""
        present = np.array([channel is not None for channel in log.channels])
        centroids = self.centroids * present[self.profiler.column_channels]
        starts = np.concatenate([np.r_[0, boundaries] for boundaries in scales]).astype(np.int64)
        stops = np.concatenate([np.r_[boundaries, log.steps] for boundaries in scales]).astype(
            np.int64
        )
        kinds = np.empty(len(starts), np.int64)
        for batch in np.array_split(np.argsort(starts, kind="stable"), -(-len(starts) // _BATCH)):
            kinds[batch] = nearest(
                self.profiler.profiles(log, starts[batch], stops[batch]), centroids
            )
        return np.split(kinds, np.cumsum([len(boundaries) + 1 for boundaries in scales])[:-1])


def nearest(points: Floats, centroids: Floats) -> Ints:
    return (np.square(centroids).sum(axis=1) - 2 * points @ centroids.T).round(8).argmin(axis=1)


class Classifier(Protocol):
    @property
    def scalers(self) -> tuple[ChannelScaler, ...]: ...

    def assign(self, log: Chunk, boundaries: Ints) -> Ints: ...


def name_episodes(
    classifier: Classifier | None, names: Sequence[str], timeline: Timeline, boundaries: Ints
) -> tuple[str, ...]:
    """Each episode's kind. Without a classifier, all are of the first."""
    if classifier is None:
        return (names[0],) * (len(boundaries) + 1)
    kinds = classifier.assign(Chunk.whole(classifier.scalers, timeline), boundaries)
    return tuple(np.array(names, dtype=object)[kinds].tolist())
