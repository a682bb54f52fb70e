import numpy as np
import pandas as pd
import pytest

from episodes._simulator import simulate
from episodes._simulator.regimes import REGIMES
from episodes._simulator.run import FLAGS


@pytest.fixture(scope="module", params=["short", "long"])
def regime(request):
    return request.param


@pytest.fixture(scope="module")
def run(regime):
    return simulate(regime, seed=0, steps=9000)


def changes(series):
    return series.ne(series.shift()).to_numpy()


def test_the_seed_alone_decides_the_run(regime, run):
    assert simulate(regime, seed=0, steps=200).equals(run[:200])
    assert not simulate(regime, seed=1, steps=200).equals(run[:200])


def test_episodes_are_about_as_long_as_the_papers(regime, run):
    expected = {"short": 7.95, "long": 84.97}[regime]
    assert len(run) / changes(run.label).sum() == pytest.approx(expected, rel=0.15)
    assert set(run.label) == {"wander", "avoid", "approach", "orbit"}


def test_the_robot_stays_in_the_playpen_and_moves_as_it_reports(regime, run):
    assert run[["x", "y"]].stack().between(0, REGIMES[regime].pen).all()
    moved = np.diff(run.x + 1j * run.y)
    reported = (run.speed * np.exp(1j * run.heading))[1:] * REGIMES[regime].step
    assert np.abs(moved - reported).max() < 0.08


def test_behaviours_share_controllers(run):
    users = (run.groupby("label")[list(FLAGS)].mean() > 0.02).sum()
    assert len(users) == 8
    assert (users >= 2).sum() >= 6


def test_no_channel_gives_the_label_away(run):
    """Neither by its value nor by when it changes, to within a step."""

    def share_near(these, those):
        return (np.convolve(those, [1, 1, 1], "same") > 0)[these].mean()

    true = changes(run.label)
    for name in run.columns.drop(["time", "label"]):
        values = run[name] if name in FLAGS else pd.cut(run[name], 8, labels=False)
        assert pd.crosstab(values, run.label).max(axis=1).sum() / len(run) < 0.8, name
        precision, recall = share_near(changes(values), true), share_near(true, changes(values))
        assert 2 * precision * recall / (precision + recall) < 0.7, name
