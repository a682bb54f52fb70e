"""Rows of several sources in one table, and tables that only look so."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.readers.helpers import read_one, refusal, save_frame, seconds, values

DATE = 1_700_000_000
CYCLE = pd.DataFrame({"time": np.arange(600) / 100})
NOISE = np.random.default_rng(0).normal(0, 1, 600)


def sources(rates, key="type", names=("odom", "gps", "baro"), jitter=0.0, start=DATE, apart=100):
    """Twenty seconds of each source, stored one source after another."""
    random = np.random.default_rng(0)
    parts = []
    for number, (rate, name) in enumerate(zip(rates, names, strict=False)):
        steps = (1 + jitter * random.uniform(-1, 1, 20 * rate)) / rate
        x = apart * number + random.normal(0, 0.1, len(steps))
        time = start + 0.013 * number + np.cumsum(steps)
        parts.append(pd.DataFrame({"time": time.round(4), key: name, "x": x.round(3)}))
    return pd.concat(parts, ignore_index=True).assign(y=lambda frame: 2 * frame.x)


def by_time(frame):
    return frame.sort_values("time", kind="stable")


def at_random(names, key):
    """One row at each tick, from whichever source."""
    codes = np.random.default_rng(0).integers(0, len(names), len(CYCLE))
    x = (100 * codes + NOISE / 10).round(3)
    return CYCLE.assign(**{key: np.array(names)[codes]}, x=x, y=2 * x)


def assert_split(log, frame, key):
    parts = {name: by_time(part) for name, part in frame.groupby(key)}
    assert values(log) == {
        f"{column}[{name}]": part[column].tolist()
        for name, part in parts.items()
        for column in "xy"
    }
    for name, part in parts.items():
        assert seconds(log, f"x[{name}]") == pytest.approx(part.time.tolist(), abs=1e-5, rel=0)
    assert not [note for note in log.notes if "clock" in note]


ORDERS = {
    "by time": by_time,
    "by source": lambda frame: frame,
    "in batches": lambda frame: frame.iloc[np.argsort(frame.time // 2, kind="stable")],
    "shuffled": lambda frame: frame.sample(frac=1, random_state=0),
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("rates", [(10, 10), (20, 5), (50, 1, 7)])
@pytest.mark.parametrize(
    ("key", "names"),
    [("Topic", "abc"), ("type", "abc"), ("Quelle", "abc"), ("mode", "abc"), ("msg", (30, 33, 74))],
)
def test_sources_are_kept_apart_at_any_name_rate_and_order(tmp_path, key, names, rates, order):
    frame = ORDERS[order](sources(rates, key, names))
    assert_split(read_one(save_frame(tmp_path, frame, "csv")), frame, key)


@pytest.mark.parametrize("kind", ["csv", "jsonl", "parquet"])
@pytest.mark.parametrize("options", [{"jitter": 0.9}, {"apart": 0}, {"start": 0}], ids=str)
def test_irregular_or_alike_sources_in_every_format(tmp_path, kind, options):
    frame = by_time(sources((20, 5), **options))
    log = read_one(save_frame(tmp_path, frame, kind))
    assert_split(log, frame, "type")
    assert "type was taken to name each row's source (gps, odom)" in log.notes[0]


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_a_selection_does_not_hide_the_key(tmp_path, kind):
    log = read_one(save_frame(tmp_path, by_time(sources((20, 5))), kind), include=("x",))
    assert {name: len(own) for name, own in values(log).items()} == {"x[odom]": 400, "x[gps]": 100}


def test_a_key_in_two_columns(tmp_path):
    robots = [sources((10, 10), apart=apart).assign(robot=f"r{apart}") for apart in (50, 100)]
    frame = by_time(pd.concat(robots)).assign(both=lambda frame: frame.type + "/" + frame.robot)
    path = save_frame(tmp_path, frame.drop(columns="both"), "csv")
    assert_split(read_one(path), frame, "both")
    assert_split(read_one(path, key="type,robot"), frame, "both")


def test_a_label_runs_through_and_each_source_keeps_its_own_state(tmp_path):
    frame = by_time(sources((10, 10), start=0))
    frame["label"] = np.where(frame.time < 8, "go", "stop")
    frame["health"] = np.where((frame.time > 18) & (frame.type == "gps"), "lost", "ok")
    found = values(read_one(save_frame(tmp_path, frame, "csv")))
    assert found["label"] == frame.label.tolist()
    assert (set(found["health[odom]"]), found["health[gps]"].count("lost")) == ({"ok"}, 21)


def test_messages_with_fields_of_their_own_and_of_other_types(csv):
    lines = []
    for n in range(30):
        lines.append({"t": n / 10, "type": "IMU", "data": {"z": -1000 - n % 3, "mode": n % 2}})
        lines.append({"t": n / 10 + 0.01, "type": "SIM", "data": {"z": -9.5, "mode": "auto"}})
        if n % 2:
            lines.append({"t": n / 10 + 0.02, "type": "HUD", "data": {"speed": n}})
    assert values(csv("\n".join(map(json.dumps, lines)), "log.jsonl")) == {
        "data.z[IMU]": [-1000, -1001, -1002] * 10,
        "data.z[SIM]": [-9.5] * 30,
        "data.mode[IMU]": [0, 1] * 15,
        "data.mode[SIM]": ["auto"] * 30,
        "data.speed": list(range(1, 30, 2)),
    }


def states(column, codes, step=0.1):
    noise = np.random.default_rng(0).normal(0, 0.1, len(codes))
    times = DATE + step * np.arange(len(codes))
    return pd.DataFrame({"time": times, column: np.array(list("abc"))[codes], "x": codes + noise})


@pytest.mark.parametrize(
    "frame",
    [
        states("type", np.arange(600) // 30 % 3),
        states("source", np.arange(3000) // 30 % 3),
        states("gait", np.arange(600) // 3 % 3).assign(x=np.sin(np.arange(600) * 2 * np.pi / 9)),
        states("step", np.arange(600) % 3, step=20),
        states("flag", np.random.default_rng(0).integers(0, 2, 600)).assign(x=np.arange(600) / 7),
        CYCLE.assign(bars=NOISE.round().astype(int), x=np.arange(600) / 7, y=np.arange(600) / 9),
        CYCLE.assign(packet_id=np.arange(600) % 16, x=np.arange(600) / 7),
        CYCLE.assign(percent=np.arange(600) % 20, x=np.sin(np.arange(600) * np.pi / 10).round(3)),
    ],
    ids=[
        "slow states",
        "control source",
        "gait",
        "a row for each step",
        "chatter",
        "rounded noise",
        "counter",
        "phase",
    ],
)
def test_states_are_no_key(tmp_path, frame):
    log = read_one(save_frame(tmp_path, frame, "csv"))
    assert (list(values(log)), log.notes) == (list(frame.columns[1:]), ())


def test_trials_that_each_count_from_zero_follow_one_another(tmp_path):
    log = read_one(save_frame(tmp_path, sources((10, 10, 10), "trial", start=0), "csv"))
    assert list(values(log)) == ["trial", "x", "y"]
    assert "starts again 2 times" in log.notes[0]


def test_a_doubtful_key_is_named_and_the_option_settles_it(tmp_path):
    frame = states("probe", np.arange(90) % 3, step=20)
    path = save_frame(tmp_path, frame, "csv")
    assert "apart with --key probe" in read_one(path).notes[0]
    assert values(read_one(path, key="probe"))["b"] == pytest.approx(frame.x[1::3].tolist())


def test_the_option_can_forbid_a_key_and_names_its_mistakes(tmp_path):
    path = save_frame(tmp_path, by_time(sources((20, 5))), "csv")
    assert list(values(read_one(path, key="none"))) == ["type", "x", "y"]
    assert refusal(path, key="tpye") == "has no column tpye for --key; it has type"
    assert refusal(path, key="x") == "has measurements in x, the --key"


@pytest.mark.parametrize(
    "frame",
    [
        by_time(sources((10, 10), "left", (True, False))),
        by_time(sources((10, 10), "instance", (0, 1), apart=0)),
        sources((20, 5), "motor", (1, 2), start=0),
        by_time(sources((10, 10, 10), "msg", (7, 3, 9))).assign(time=np.arange(600) / 40),
        at_random((30, 33, 74), "msg"),
        at_random((1, 2), "node").assign(time=np.cumsum(np.abs(NOISE) / 50 + 1e-4).round(4)),
        by_time(sources((10, 10), "probe")).assign(time=np.arange(400) * 30.0),
        by_time(sources((1100, 5))).query(f"type == 'odom' or time > {DATE + 18.5}"),
    ],
    ids=[
        "a flag",
        "alike instances",
        "blocks from zero at unlike rates",
        "polled in turn",
        "numbers in random order",
        "numbers at random times",
        "a slow round",
        "joins in late",
    ],
)
def test_less_evident_keys(tmp_path, frame):
    assert_split(read_one(save_frame(tmp_path, frame, "csv")), frame, frame.columns[1])


@pytest.mark.parametrize(
    "frame",
    [
        sources((10, 10), apart=0, start=0),
        at_random((0, 1), "relay"),
        states("type", np.arange(600) // 10 % 2, step=0.01),
    ],
    ids=["alike blocks from zero", "a flag at random", "bursts"],
)
def test_what_may_be_sources_is_not_mixed_in_silence(tmp_path, frame):
    assert f"with --key {frame.columns[1]}" in read_one(save_frame(tmp_path, frame, "csv")).notes[0]


@pytest.mark.parametrize("rates", [(10, 10), (20, 5)])
@pytest.mark.parametrize(("key", "names"), [("type", "ab"), ("robot_id", (4, 2))])
def test_sources_without_a_clock_stand_at_their_rows(tmp_path, key, names, rates):
    frame = by_time(sources(rates, key, names))
    log = read_one(save_frame(tmp_path, frame.drop(columns="time"), "csv"))
    assert_split(log, frame.assign(time=np.arange(len(frame))), key)


def test_lines_that_begin_with_their_type_and_have_no_header(csv):
    log = csv(
        "".join(f"IMU,{n / 10},9.8,0.5\nGPS,{n / 10 + 0.01:.2f},48.5,11.5\n" for n in range(20))
    )
    assert (log.clock, values(log)["column 3[GPS]"]) == ("column 2", [48.5] * 20)


def test_sources_without_a_key_column_get_a_warning(tmp_path):
    log = read_one(save_frame(tmp_path, by_time(sources((20, 5))).drop(columns="type"), "csv"))
    assert "seems to come from interleaved sources, as x, y jump" in log.notes[0]


@pytest.mark.parametrize("offset", [5, 100, DATE])
@pytest.mark.parametrize("rates", [(10, 10), (20, 5)])
@pytest.mark.parametrize("names", [("odom", "gps"), (3, 7)])
def test_sources_whose_clocks_are_set_differently(tmp_path, names, rates, offset):
    frame = by_time(sources(rates, "who", names, start=1))
    frame.loc[frame.who == names[1], "time"] += offset
    log = read_one(save_frame(tmp_path, frame, "csv"))
    assert values(log)[f"x[{names[1]}]"] == frame.x[frame.who == names[1]].tolist()
    assert any("no time in common" in note for note in log.notes) == (offset > 20)


def test_the_index_of_a_sorted_frame_is_no_channel(tmp_path):
    frame = by_time(sources((10, 10)))
    frame.to_parquet(tmp_path / "log.parquet")
    assert_split(read_one(tmp_path / "log.parquet"), frame, "type")
