import numpy as np
import pandas as pd
import pytest

import episodes
from tests.methods.auto.signals import coloured

NOISES = {
    "white": lambda rng, shape: rng.normal(size=shape),
    "uniform": lambda rng, shape: rng.random(shape),
    "heavy tails": lambda rng, shape: rng.standard_t(3, shape),
    "coloured": lambda rng, shape: coloured(rng, shape, 0.95),
    "random walk": lambda rng, shape: coloured(rng, shape, 1),
    "last digit": lambda rng, shape: np.round(0.6 * rng.normal(size=shape)),
    "flags": lambda rng, shape: rng.random(shape) < 0.2,
    "drift": lambda rng, shape: rng.normal(size=shape) + np.linspace(0, 4, shape[0])[:, None],
    "slow sensor": lambda rng, shape: np.repeat(rng.normal(size=shape), 5, axis=0),
}


@pytest.mark.parametrize("shape", [(200, 1), (300, 12), (5000, 4)])
@pytest.mark.parametrize("noise", NOISES)
def test_noise_is_one_episode(noise, shape):
    table = pd.DataFrame(NOISES[noise](np.random.default_rng(3), shape)).add_prefix("c")
    result = episodes.segment(table)
    assert result.boundaries.tolist() == []
    assert result.kinds == {"A": "no change of behaviour found"}


@pytest.mark.parametrize("rows", [1, 2, 3, 8])
def test_a_few_rows_of_noise_are_one_episode(rows):
    assert len(episodes.segment(np.random.default_rng(0).normal(size=(rows, 3))).episodes) == 1


def test_a_still_log_among_moving_ones_is_one_episode():
    rng = np.random.default_rng(0)
    levels = np.repeat([0, 1, 0, 1, 0], [90, 120, 70, 100, 120])[:, None]
    logs = [scale * levels + rng.normal(0, 0.05, (500, 3)) for scale in (1, 0, 1)]
    assert [len(one.episodes) for one in episodes.segment(logs)] == [5, 1, 5]


@pytest.mark.parametrize(
    "name", ["csv/ur_rtde_space_separated.csv", "ros2_sqlite3/lbr_arm_joint_states"]
)
def test_a_real_robot_standing_still(data, name):
    assert len(episodes.segment(data / "formats" / name).episodes) == 1
