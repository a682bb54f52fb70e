"""What anyone can cut by eye is cut there, and what shows no change is one episode."""

import numpy as np
import pandas as pd
import pytest

import episodes
from tests.methods.auto import easy
from tests.methods.auto.signals import assert_near

GRADUAL = (easy.vibration, easy.swinging, easy.ramps)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("make", easy.CHANGES)
def test_plain_changes(make, seed):
    values, true = make(np.random.default_rng(seed))
    assert_near(episodes.segment(values).boundaries, true, 20 if make in GRADUAL else 5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("make", easy.STEADY)
def test_steady_logs(make, seed):
    assert len(episodes.segment(make(np.random.default_rng(seed))).episodes) == 1


@pytest.mark.parametrize("make", [easy.drive, easy.small_step, easy.staircase])
def test_unlike_behaviours_are_of_different_kinds(make):
    values, true = make(np.random.default_rng(0))
    assert episodes.segment(values).episodes["kind"].nunique() == len(true) + 1


def test_a_programme_that_counts_its_steps_is_no_drift():
    table = pd.DataFrame({"step": np.repeat(np.arange(6), 80)})
    assert episodes.segment(table).boundaries.tolist() == [80, 160, 240, 320, 400]


@pytest.mark.parametrize(
    ("case", "starts", "slack", "kinds"),
    [
        ("held_values/log.csv", [12, 27, 35, 50], 0, 4),
        ("small_step_missed/log.csv", [20, 40], 0, 3),
        ("ramps_cut_at_levels/up_down.csv", [30], 0.11, 2),
        ("battery_ticks/still.csv", [], 0, 1),
        ("turn_same_kind_as_rest/log.csv", [12, 27, 35], 0, 4),
        ("arm_corners_missed/joint_states.csv", range(300, 1801, 300), 5, None),
    ],
)
def test_reported_cases(data, case, starts, slack, kinds):
    found = episodes.segment(data / "cases" / "segmenting" / case).episodes
    assert_near(found["start"][1:] - found["start"][0], list(starts), slack + 1e-4)
    assert kinds in (None, found["kind"].nunique())


@pytest.mark.parametrize(
    ("case", "least", "most"),
    [("held_values_real/bag", 10, 27), ("smooth_moves_shredded/joint_states.csv", 9, 40)],
)
def test_real_moves_are_not_shredded(data, case, least, most):
    assert least <= len(episodes.segment(data / "cases" / "segmenting" / case).episodes) <= most
