import numpy as np

from episodes._log import Channel
from episodes._methods.types import Reason, Segmentation
from episodes._results.thinning import POINTS, thin
from episodes._results.traces import telling_traces
from episodes._timeline.timeline import Timeline
from tests.results.builders import axis

STEPS = 2000
BOUNDARIES = np.arange(200, STEPS, 200)
EPISODE = np.arange(STEPS) // 200


def noise(seed):
    return np.random.default_rng(seed).normal(size=STEPS)


def telling(signals, boundaries=BOUNDARIES, reasons=()):
    on = axis(STEPS)
    signals |= {f"a noise {seed}": noise(seed) for seed in range(20)}
    timeline = Timeline("log", on, tuple(Channel(n, on.times, v) for n, v in signals.items()))
    found = Segmentation(boundaries, np.zeros(STEPS), np.ones(len(boundaries)), reasons)
    return [trace.name for trace in telling_traces(timeline, found)]


def test_changes_of_level_spread_and_slope_beat_noise_and_drift():
    changing = {
        "level": EPISODE % 2 + 0.1 * noise(50),
        "spread": noise(51) * np.where(EPISODE % 2, 1, 0.05),
        "slope": np.cumsum(np.where(EPISODE % 2, 1.0, -1.0)),
    }
    assert set(telling(changing | {"drift": np.arange(STEPS) * 1.0})[:3]) == set(changing)


def test_a_copy_gives_way_to_a_channel_that_explains_other_boundaries():
    early = np.minimum(EPISODE, 7) % 2 * 1.0
    names = telling({"early": early, "in other units": 5e9 - 1e3 * early, "late": EPISODE == 8})
    assert names[1] == "late"
    assert len({"early", "in other units"} & set(names)) == 1


def test_the_methods_own_reasons_count():
    assert telling({}, reasons=(Reason(("a noise 13", "gone")),) * 9)[0] == "a noise 13"


def test_one_episode_shows_what_moves_and_nothing_constant():
    still = {
        "empty": np.full(STEPS, np.nan),
        "fixed": np.full(STEPS, 0.1),
        "huge": noise(9) * 1e300,
    }
    names = telling(still | {"slow": np.sin(np.arange(STEPS) / 300)}, BOUNDARIES[:0])
    assert names[0] == "slow"
    assert not {"empty", "fixed"} & set(names)


def test_a_brief_flag_that_the_method_names_is_shown():
    pulse = np.isin(np.arange(STEPS), BOUNDARIES - 1)
    assert telling({"pulse": pulse}, reasons=(Reason(("pulse",)),) * 9)[0] == "pulse"


def test_thinning_keeps_spikes_and_holes():
    values = np.random.default_rng(0).random(400_001)
    values[[1234, 399_999]], values[50_000:60_000] = (9, -9), np.nan
    trace = thin(Channel("x", np.arange(len(values)), values))
    assert len(trace.steps) <= POINTS + 3
    assert {0, 1234, 399_999} <= set(trace.steps.tolist())
    assert np.isnan(trace.values[np.searchsorted(trace.steps, 55_000)])
    np.testing.assert_array_equal(trace.values, values[trace.steps])


def test_a_state_keeps_only_its_changes():
    trace = thin(Channel("x", np.arange(6), np.array([1, 1, -1, -1, 0, 0]), ("a", "b")))
    np.testing.assert_array_equal([trace.steps, trace.values], [[0, 2, 4], [1, np.nan, 0]])
