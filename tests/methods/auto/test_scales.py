"""Three nested scales, the number of kinds, and a user's own expert in the default method."""

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._machines import random_recording
from tests.methods.auto.signals import plateaus, uneven


def machine(seed, style="vehicle"):
    return random_recording(np.random.default_rng(seed), 3000, 100, 6, style).values.T


@pytest.mark.parametrize("options", [{}, {"length": 100}, {"count": 20}])
@pytest.mark.parametrize("seed", range(2))
def test_the_scales_differ_and_nest(seed, options):
    result = episodes.segment(machine(seed), **options)
    fine, coarse = (set(result.at_scale(scale).boundaries) for scale in ("fine", "coarse"))
    assert set() < coarse < set(result.boundaries) < fine
    assert set(result.at_scale("fine").episodes["kind"]) <= set(result.kinds)


@pytest.mark.parametrize("kinds", [1, 2, 5, 28])
def test_the_user_sets_the_number_of_kinds(kinds):
    result = episodes.segment(machine(0), length=50, kinds=kinds)
    assert len(result.kinds) == result.episodes["kind"].nunique() == kinds


@pytest.mark.parametrize("seed", range(3))
def test_a_dozen_restless_episodes_get_few_kinds(seed):
    assert len(episodes.segment(machine(seed, "demonstration"), count=12).kinds) <= 8


def test_a_users_expert_votes_beside_the_others():
    def rises(windows):
        """Abstains unless the level goes up."""
        up = np.diff(windows.symbols.astype(int), axis=1)
        return np.pad(np.where(up > 0, up, np.nan), ((0, 0), (1, 1)), constant_values=np.nan)

    table, true = plateaus(uneven(60, 21), channels=1, noise=0)
    upward = true[np.diff(table["c0"])[true - 1] > 0]
    assert set(episodes.segment(table, count=11).boundaries) != set(upward)
    result = episodes.segment(table, count=11, experts=[rises])
    assert result.method == "auto"
    assert result.boundaries.tolist() == upward.tolist()
    assert result.episodes["experts"][1:].str.contains("rises").all()


def test_built_in_experts_alone_still_ask_for_the_papers_method():
    table, _ = plateaus(uneven(20, 20), noise=0)
    assert episodes.segment(table, experts=["entropy"]).method == "voting"


@pytest.mark.slow
def test_thousands_of_channels():
    values = np.random.default_rng(0).normal(size=(30, 1500)) + 4 * (np.arange(30) >= 12)[:, None]
    assert episodes.segment(pd.DataFrame(values).add_prefix("c")).boundaries.tolist() == [12]
