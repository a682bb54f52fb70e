"""The random machines that the network learns from."""

import numpy as np
import pytest

from episodes._machines import random_recording
from episodes._machines.machine import STILL
from episodes._machines.styles import STYLES
from episodes._pretraining.examples import batches


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("style", [*STYLES, STILL])
def test_recordings_are_sound_and_seeded(style):
    for seed, (steps, length, channels) in enumerate(
        [(32, 4, 1), (500, 60, 7), (3000, 700, 20)] * 4
    ):
        one, again = (
            random_recording(np.random.default_rng(seed), steps, length, channels, style)
            for _ in range(2)
        )
        assert one.values.shape == (channels, steps)
        assert np.isfinite(one.values).all()
        assert np.array_equal(one.values, again.values)
        assert (np.diff([0, *one.boundaries, steps]) > 0).all()
        assert len(one.states) == len(one.boundaries) + 1
        assert (np.diff(one.states) != 0).all()
        assert style != STILL or not len(one.boundaries)


@pytest.mark.parametrize("style", ["sequencer", "plain", "arm"])
def test_channels_bend_most_at_the_boundaries(style):
    ratios = []
    for seed in range(20):
        recording = random_recording(np.random.default_rng(seed), 2000, 100, 8, style)
        bends = np.abs(np.diff(recording.values, 2, prepend=recording.values[:, :2]))
        bends = (bends / (bends.mean(axis=1, keepdims=True) + 1e-12)).mean(axis=0)
        ratios.append(bends[recording.boundaries].mean())
    assert np.median(ratios) > 2


def test_examples_have_boundaries_unless_nothing_happens():
    made = batches((0,), 60)
    octaves = np.concatenate([batch.octaves for batch in made])
    heights = np.concatenate([batch.targets.max(axis=1) for batch in made])
    assert all(np.isfinite(batch.features).all() for batch in made)
    assert np.isnan(octaves).any()
    assert not heights[np.isnan(octaves)].any()
    assert np.median(heights[~np.isnan(octaves)]) > 0.8
