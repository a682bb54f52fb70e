"""Kinds, their descriptions, and the reasons for boundaries."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import episodes
from tests.methods.auto.signals import plateaus, uneven


@pytest.mark.parametrize("kinds", [2, 3, 4])
def test_repeats_share_a_kind_within_and_across_logs(kinds):
    first, _ = plateaus(uneven(80, 12), kinds=kinds)
    second, _ = plateaus(uneven(80, 9, seed=1), kinds=kinds)
    found = episodes.segment([first, second]).episodes["kind"]
    assert adjusted_rand_score(np.r_[np.arange(12), np.arange(9)] % kinds, found) == 1


def test_the_papers_methods_get_kinds_too():
    table, _ = plateaus([30] * 12, noise=0)
    result = episodes.segment(table, method="voting")
    assert set(result.episodes["kind"]) <= set(result.kinds)
    assert len(result.kinds) > 1


def test_descriptions_are_true_of_the_log_in_its_own_units():
    fast = np.repeat([0, 1, 0, 1, 0], [100, 60, 140, 80, 90])
    speed = 200 + 50 * fast + np.random.default_rng(0).normal(size=len(fast))
    kinds = episodes.segment(pd.DataFrame({"speed": speed})).kinds
    assert kinds == {"A": "speed about 200", "B": "speed about 250"}


def test_descriptions_name_states():
    table = pd.DataFrame({"door": np.repeat(["shut", "open"] * 3, [50, 20] * 3)})
    assert episodes.segment(table).kinds == {"A": "door = shut", "B": "door = open"}


def test_each_boundary_names_the_channels_that_changed():
    steps = np.arange(300)
    table = pd.DataFrame({"arm": steps >= 100, "wheel": steps >= 200})
    found = episodes.segment(table).episodes
    assert found["start"].tolist() == [0, 100, 200]
    assert found["channels"].tolist()[1:] == ["arm", "wheel"]
    assert found["experts"].str.startswith("level").tolist()[1:] == [True, True]


def test_a_change_in_more_channels_gets_more_confidence_and_votes():
    steps = np.arange(600)
    late = {
        f"c{k}": (steps >= 400) * 1.0 + np.random.default_rng(k).normal(0, 0.2, 600)
        for k in range(4)
    }
    table = pd.DataFrame(late)
    table["c0"] += steps >= 200
    result = episodes.segment(table, count=3)
    assert 0.5 <= result.confidence[0] < result.confidence[1] <= 1
    assert result.votes.argmax() == result.boundaries[1]


def test_a_model_tells_of_states_that_it_has_not_seen():
    model = episodes.fit(pd.DataFrame({"door": np.repeat(["shut", "open"] * 3, 40)}))
    later = pd.DataFrame({"door": np.repeat(["shut", "jammed", "open"], 40)})
    result = episodes.segment(later, model=model)
    assert result.boundaries.tolist() == [40, 80]
    assert "not seen (door)" in str(result.notes)


def test_the_one_stop_of_a_long_drive_is_a_kind_of_its_own(data):
    result = episodes.segment(data / "formats" / "ros1" / "husky_odom_imu_gps.bag")
    table = result.episodes
    stop = table[table["start"] - table["start"][0] < 241].iloc[-1]
    assert result.kinds[stop["kind"]] == "standing still"
