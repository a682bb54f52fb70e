"""Ward's clustering of episodes' profiles, polished by k-means, with a silhouette to choose k."""

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._methods.auto.kinds.classifier import nearest

MAX_KINDS = 12
"""Unless the user asks for more."""
_ROUNDS = 3
_OUTLYING = 1.5
_STEADY = 2
_NOTABLE = 0.01
"""An outlier is so many times further from its kind than the median episode, and than its halves
are from each other, and takes this share of the time."""
_KIND_PENALTY = 0.035
_TWO_KINDS_PENALTY = 0.15
"""Taken from the silhouette for each kind, and for having just two."""


def cluster(
    points: Floats, durations: Floats, unrest: Floats, follows: Bools, count: int | None
) -> Floats:
    """The centroids, that of the kind which takes most time first.

    `unrest` is the distance between the two halves of each episode, and `follows` whether it
    comes right after the one before it.
    """
    if len(points) < 2:
        return points
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    squares = np.square(points).sum(axis=1)
    distances = np.sqrt(np.maximum(squares[:, None] + squares - 2 * points @ points.T, 0).round(10))
    tree = linkage(squareform(distances, checks=False), "ward")
    np.fill_diagonal(distances, unrest)
    weights = np.sqrt(durations)
    counts = [count] if count else range(2, min(MAX_KINDS, len(points)) + 1)
    tried = [_polished(points, weights, fcluster(tree, each, "maxclust")) for each in counts]

    def merit(groups: Ints) -> float:
        """Kinds should be well apart, and set neighbouring episodes apart too."""
        repeats = np.sum((groups[1:] == groups[:-1]) & follows[1:]) / max(1, int(follows.sum()))
        # Almost any cloud of points has its best silhouette when it is cut in two.
        cost = _KIND_PENALTY * groups.max() + _TWO_KINDS_PENALTY * (groups.max() == 1)
        return round(_silhouette(distances, groups, weights) - repeats - cost, 6)

    best = max(tried, key=merit)
    if not count:
        best = _with_outliers_apart(points, durations, unrest, best)
    return _centroids(points, weights, best)[
        np.argsort(-np.bincount(best, durations), kind="stable")
    ]


def _with_outliers_apart(points: Floats, durations: Floats, unrest: Floats, groups: Ints) -> Ints:
    """A long, steady episode far from its kind starts another, as the one stop of a drive does."""
    weights = np.sqrt(durations)
    while groups.max() + 1 < MAX_KINDS:
        misfits = np.linalg.norm(points - _centroids(points, weights, groups)[groups], axis=1)
        apart = (
            (misfits > _OUTLYING * np.median(misfits))
            & (misfits > _STEADY * unrest)
            & (durations >= max(np.median(durations), _NOTABLE * durations.sum()))
        )
        if not apart.any():
            break
        outlier = np.argmax((apart * misfits).round(8))
        alike = np.linalg.norm(points - points[outlier], axis=1) < misfits
        groups, before = np.unique(np.where(alike, -1, groups), return_inverse=True)[1], groups
        if groups.max() == before.max():
            break
    return groups


def _polished(points: Floats, weights: Floats, groups: Ints) -> Ints:
    """A few rounds of k-means. Groups are numbered from 0, and none is lost."""
    groups = np.unique(groups, return_inverse=True)[1]
    for _ in range(_ROUNDS):
        moved = nearest(points, _centroids(points, weights, groups))
        if len(np.unique(moved)) <= groups.max():
            break
        groups = moved
    return groups


def _centroids(points: Floats, weights: Floats, groups: Ints) -> Floats:
    members = np.eye(groups.max() + 1)[groups].T * weights
    return members @ points / members.sum(axis=1, keepdims=True)


def _silhouette(distances: Floats, groups: Ints, weights: Floats) -> float:
    """An episode counts as its own neighbour, at the distance on the diagonal.

    So a steady episode that is like no other may be a kind alone, and a restless one may not.
    """
    if not groups.max():
        return -1.0
    members = np.eye(groups.max() + 1)[groups] * weights[:, None]
    means, rows = distances @ members / members.sum(axis=0), np.arange(len(groups))
    within = means[rows, groups]
    means[rows, groups] = np.inf
    other = means.min(axis=1)
    return float(
        np.average((other - within) / (np.maximum(within, other) + 1e-12), weights=weights)
    )
