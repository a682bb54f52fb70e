import numpy as np

from episodes._evaluation.labels import Labels
from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._methods.types import Reason, Segmentation
from episodes._results.thinning import POINTS, thin, thin_track
from episodes._results.traces import kept_traces
from episodes._timeline.timeline import Timeline
from episodes._track import Track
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
    return [trace.name for trace in kept_traces(timeline, found)[0]]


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


def test_runners_up_are_kept_with_short_names_and_units_within_a_bound():
    on, random = axis(20_000), np.random.default_rng(0)
    channels = [Channel(f"c{n}", on.times, random.random(20_000)) for n in range(99)]
    speed = Meaning("forward speed", "m/s")
    channels.append(Channel("/odom/x", on.times, on.times > on.times[9000], None, "/odom", speed))
    found = Segmentation(np.array([9001]), np.zeros(20_000), np.ones(1))
    best, others = kept_traces(Timeline("log", on, tuple(channels)), found)
    assert (best[0].name, best[0].title, best[0].unit) == ("/odom/x", "forward speed", "m/s")
    assert len({trace.name for trace in best + others}) == 64
    assert [trace.thinned for trace in best + others] == [False] * 6 + [True] * 58
    assert sum(len(trace.steps) for trace in others) <= 150_000 + 58 * 3


def test_a_long_path_keeps_its_ends_and_one_never_known_is_dropped():
    x = np.arange(100_001.0)
    path = thin_track(Track("/odom", x, -x))
    assert (len(path.steps), path.x[0], path.y[-1]) == (20_000, 0, -100_000)
    np.testing.assert_array_equal(path.x, path.steps)
    assert thin_track(Track("/odom", x, x * np.nan)) is None


def test_a_flight_leads_with_altitude_and_mode_and_shows_what_explains_its_labels():
    on, time = axis(STEPS), np.arange(STEPS)
    channels = [Channel(f"c{n}", on.times, EPISODE % 2 + 0.3 * noise(n)) for n in range(20)]
    channels += [
        Channel("nav", on.times, time // 1900, ("hold", "land"), "", Meaning("mode", name="mode")),
        Channel("vz", on.times, noise(30), meaning=Meaning("climb rate")),
        Channel("winch", on.times, (time + 50) // 100 % 2 * 1.0),
    ]
    altitude = Channel("z", on.times, time / 10, meaning=Meaning(name="altitude"))
    timeline = Timeline("log", on, tuple(channels), places=(altitude,))
    found = Segmentation(BOUNDARIES, np.zeros(STEPS), np.ones(9))
    labels = Labels(np.append(0, np.arange(50, STEPS, 100)), (*"ab" * 10, "a"))
    titles = [trace.title for trace in kept_traces(timeline, found, labels)[0]]
    assert titles[:4] == ["mode", "altitude", "climb rate", "winch"]
    assert "winch" not in [trace.title for trace in kept_traces(timeline, found)[0]]


def titles_of(channels, descriptions=None):
    found = Segmentation(BOUNDARIES, np.zeros(STEPS), np.ones(9), kinds=(*"AB" * 5,))
    timeline = Timeline("log", axis(STEPS), tuple(channels))
    return [trace.title for trace in kept_traces(timeline, found, None, descriptions)[0]]


def test_a_channel_that_describes_a_kind_is_shown():
    times = axis(STEPS).times
    channels = [Channel(f"c{n}", times, EPISODE % 2 + 0.3 * noise(n)) for n in range(20)]
    channels += [Channel(name, times, noise(len(name) + 30)) for name in ("belt", "belt load")]
    assert "belt load" not in titles_of(channels)
    titles = titles_of(channels, {"A": "standing still; belt load about 3", "Z": "belt rising"})
    assert (titles[0], "belt" in titles) == ("belt load", False)


def test_an_arm_shows_its_measured_joints_from_base_to_hand():
    times, joints = axis(STEPS).times, ["shoulder", "elbow", "gripper"]
    channels = [
        Channel(
            f"{source}[{joint}]",
            times,
            (EPISODE >> n) % 2 + (0.02 * noise(n) if source == "measured" else 0.0),
            meaning=Meaning("joint position", part=joint, source=source, name=f"{source} {joint}"),
        )
        for source in ("commanded", "measured")
        for n, joint in enumerate(joints)
    ]
    assert titles_of(channels) == [f"measured {joint}" for joint in joints]


def test_a_command_that_leads_its_joint_is_not_shown_beside_it():
    times, position = axis(STEPS).times, EPISODE % 2 + 0.02 * noise(0)
    channels = [
        Channel(
            source,
            times,
            np.roll(position, lag),
            meaning=Meaning("joint position", part="gripper", source=source, name=source),
        )
        for source, lag in (("commanded", 0), ("measured", STEPS // 50))
    ]
    assert titles_of(channels) == ["measured"]


def test_the_drift_of_a_vertical_flight_does_not_lead():
    times = axis(STEPS).times
    climb = Meaning("climb rate", "m/s", ned=True)
    drift = Meaning("forward speed", "m/s", derived=True)
    channels = [
        Channel("v", times, 0.01 * noise(0), meaning=drift),
        Channel("vz", times, EPISODE % 2 + 0.02 * noise(1), meaning=climb),
    ]
    assert titles_of(channels) == ["climb rate", "forward speed"]
