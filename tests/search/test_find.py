import tracemalloc

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes import InputError, SettingsError, SkippedLogWarning
from tests.pipeline.helpers import robot
from tests.search.planted import assert_found, table

FIRST = table([(12, 15), (40, 43)], [(25, 28)])
SECOND = table([(5, 7), (30, 35)], [(15, 18), (50, 53)], seed=1)
EXAMPLE = {"like": "log-1", "start": "12s", "end": "15s"}
PLANTED = [("log-1", 40, 43), ("log-2", 5, 7), ("log-2", 30, 35)]


def test_faster_and_slower_repeats_come_first():
    matches = episodes.find([FIRST, SECOND], **EXAMPLE, top=12)
    assert list(matches.columns) == ["log", "start", "end", "duration", "score"]
    assert len(matches) == 12
    assert_found(matches, PLANTED)
    assert matches.score.is_monotonic_decreasing
    assert matches.score[2] > matches.score[3] + 0.15
    np.testing.assert_allclose(matches.duration, matches.end - matches.start)
    assert set(list(matches.attrs["channels"])[:2]) == {"force", "grip"}
    example = pd.DataFrame([matches.attrs["example"]])
    for _, own in pd.concat([matches, example]).sort_values("start").groupby("log"):
        assert np.all(own.start.to_numpy()[1:] >= own.end.to_numpy()[:-1])


def test_channels_of_noise_hardly_count():
    rng = np.random.default_rng(0)
    noise = pd.DataFrame(rng.normal(0, 50, (len(FIRST), 40))).add_prefix("other")
    logs = [FIRST.join(noise), SECOND.join(noise[::-1].reset_index(drop=True))]
    matches = episodes.find(logs, **EXAMPLE)
    assert_found(matches, PLANTED)
    assert matches.attrs["channels"]["force"] + matches.attrs["channels"]["grip"] > 0.7


def test_a_burst_of_vibration_is_found_though_its_level_stays():
    log = table([])
    for first in (240, 800):
        log.loc[first : first + 59, "force"] *= 10
    assert_found(episodes.find(log, start=12, end=15), [("log", 40, 43)])


def test_a_copy_scores_one_and_is_placed_exactly():
    (best,) = episodes.find([FIRST, FIRST.copy()], **EXAMPLE, top=1).itertuples()
    assert (best.log, best.start, best.end, best.score) == ("log-2", 12, 15, 1)


def test_names_order_and_units_of_channels_do_not_matter():
    def disguised(log):
        values = log.drop(columns="time").iloc[:, ::-1] * [1e-6, 3, 1e5, 0.01, 7] + 47
        return values.set_axis(list("abcde"), axis=1).assign(time=log.time)

    plain = episodes.find([FIRST, SECOND], **EXAMPLE, top=3)
    other = episodes.find([disguised(FIRST), disguised(SECOND)], **EXAMPLE, top=3)
    pd.testing.assert_frame_equal(plain, other, atol=2e-3)


@pytest.mark.parametrize("rate", [8, 100])
def test_a_log_at_another_rate_and_on_another_clock(rate):
    other = table([(20, 23)], [(40, 43)], rate=rate, seed=2, origin=1.7e9)
    matches = episodes.find([FIRST, other], **EXAMPLE)
    assert_found(matches, [("log-1", 40, 43), ("log-2", 1.7e9 + 20, 1.7e9 + 23)])


def test_times_may_be_read_off_the_axis_or_the_clock():
    log = FIRST.assign(time=FIRST.time + 1.7e9)
    for origin in (0, 1.7e9):
        matches = episodes.find(log, start=origin + 12, end=origin + 15)
        assert_found(matches, [("log", 1.7e9 + 40, 1.7e9 + 43)])


def test_without_a_clock_times_are_rows():
    matches = episodes.find(FIRST.drop(columns="time").to_numpy(), start=240, end=300)
    assert matches.start.dtype.kind == "i"
    assert_found(matches, [("log", 800, 860)], within=4)


def test_missing_and_wild_values():
    log = SECOND.copy()
    log.loc[::7, "force"] = np.nan
    log.loc[[20, 30], ["grip", "noise0"]] = [[1e30, np.inf], [-np.inf, 1e300]]
    assert_found(episodes.find([FIRST, log.assign(noise1=np.nan)], **EXAMPLE), PLANTED)


def test_strings_are_matched_by_name():
    first = ["idle", "lift", "idle", "drop", "idle"]
    second = ["drop", "idle", "push", "idle", "lift", "idle"]
    logs = [pd.DataFrame({"state": np.repeat(states, 30)}) for states in (first, second)]
    matches = episodes.find(logs, like="log-1", start=30, end=60)
    assert_found(matches, [("log-2", 120, 150)], within=0)


def test_include_narrows_the_channels():
    half = table([(20, 23)], seed=3).assign(grip=table([], [(20, 23)]).grip)
    narrowed = episodes.find([FIRST, half], **EXAMPLE, include="force").set_index("log")
    assert narrowed.attrs["channels"] == {"force": 1}
    every = episodes.find([FIRST, half], **EXAMPLE).set_index("log")
    assert narrowed.score["log-2"].max() > every.score["log-2"].max() + 0.2


def test_a_log_with_fewer_channels_is_searched_and_another_robots_is_not():
    with pytest.warns(UserWarning, match="log-3: not searched, as it lacks (force|grip)"):
        matches = episodes.find([FIRST, SECOND.drop(columns="noise0"), robot()], **EXAMPLE)
    assert_found(matches, PLANTED)
    assert matches.attrs["notes"] == {"log-2": ["lacks channels of the example: noise0"]}
    assert matches.attrs["searched"] == 2


def test_no_match_spans_a_hole_in_the_recording():
    log = SECOND.assign(time=SECOND.time + 500 * (SECOND.time > 32))
    matches = episodes.find([FIRST, log], **EXAMPLE)
    assert len(matches) == 20
    assert matches.duration.max() < 10


def test_the_example_may_be_a_clip_that_is_not_searched():
    clip = FIRST[FIRST.time.between(12, 15)]
    assert_found(episodes.find(SECOND, like=clip), [("log", 5, 7), ("log", 30, 35)], within=0.6)
    assert episodes.find(clip.copy(), like=clip).score.tolist() == [1]
    assert_found(
        episodes.find({"log-1": FIRST, "log-2": SECOND}, **EXAMPLE | {"like": FIRST}), PLANTED
    )
    by_identity = episodes.find([FIRST, SECOND], like=FIRST, start=12, end=15)
    assert_found(by_identity, PLANTED)


def test_an_episode_of_a_result_is_an_example_and_its_labels_stay_withheld():
    result = episodes.segment([robot(0), robot(1)], labels="label", count=6)
    matches = episodes.find(result, like="log-1", episode=1)
    assert set(matches.attrs["channels"]) == {"speed", "yaw", "load"}
    assert_found(matches, [("log-1", 124, 130), ("log-2", 100, 106), ("log-2", 118, 124)])
    elsewhere = episodes.find(robot(2), like=result[0], episode=1)
    assert_found(elsewhere, [("log", 112, 118), ("log", 130, 136)])
    with pytest.raises(SettingsError, match="log-1 has 6 episodes, numbered from 0"):
        episodes.find(result, like="log-1", episode=6)


@pytest.mark.parametrize(
    ("example", "error", "message"),
    [
        ({"start": 15, "end": 12}, SettingsError, "--end must come after --start"),
        ({"start": 12, "end": 12}, SettingsError, "--end must come after --start"),
        ({"start": 12, "end": 12.01}, InputError, "less than a step"),
        ({"start": 70, "end": 75}, InputError, "the log runs from 0 to 60"),
        ({"start": 51, "end": 55}, InputError, "the example is constant"),
        ({"start": 50, "end": 55}, InputError, "the example is constant"),
        ({"start": 1, "end": 4}, InputError, "the example is empty"),
        ({}, SettingsError, "give the example's --start and --end"),
        ({"like": "lgo", "start": 1}, SettingsError, "lgo is no file, and none of the logs: log"),
        ({"episode": 1}, SettingsError, "no result for log was given"),
        ({"episode": 1, "end": 3}, SettingsError, "not both"),
    ],
)
def test_a_bad_example_gets_one_line(example, error, message):
    log = FIRST.copy()
    log.iloc[1000:, 1:] = 3
    log.iloc[:100, 1:] = np.nan
    with pytest.raises(error, match=message):
        episodes.find(log, **example)


def test_an_example_that_runs_past_the_log_gets_a_warning():
    with pytest.warns(UserWarning, match="log: only 3 s of the example lie within the log"):
        episodes.find(FIRST, start=57, end=90)


def test_one_bad_log_costs_only_itself(tmp_path):
    with pytest.warns(SkippedLogWarning, match="absent.bag"):
        matches = episodes.find([FIRST, SECOND, tmp_path / "absent.bag"], **EXAMPLE)
    assert_found(matches, PLANTED)


def test_memory_does_not_grow_with_the_logs(tmp_path):
    paths = [tmp_path / f"{number:02}.parquet" for number in range(40)]
    for path in paths:
        FIRST.to_parquet(path)

    def peak(count):
        tracemalloc.start()
        episodes.find(paths[:count], like=paths[0], start=12, end=15, jobs=1, top=3)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(2)
    assert peak(40) - peak(10) < 10 * FIRST.memory_usage().sum()
