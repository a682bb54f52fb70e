"""What the default method finds, told nothing or told the scale."""

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._methods.auto import chunks, predict
from episodes._methods.auto.kinds import profiles
from episodes._simulator import simulate
from tests.methods.auto.signals import assert_near, coloured, plateaus, uneven
from tests.pipeline.helpers import robot, true_boundaries


@pytest.mark.parametrize("length", [12, 50, 400, 5000])
@pytest.mark.parametrize("kinds", [2, 3])
def test_every_repeat_is_found_at_any_scale(length, kinds):
    table, true = plateaus(uneven(length, 9), kinds=kinds)
    assert_near(episodes.segment(table).boundaries, true, 0)


def test_flags_that_change_every_five_steps():
    table, true = plateaus([5] * 40, noise=0)
    assert_near(episodes.segment(table).boundaries, true, 0)


@pytest.mark.parametrize("seed", range(6))
def test_changes_of_unequal_strength_are_all_found(seed):
    table = robot(seed).drop(columns="label")
    assert_near(episodes.segment(table).boundaries, true_boundaries(table), 0)


def test_one_change_in_one_channel_among_many_noisy_ones():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(900, 40))).add_prefix("noise")
    table["mode"] = np.where(np.arange(900) < 333, "idle", "run")
    assert episodes.segment(table).boundaries.tolist() == [333]


def test_a_change_in_spread_alone():
    spread = np.repeat([1, 4, 1, 4], [700, 500, 900, 600])
    values = np.random.default_rng(0).normal(size=(len(spread), 3)) * spread[:, None]
    assert_near(episodes.segment(values).boundaries, [700, 1200, 2100], 10)


def test_a_change_of_rhythm_is_not_cut_at_each_cycle():
    rates = np.repeat([0.1, 0.5, 0.1, 0.25], [1500, 1000, 1200, 1300])
    phase, rng = np.cumsum(rates), np.random.default_rng(0)
    values = np.c_[np.sin(phase), np.cos(phase)] + rng.normal(0, 0.02, (len(phase), 2))
    assert_near(episodes.segment(values).boundaries, [1500, 2500, 3700], 50)


def test_the_samples_of_a_slow_sensor_are_not_episodes():
    table, true = plateaus(uneven(300, 8))
    walk = np.cumsum(coloured(np.random.default_rng(1), (len(table), 4), 0.9), axis=0)
    table[list("wxyz")] = np.repeat(walk, 10, axis=0)[: len(table)]
    found = episodes.segment(table).boundaries
    assert set(true) <= set(found)
    assert np.median(np.diff(found)) > 50


def test_missing_values_are_not_changes():
    table, true = plateaus(uneven(100, 6))
    table = table.mask(np.random.default_rng(0).random(table.shape) < 0.05)
    table.loc[7, "c0"], table["empty"] = np.inf, np.nan
    assert_near(episodes.segment(table).boundaries, true, 1)


def test_length_makes_episodes_finer_or_coarser():
    table = simulate("long", seed=4, steps=4000).drop(columns="label")
    for length in (20, 80, 400):
        found = len(episodes.segment(table, length=length).episodes)
        assert found == pytest.approx(4000 / length, rel=0.1)


@pytest.mark.parametrize("count", [1, 2, 7, 150, 400])
def test_count_is_met_exactly(count):
    table, _ = plateaus([100] * 4)
    assert len(episodes.segment(table, count=count).episodes) == count


@pytest.mark.parametrize("options", [{}, {"count": 60}])
def test_a_long_log_is_cut_alike_a_chunk_at_a_time(monkeypatch, options):
    table, true = plateaus(uneven(90, 60), kinds=3)
    whole = episodes.segment(table, **options)
    monkeypatch.setattr(predict, "CHUNK_FRAMES", 300)
    monkeypatch.setattr(profiles, "CHUNK_FRAMES", 300)
    monkeypatch.setattr(chunks, "_MAX_CACHED_VALUES", 0)
    result = episodes.segment(table, **options)
    assert_near(result.boundaries, true, 0)
    assert len(result.votes) == len(table)
    assert result.episodes["kind"].equals(whole.episodes["kind"])


def test_hashed_state_vectors():
    table, true = plateaus(uneven(40, 10), kinds=3, noise=0)
    assert_near(episodes.segment(table, streams="hash").boundaries, true, 0)


def test_the_papers_parameters_ask_for_the_papers_method():
    table = simulate("short", seed=0, steps=400).drop(columns="label")
    published = episodes.segment(table, method="voting", window=5).boundaries
    assert episodes.segment(table, window=5).boundaries.tolist() == published.tolist()


@pytest.mark.parametrize(("regime", "steps", "least"), [("short", 5000, 0.8), ("long", 12000, 0.7)])
def test_the_simulated_robot(regime, steps, least):
    table = simulate(regime, seed=11, steps=steps)
    assert episodes.segment(table, labels="label", tolerance=1).scores.f1 >= least


@pytest.mark.parametrize(
    ("name", "length", "least"),
    [
        ("genesis_pick_place", None, 0.67),
        ("slocum_glider", None, 0.9),
        # Told nothing, it finds the dives and climbs, but not the brief inflections between them.
        ("seaexplorer_glider", None, 0.6),
        ("seaexplorer_glider", 32, 0.85),
    ],
)
def test_real_robots(data, name, length, least):
    logs = sorted((data / "labelled" / name).glob("*.parquet"))
    assert episodes.segment(logs, labels="label", length=length, jobs=1).scores.f1 >= least


@pytest.mark.parametrize("faster", [5, 0.25])
def test_a_model_cuts_a_log_of_another_rate_at_the_same_times(faster):
    def log(rate):
        table, true = plateaus((uneven(20, 12) * 4 * rate).astype(int), kinds=3)
        return table.assign(time=np.arange(len(table)) / (10 * rate)), true

    model = episodes.fit(log(1)[0])
    table, true = log(faster)
    assert_near(episodes.segment(table, model=model).boundaries, true, max(faster, 1))


def test_one_brief_move_in_a_long_rest():
    speed = np.zeros(150_000)
    speed[70_450:70_750] = 1 + np.sin(np.arange(300) / 40) / 5
    found = episodes.segment(pd.DataFrame({"speed": speed}), length=300).boundaries
    assert {70_450, 70_750} <= set(found)
    assert_near(found[[0, -1]], [70_450, 70_750], 14)  # Two frames.
