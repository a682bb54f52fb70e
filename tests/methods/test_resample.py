import numpy as np
import pytest

from episodes._methods.resample import Resampler
from episodes._methods.types import Reason, Segmentation
from tests.methods.checks import check_shape
from tests.results.builders import axis

FOUR_TO_A_STEP = Resampler.of((0.025, 0.025), axis(10))


def segmentation(boundaries, kinds, **scales):
    count = len(boundaries)
    votes = np.zeros(40, np.float32)
    return Segmentation(
        np.array(boundaries), votes, np.ones(count), (Reason(),) * count, tuple(kinds), **scales
    )


@pytest.mark.parametrize(
    ("boundaries", "kinds", "steps", "left"),
    [
        ([20, 22], "AxC", [5], "AC"),
        ([1, 20], "xBC", [5], "BC"),
        ([8, 9, 10, 39], "AxyBC", [2, 9], "ABC"),
    ],
)
def test_an_episode_shorter_than_a_step_vanishes_with_its_kind(boundaries, kinds, steps, left):
    found = FOUR_TO_A_STEP.to_log_steps(segmentation(boundaries, kinds))
    assert (found.boundaries.tolist(), found.kinds) == (steps, tuple(left))


def test_every_scale_goes_back_to_the_logs_steps():
    fine, coarse = segmentation([8, 20, 32], "ABCD"), segmentation([20], "AC")
    found = FOUR_TO_A_STEP.to_log_steps(segmentation([8, 20], "ABC", fine=fine, coarse=coarse))
    check_shape(found, 10)
    assert (found.fine.boundaries.tolist(), found.coarse.boundaries.tolist()) == ([2, 5, 8], [5])
