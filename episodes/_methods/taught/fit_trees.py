"""Fitting trees with scikit-learn, which predicting never imports."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import softmax
from sklearn.ensemble import ExtraTreesRegressor, RandomForestClassifier
from sklearn.tree import DecisionTreeRegressor

from episodes._arrays import Floats, Ints
from episodes._methods.taught.trees import Trees

_KEPT_FOR_LABELS = 40
_KEPT_FOR_BOUNDARIES = 60
_ROUNDS = 50
_LEARNING_RATE = 0.4
_ROWS_PER_ROUND = 0.3
_L2 = 2.0  # Added to each leaf's curvature, to hold back those with few rows.


def fit_classifier(table: Floats, classes: Ints, count: int) -> tuple[Ints, Floats, Trees]:
    """The columns that matter, their importance, and trees giving each class's log odds."""
    feature_selector = RandomForestClassifier(
        20,
        max_features=_tried(table),
        min_samples_leaf=2,
        max_samples=_drawn(table),
        random_state=0,
    )
    kept = _most_important(
        feature_selector.fit(table, classes).feature_importances_, _KEPT_FOR_LABELS
    )
    trees = _boost(np.ascontiguousarray(table[:, kept]), np.eye(count)[classes])
    return kept, feature_selector.feature_importances_[kept], trees


def fit_regressor(table: Floats, targets: Floats, pooled: int = 0) -> tuple[Ints, Floats, Trees]:
    """The columns that matter, their importance, and trees giving the expected target.

    The last `pooled` columns are always kept, and stay last.
    """
    feature_selector = _extra_trees(
        30, max_features=_tried(table), max_samples=_drawn(table), max_depth=10
    )
    importance = feature_selector.fit(table, targets).feature_importances_
    own = table.shape[1] - pooled
    kept = np.r_[_most_important(importance[:own], _KEPT_FOR_BOUNDARIES), own : table.shape[1]]
    forest = _extra_trees(64, max_features=0.2, max_samples=2 * _drawn(table), max_leaf_nodes=200)
    forest.fit(table[:, kept], targets)
    outputs = [tree.tree_.value[:, 0] / len(forest) for tree in forest]
    return kept, forest.feature_importances_, flatten(list(forest), outputs)


def flatten(estimators: Sequence[Any], outputs: Sequence[Floats]) -> Trees:
    """Fitted scikit-learn trees as flat arrays, with the given output at each node."""
    trees = [estimator.tree_ for estimator in estimators]
    sizes = [tree.node_count for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])
    children = np.vstack([np.c_[tree.children_left, tree.children_right] for tree in trees])
    children += np.repeat(roots, sizes)[:, None]
    rows = np.concatenate([tree.weighted_n_node_samples for tree in trees])
    columns = np.concatenate([tree.feature for tree in trees]).clip(-1)
    return Trees(
        roots=roots.astype(np.int32),
        columns=columns.astype(np.int32),
        thresholds=_round_down(np.concatenate([tree.threshold for tree in trees])),
        children=children.astype(np.int32),
        shares=np.where(columns < 0, 0, rows[children[:, 0]] / rows).astype(np.float32),
        outputs=np.vstack(outputs).astype(np.float32),
    )


def _extra_trees(count: int, **options: float) -> Any:
    return ExtraTreesRegressor(count, bootstrap=True, min_samples_leaf=3, random_state=0, **options)


def _boost(table: Floats, wanted: Floats) -> Trees:
    """Gradient boosting with one tree a round for all the classes.

    scikit-learn's boosters grow a tree for each class, and the fast one keeps its trees private.
    """
    random = np.random.default_rng(0)
    log_odds = np.zeros_like(wanted)
    trees, outputs = [], []
    for seed in range(_ROUNDS):
        chances = softmax(log_odds, axis=1)
        errors = wanted - chances
        rows, weights = _hard_rows(errors, random)
        tree = DecisionTreeRegressor(
            max_depth=5, max_features=0.4, min_samples_leaf=3, random_state=seed
        ).fit(table[rows], errors[rows], sample_weight=weights)
        leaves = tree.apply(table)
        slope = np.zeros((tree.tree_.node_count, wanted.shape[1]))
        curvature = np.full_like(slope, _L2)
        np.add.at(slope, leaves, errors)
        np.add.at(curvature, leaves, chances * (1 - chances))
        trees.append(tree)
        outputs.append(_LEARNING_RATE * (slope / curvature).clip(-3, 3))
        log_odds += outputs[-1][leaves]
    return flatten(trees, outputs)


def _hard_rows(errors: Floats, random: np.random.Generator) -> tuple[Ints, Floats]:
    """A sample that favours the rows still in error, and the weights that undo the favour."""
    need = np.sqrt(np.abs(errors).sum(axis=1)) + 1e-9
    chances = need / need.sum() * max(_ROWS_PER_ROUND * len(need), 200)
    rows = np.flatnonzero(random.random(len(need)) < chances)
    return rows, 1 / np.minimum(chances[rows], 1)


def _tried(table: Floats) -> int:
    """How many columns compete at each split."""
    return min(max(round(0.15 * table.shape[1]), 1), 100)


def _drawn(table: Floats) -> int:
    """How many rows each of a feature selector's trees is grown on."""
    return min(len(table) // 2, 800)


def _most_important(importance: Floats, count: int) -> Ints:
    return np.argsort(-importance, kind="stable")[:count]


def _round_down(thresholds: Floats) -> Floats:
    """To single precision, leaving every single-precision value on the side where it was."""
    rounded = thresholds.astype(np.float32)
    return np.where(rounded > thresholds, np.nextafter(rounded, np.float32(-np.inf)), rounded)
