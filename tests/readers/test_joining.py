"""One run in several files."""

import warnings

import numpy as np
import pandas as pd
import pytest
from rosbags.highlevel import AnyReader

import episodes
from episodes._pipeline.inputs import find_inputs
from episodes._settings.settings import Settings
from tests.bags import making
from tests.pipeline.helpers import logs_in, robot, tables_only
from tests.readers.helpers import save_frame, seconds, values, write

RUN = robot()
DATE = 1_700_000_000


def save(path, frame):
    path.parent.mkdir(parents=True, exist_ok=True)
    return save_frame(path.parent, frame, path.suffix[1:]).rename(path)


def sensors(folder, kinds=("csv", "jsonl", "parquet")):
    save(folder / f"drive.{kinds[0]}", RUN[["time", "speed"]])
    save(folder / f"imu.{kinds[1]}", RUN[["time", "yaw", "load"]].rename(columns={"time": "t"}))
    save(folder / f"mind.{kinds[2]}", RUN[["time", "label"]][::5])
    return folder


def pieces(folder, kind="csv"):
    for number in range(12):
        save(folder / f"log_{number}.{kind}", RUN[30 * number : 30 * number + 30])
    return folder


def bag(path, records):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix == ".db3":
        return making.write_old_db3(path, records)
    return making.write(path.parent, "ros1", records).rename(path)


def speeds(topic="/speed", start=making.START):
    return making.ticking(topic, making.FLOAT, [{"data": x} for x in RUN.speed], start)


def split_bags(folder, name="run_{}.bag"):
    for number in range(12):
        bag(folder / name.format(number), speeds()[30 * number : 30 * number + 30])
    return folder


def bag_and_tables(folder, name="run.bag"):
    bag(folder / name, speeds())
    save(folder / "mocap.csv", RUN[["time", "yaw"]].assign(time=RUN.time - RUN.time[0] + DATE))
    return folder


def advice(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        episodes.inspect(*arguments, **options)
    return [str(each.message) for each in caught if "--join" in str(each.message)]


@pytest.mark.parametrize(
    "name", ["run_{}.bag", "2023-11-14-22-{0:02}-00_{0}.bag", "part{}.bag", "run-{}.db3"]
)
def test_split_bags_give_the_log_of_the_whole_bag(tmp_path, name):
    whole = episodes.read(bag(tmp_path / f"whole{name[-4:]}", speeds()))
    folder = split_bags(tmp_path / "split", name)
    for source in (folder, sorted(folder.iterdir())):
        log = episodes.read(source, join=True)
        assert (values(log), seconds(log), log.notes) == (values(whole), seconds(whole), ())


def test_two_split_recordings_stay_two(tmp_path):
    for name, start in (("monday", making.START), ("tuesday", making.START + 10**14)):
        for number in (0, 1):
            bag(tmp_path / f"{name}_{number}.bag", speeds(start=start)[180 * number :][:180])
    found = episodes.inspect(tmp_path, join=True)
    assert [(log["log"], log["records"]) for log in found] == [
        ("monday_*.bag", 360),
        ("tuesday_*.bag", 360),
    ]


def test_bags_of_the_same_time_are_merged_and_no_restart(tmp_path):
    bag(tmp_path / "arm.bag", speeds()[::2])
    bag(tmp_path / "base.bag", speeds()[1::2])
    log = episodes.read(tmp_path, join=True)
    assert (values(log), log.notes) == ({"/speed/data": RUN.speed.tolist()}, ())


def test_damage_names_the_part(tmp_path):
    last = split_bags(tmp_path) / "run_11.bag"
    write(last.with_suffix(".bag.active"), last.read_bytes()[:-200])
    last.unlink()
    log = episodes.read(tmp_path, join=True)
    assert values(log)["/speed/data"] == RUN.speed.tolist()
    assert log.notes[0].startswith("run_11.bag.active ")


def test_a_table_for_each_sensor(tmp_path):
    log = episodes.read(sensors(tmp_path / "run"), join=True, clock="t", exclude="imu/load")
    assert (log.name, log.records, log.notes) == ("run", 792, ())
    assert values(log) == {
        "drive/speed": RUN.speed.tolist(),
        "imu/yaw": RUN.yaw.tolist(),
        "mind/label": RUN.label[::5].tolist(),
    }
    assert seconds(log, "mind/label") == RUN.time[::5].tolist()


@pytest.mark.parametrize("kind", ["csv", "jsonl", "parquet"])
def test_pieces_give_the_log_of_the_whole_table(tmp_path, kind):
    log, whole = episodes.read(pieces(tmp_path, kind), join=True), episodes.read(RUN)
    assert (values(log), seconds(log), log.notes) == (values(whole), seconds(whole), ())


def test_pieces_of_each_sensor_with_a_column_that_changes_its_type(tmp_path):
    write(tmp_path / "fsm_0.csv", "time,state\n0.0,1\n0.5,2\n")
    write(tmp_path / "fsm_1.csv", "time,state\n1.0,stop\n1.5,stop\n2.0,stop\n")
    for name, start in (("imu1_0", 0), ("imu1_1", 1), ("imu2_0", 0), ("imu2_1", 1)):
        write(tmp_path / f"{name}.csv", f"time,x\n{start}.0,{name[3]}\n{start}.5,{start}.25\n")
    assert values(episodes.read(tmp_path, join=True)) == {
        "fsm/state": ["1", "2", "stop", "stop", "stop"],
        "imu1/x": [1, 0.25, 1, 1.25],
        "imu2/x": [2, 0.25, 2, 1.25],
    }


def test_a_slow_sensor_takes_the_unit_of_the_fast_one(tmp_path):
    save(tmp_path / "imu.csv", pd.DataFrame({"time": np.arange(0, 20_000, 10), "x": 1.5}))
    save(tmp_path / "battery.csv", pd.DataFrame({"time": [0, 5000, 10_000], "volts": 12.5}))
    assert seconds(episodes.read(tmp_path, join=True), "battery/volts") == [0, 5, 10]


def test_tables_that_do_not_fit_are_named(tmp_path):
    sensors(tmp_path)
    save(tmp_path / "gps.csv", pd.DataFrame({"time": DATE + RUN.time, "lat": 1.5})[:9])
    save(tmp_path / "gains.csv", RUN[["load"]])
    assert episodes.read(tmp_path, join=True).notes == (
        "gains.csv was left out: it has no clock to join it to the others by",
        "gps and drive have no time in common; check their clocks",
    )


def test_tables_without_clocks_go_row_by_row(tmp_path):
    for name in ("speed", "yaw"):
        save(tmp_path / f"{name}.csv", RUN[[name]])
    log = episodes.read(tmp_path, join=True)
    assert (list(values(log)), log.clock) == (["speed/speed", "yaw/yaw"], None)


@pytest.mark.parametrize("start", [0, DATE])
def test_a_label_file_among_the_tables_is_no_input(tmp_path, start):
    for name, shift in (("speed", 0), ("yaw", 0.01), ("label", 0.02)):
        save(tmp_path / f"{name}.csv", RUN[["time", name]].assign(time=RUN.time + start + shift))
    settings = Settings({"join": True, "labels": str(tmp_path / "label.csv")})
    (log,) = find_inputs([tmp_path], settings).logs
    assert [file.name for file in log.files] == ["speed.csv", "yaw.csv"]


@pytest.mark.parametrize("make", [sensors, pieces, split_bags, bag_and_tables])
def test_it_is_suggested(tmp_path, make):
    assert len(advice(make(tmp_path))) == 1
    assert advice(tmp_path, join=False) == advice(tmp_path, join=True) == []


def test_separate_runs_get_no_suggestion(tmp_path):
    for number in range(3):
        start = making.START + number * 10**11
        bag(tmp_path / "bags" / f"run_{number}.bag", speeds(start=start)[:30])
        save(tmp_path / "again" / f"run_{number}.csv", RUN[: 30 + number])
        later = RUN[:30].assign(time=RUN.time + DATE + 60 * number)
        save(tmp_path / "later" / f"run_{number}.parquet", later)
    assert advice(tmp_path) == []


def test_a_fleet_through_the_command_with_cache_scores_and_clips(tmp_path):
    logs, out = tmp_path / "logs", tmp_path / "out"
    sensors(logs / "a")
    pieces(logs / "b")
    split_bags(logs / "c")
    config = write(tmp_path / "join.toml", "join = true\ncount = 6\n")
    assert tables_only(logs, out, "--config", config).exit_code == 0
    assert logs_in(out) == ["a", "b", "c/run_*.bag"]

    result = episodes.Result.load(out)
    with pytest.warns(UserWarning, match="not scored|an input"):
        assert result.score("mind/label", tolerance="0.5s").f1 == 1
    clips = result.export("clips", tmp_path / "clips")
    of_sensors, of_pieces, of_bags = clips[:6], clips[6:12], clips[12:]
    whole = values(episodes.read(logs / "a", join=True))
    parts = [values(episodes.read(clip, join=True)) for clip in of_sensors]
    assert {name: [x for part in parts for x in part[name]] for name in whole} == whole
    parts = [values(episodes.read(clip, join=True)) for clip in of_pieces]
    assert [x for part in parts for x in part["speed"]] == RUN.speed.tolist()
    with AnyReader(of_bags) as reader:
        assert [time for _, time, _ in reader.messages()] == [each[2] for each in speeds()]

    (logs / "b" / "log_11.csv").unlink()
    with pytest.raises(episodes.InputError, match="changed"):
        result.export("clips", tmp_path / "again")
    tables_only(logs, out, "--config", config)
    assert pd.read_csv(out / "episodes.csv").groupby("log").end.max()["b"] == pytest.approx(133)


@pytest.mark.parametrize("kind", ["csv", "parquet"])
@pytest.mark.parametrize("storage", ["bag", "db3", "split", "folder"])
def test_a_bag_and_the_tables_of_its_time(tmp_path, storage, kind):
    logs = tmp_path / "logs"
    dated = RUN.assign(time=RUN.time - RUN.time[0] + DATE)
    save(logs / "mocap.csv", dated[["time", "yaw"]])
    save(logs / f"plate.{kind}", dated[["time", "load"]][1:])
    if storage == "split":
        split_bags(logs)
    elif storage == "folder":
        making.write(logs, "db3", speeds())
    else:
        bag(logs / f"run.{storage}", speeds())
    whole = values(episodes.read(logs, join=True, clock="receive"))
    assert whole == {
        "/speed/data": RUN.speed.tolist(),
        "mocap/yaw": RUN.yaw.tolist(),
        "plate/load": RUN.load[1:].tolist(),
    }
    clips = episodes.segment(logs, join=True, count=3).export("clips", tmp_path / "clips")
    parts = [values(episodes.read(clip, join=True)) for clip in clips]
    assert {name: [x for part in parts for x in part[name]] for name in whole} == whole


def test_a_table_of_another_time_is_not_joined_to_a_bag(tmp_path):
    save(bag_and_tables(tmp_path) / "bench.csv", RUN)
    found = episodes.inspect(tmp_path, join=True)
    assert [(log["log"], log["records"]) for log in found] == [("bench.csv", 360), ("run.bag", 720)]
