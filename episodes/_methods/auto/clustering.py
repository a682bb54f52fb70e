"""Ward's clustering of episodes, by the Hellinger distance of their symbol frequencies."""

import numpy as np

from episodes._arrays import Floats, Ints

MAX_KINDS = 12
_MAX_EPISODES = 600
"""Episodes that are compared pair by pair."""
_TOGETHER = 50
"""They are taken in runs, so that the sample does not fall in step with a cycle."""
_PRIOR = 0.01
"""The share of a kind's frequencies that comes from all episodes, so no symbol is impossible."""
_KIND_PENALTY = 0.01
_TWO_KINDS_PENALTY = 0.15
"""Taken from the silhouette for each kind, and for having just two."""


def cluster_kinds(counts: Ints, sizes: Ints, weights: Floats) -> tuple[Floats, Floats]:
    """From episodes' symbol counts, each kind's frequencies and share of time, largest first."""
    stride = -(-len(counts) // _MAX_EPISODES)
    counts = counts[np.arange(len(counts)) // _TOGETHER % stride == 0].astype(np.float64)
    frames = counts[:, : sizes[0]].sum(axis=1)
    points = np.sqrt(counts / frames[:, None] * np.repeat(weights, sizes))
    groups = _cluster(points)
    sums = np.array([counts[groups == group].sum(axis=0) for group in np.unique(groups)])
    spent = sums[:, : sizes[0]].sum(axis=1)
    overall = (counts.sum(axis=0) + 1) / (frames.sum() + np.repeat(sizes, sizes))
    frequencies = (1 - _PRIOR) * sums / spent[:, None] + _PRIOR * overall
    order = np.argsort(-spent, kind="stable")
    return frequencies[order], spent[order] / spent.sum()


def _cluster(points: Floats) -> Ints:
    """Ward's clustering, into few groups that are well apart and set neighbours apart too."""
    if len(points) < 3:
        return np.arange(len(points))
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import pdist, squareform

    distances = pdist(points)
    tree, square = linkage(distances, "ward"), squareform(distances)
    most = min(MAX_KINDS, len(points))
    tried = [fcluster(tree, count, "maxclust") - 1 for count in range(2, most + 1)]

    def merit(groups: Ints) -> float:
        repeats = np.mean(groups[1:] == groups[:-1])
        # Almost any cloud of points has its best silhouette when it is cut in two.
        cost = _KIND_PENALTY * groups.max() + _TWO_KINDS_PENALTY * (groups.max() == 1)
        return round(_silhouette(square, groups) - repeats - cost, 6)

    return max(tried, key=merit)


def _silhouette(distances: Floats, groups: Ints) -> float:
    members = np.eye(groups.max() + 1)[groups]
    sizes, rows = members.sum(axis=0), np.arange(len(groups))
    if len(sizes) < 2:
        return -1.0
    sums = distances @ members
    within = sums[rows, groups] / np.maximum(sizes[groups] - 1, 1)
    sums[rows, groups] = np.inf
    other = (sums / sizes).min(axis=1)
    return float(
        np.mean((sizes[groups] > 1) * (other - within) / (np.maximum(within, other) + 1e-12))
    )
