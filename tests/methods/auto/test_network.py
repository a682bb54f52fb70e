"""The network on NumPy gives what torch does, and its features are what they say."""

from importlib.resources import files

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.special import log_softmax

from episodes._methods.auto.pretrained.contrasts import contrast
from episodes._methods.auto.pretrained.frames import frames_of
from episodes._methods.auto.pretrained.network import WEIGHTS, Network
from episodes._pretraining.__main__ import main

SHIPPED = files("episodes._methods.auto.pretrained") / WEIGHTS


def assert_like_torch(path):
    stored = dict(np.load(path))
    network = Network(stored)
    embedding = network.embed(stored["probe.features"].transpose(2, 0, 1))
    assert np.ptp(stored["probe.votes"]) > 0.01
    assert network.votes(embedding, 8) == pytest.approx(stored["probe.votes"], abs=1e-3)
    assert embedding.channel_votes == pytest.approx(stored["probe.by_channel"], abs=1e-3)
    lengths = log_softmax(stored["probe.lengths"])
    assert network.lengths(embedding) == pytest.approx(lengths, abs=1e-3)


def test_the_shipped_weights_give_the_outputs_that_torch_gave():
    assert_like_torch(SHIPPED)


def test_training_is_seeded_and_its_weights_run_on_numpy(tmp_path):
    pytest.importorskip("torch")
    for name in ("a.npz", "b.npz"):
        arguments = [str(tmp_path / name), "--machines", "20", "--steps", "4", "--jobs", "1"]
        assert CliRunner().invoke(main, arguments).exit_code == 0
    first, second = np.load(tmp_path / "a.npz"), np.load(tmp_path / "b.npz")
    assert all(np.array_equal(first[name], second[name]) for name in first)
    assert_like_torch(tmp_path / "a.npz")


def test_a_contrast_is_the_likelihood_ratio_of_two_gaussians():
    values = np.random.default_rng(0).normal(size=30) + 3 * (np.arange(30) >= 12)

    def cost(part):
        return len(part) / 2 * np.log(part.var() + 0.1) if len(part) else 0

    expected = []
    for frame in range(30):
        before, after = values[max(0, frame - 5) : frame], values[frame : frame + 5]
        ratio = cost(np.r_[before, after]) - cost(before) - cost(after)
        expected.append(np.sqrt(ratio / 10 + 0.01))
    found = contrast(values[None].astype(np.float32), np.full((1, 30), 0.1, np.float32), 5)
    assert found[0] == pytest.approx(expected, abs=1e-3)


def test_frames_sum_up_their_steps():
    values = np.random.default_rng(0).normal(size=11)
    frames = frames_of(values[None], np.array([False]), 4)
    bends = np.abs(np.r_[0, 0, np.diff(values, 2)])
    parts = [slice(0, 4), slice(4, 8), slice(8, 11)]
    assert frames.mean[0] == pytest.approx([values[part].mean() for part in parts])
    assert frames.deviation[0] == pytest.approx([values[part].std() for part in parts])
    assert frames.kink[0] == pytest.approx([bends[part].max() for part in parts])
