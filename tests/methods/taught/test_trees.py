from dataclasses import replace

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.tree import DecisionTreeRegressor

from episodes._methods.taught.fit_trees import fit_classifier, flatten


def flat(*estimators):
    return flatten(estimators, [tree.tree_.value[:, :, 0] for tree in estimators])


@pytest.fixture(scope="module")
def table():
    return np.random.default_rng(0).normal(size=(400, 5)).astype(np.float32)


@pytest.fixture(scope="module")
def tree(table):
    return DecisionTreeRegressor(max_depth=3, random_state=0).fit(table, table[:, :2] ** 2)


def test_the_kernel_answers_as_scikit_learn_does(table):
    forest = ExtraTreesRegressor(5, random_state=0).fit(table[:200], np.sin(table[:200, :3]))
    assert flat(*forest).predict(table) / 5 == pytest.approx(forest.predict(table), abs=1e-6)


def test_neighbouring_floats_stay_on_their_sides_of_a_threshold():
    values = (1000 + np.spacing(np.float32(1000)) * np.arange(8, dtype=np.float32))[:, None]
    tree = DecisionTreeRegressor().fit(values, np.arange(8))
    assert flat(tree).predict(values)[:, 0].tolist() == list(range(8))


def test_a_row_with_no_values_gets_the_taught_mean(table, tree):
    predict = flat(tree).predict(np.full((1, 5), np.nan, dtype=np.float32))
    assert predict[0] == pytest.approx((table[:, :2] ** 2).mean(axis=0), abs=1e-5)


@pytest.mark.parametrize(
    ("field", "damage"),
    [
        ("children", np.zeros_like),
        ("children", lambda children: children + 1),
        ("children", lambda children: children.astype(np.float32)),
        ("roots", lambda roots: roots - 1),
        ("columns", np.abs),
        ("thresholds", lambda thresholds: thresholds[:-1]),
        ("outputs", lambda outputs: outputs[:, 0]),
        ("outputs", lambda outputs: outputs * np.float32("nan")),
    ],
)
def test_damaged_trees_never_reach_the_kernel(tree, field, damage):
    trees = flat(tree)
    with pytest.raises(ValueError, match="do not describe trees"):
        replace(trees, **{field: damage(getattr(trees, field))})


def test_a_narrow_table_never_reaches_the_kernel(table, tree):
    with pytest.raises(ValueError, match="column"):
        flat(tree).predict(table[:, :1])


def test_boosting_learns_a_rule_on_two_columns_among_many():
    table = np.random.default_rng(0).normal(size=(1500, 60)).astype(np.float32)
    classes = np.where(table[:, 7] > 0.5, 2, table[:, 30] > 0)
    kept, _, trees = fit_classifier(table[:1000], classes[:1000], 3)
    guesses = trees.predict(np.ascontiguousarray(table[1000:, kept])).argmax(axis=1)
    assert set(kept[:2]) == {7, 30}
    assert np.mean(guesses == classes[1000:]) > 0.98
