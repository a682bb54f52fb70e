"""Episodes and labels as runs of paint."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Ints
from episodes._reporting.palette import WITHOUT_KIND, Paint, kind_paints, label_paints
from episodes._results.run import LogResult


@dataclass(frozen=True, eq=False)
class Band:
    """Run i begins at step `starts[i]`. One named None is blank; one named "" has no name."""

    starts: Ints
    names: Sequence[str | None]
    paints: Mapping[str, Paint]
    """By name. Runs whose name is not here alternate between two greys."""

    def paint(self, run: int) -> Paint | None:
        name = self.names[run]
        return None if name is None else self.paints.get(name, WITHOUT_KIND[run % 2])


def episode_band(result: LogResult, kinds: Mapping[str, str]) -> Band:
    found = result.segmentation
    starts = np.append(0, found.boundaries).astype(np.int64)
    if result.symbols is not None or not found.kinds:
        return Band(starts, ("",) * len(starts), {})
    return Band(starts, found.kinds, kind_paints(kinds, found.kinds))


def label_band(result: LogResult, kinds: Mapping[str, str]) -> Band | None:
    labels = result.labels
    if labels is None:
        return None
    if result.symbols is not None:
        return Band(labels.starts, labels.names, {})
    paints = label_paints(filter(None, labels.names), kind_paints(kinds))
    return Band(labels.starts, labels.names, paints)
