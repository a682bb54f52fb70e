"""Merging neighbouring episodes of one kind, while the scales stay nested."""

from collections import Counter
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np

from episodes._arrays import Bools
from episodes._methods.types import Segmentation


def merge_alike(found: Segmentation) -> Segmentation:
    """Remove the boundaries that have the same kind on both sides.

    The default scale decides: the fine one keeps all of its boundaries, and the coarse one loses
    those that it lost.
    """
    merged = _keep(found, _changes_kind(found))
    fine, coarse = found.fine, found.coarse
    if fine is not None:
        fine = _keep(fine, _changes_kind(fine) | np.isin(fine.boundaries, merged.boundaries))
    if coarse is not None:
        coarse = _keep(coarse, np.isin(coarse.boundaries, merged.boundaries))
        coarse = _keep(coarse, _changes_kind(coarse))
    return replace(merged, fine=fine, coarse=coarse)


def _changes_kind(found: Segmentation) -> Bools:
    return np.array([before != after for before, after in pairwise(found.kinds)], dtype=bool)


def _keep(found: Segmentation, kept: Bools) -> Segmentation:
    """Only these boundaries. A joined episode gets the kind that most of its steps had."""
    lengths = np.diff(found.boundaries, prepend=0, append=len(found.votes)).tolist()
    steps_by_kind: list[Counter[str]] = []
    for opens, kind, length in zip((True, *kept), found.kinds, lengths, strict=True):
        if opens:
            steps_by_kind.append(Counter())
        steps_by_kind[-1][kind] += length
    return replace(
        found,
        boundaries=found.boundaries[kept],
        confidence=found.confidence[kept],
        reasons=tuple(compress(found.reasons, kept)),
        kinds=tuple(steps.most_common(1)[0][0] for steps in steps_by_kind),
    )
