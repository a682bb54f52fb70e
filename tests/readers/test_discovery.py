import os
import subprocess
import sys

import pytest

from episodes._evaluation.intervals.reading import read_intervals
from episodes._readers import discover
from episodes._readers.options import ReadOptions
from tests.readers.helpers import read_one, refusal, seconds, values, write
from tests.readers.ulog_files import flight

TABLE = "time,x\n0.0,1\n0.1,2\n0.2,3\n"
PROSE = "It was 3 o'clock, and the robot slept.\nNobody woke it, though.\nThe end\n"
NOON = 1_711_368_000


def fill(folder, files):
    for name, content in files.items():
        write(folder / name, content)
    return folder


def names(*paths, **settings):
    found = discover(paths, ReadOptions(**settings))
    return [[os.path.basename(e.name) if n else e.name for e in found[n]] for n in range(3)]  # noqa: PTH119


def rows(header, start, step=1):
    cells = ",1" * header.count(",")
    return header + "\n" + "".join(f"{start + n * step}{cells}\n" for n in range(30))


def test_a_folder_of_logs_and_what_lies_beside_them(tmp_path):
    beside = {
        "README": PROSE,
        "notes.txt": PROSE,
        "photo.png": b"\x89PNG\r\n\x1a\n" + bytes(range(256)),
        "params.yaml": "a: 1\nb: 2\nc: 3\n",
        "meta.json": '{"a": 1}',
        "plot.py": "a = 1\nb = 2\nc = 3\n",
        "a.episodes.csv": TABLE,
        "labels.csv": "start,end,label\n0,1,go\n1,2,stop\n",
        "audacity.txt": "0.0\t1.5\tgo\n1.5\t2.0\tstop\n",
        "resaved.csv": "0.0,1.5,go,\n1.5,2.0,stop,\n",
        "a_labels.csv": "time,label\n0,go\n1,stop\n",
        "boris.csv": "Behavior,Start (s),Stop (s)\ngo,0,1\n",
    }
    hidden = {".old/a.csv": TABLE, "._a.csv": "\0\5", "out/.episodes/x": "", "out/b.csv": TABLE}
    logs = {"a.csv": TABLE, "day 2/a.CSV": TABLE, "flight": flight(), "run.txt": TABLE}
    fill(tmp_path, beside | hidden | logs | {"empty.csv": "", "fake.bag": PROSE})
    found, failed, ignored = names(tmp_path)
    assert (found, failed, set(ignored)) == (list(logs), ["empty.csv", "fake.bag"], set(beside))


def test_results_written_among_the_logs_are_passed_over(tmp_path):
    fill(tmp_path, {"a.csv": TABLE, "kinds.csv": TABLE, ".episodes/shared": "kinds.csv\n"})
    assert names(tmp_path) == [["a.csv"], [], []]


def test_a_folder_of_texts(tmp_path):
    fill(tmp_path, {"one.txt": PROSE, "two.txt": "机器人睡着了。", "LICENSE.txt": PROSE})
    assert names(tmp_path) == [["one.txt", "two.txt"], [], ["LICENSE.txt"]]


@pytest.mark.parametrize(
    "titles", ["t0,t1", "tstart,tend", "tmin,tmax", "from,until", "start_us,end_us", "onset,length"]
)
def test_a_file_that_serves_as_labels_is_no_log(tmp_path, titles):
    fill(tmp_path, {"a.csv": TABLE, "truth.csv": f"{titles},label\n0,1,go\n1,2,stop\n"})
    assert "start" in read_intervals(tmp_path / "truth.csv", ReadOptions()).layout.columns
    assert names(tmp_path) == [["a.csv"], [], ["truth.csv"]]


@pytest.mark.parametrize(
    "content",
    [
        "time,start,stop\n0.0,0,1\n0.1,1,0\n",
        "t,t0,t1,mode\n0.0,20,21,go\n0.1,20,22,go\n",
        "t0,t1,t2\n20,21,19\n20,22,19\n",
    ],
)
def test_buttons_and_thermometers_do_not_make_a_label_file(tmp_path, content):
    fill(tmp_path, {"a.csv": content})
    assert names(tmp_path)[0] == ["a.csv"]


def test_names_are_unique_and_each_log_is_found_once(tmp_path):
    fill(tmp_path, {"mon/run.csv": TABLE, "tue/run.csv": TABLE, "tue/other.csv": TABLE})
    (tmp_path / "tue" / "loop").symlink_to(tmp_path / "tue")
    given = (tmp_path / "mon", tmp_path / "tue", tmp_path / "tue" / "run.csv")
    assert names(*given)[0] == ["mon/run.csv", "other.csv", "tue/run.csv"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "", "is empty"),
        ("a.txt", " \n\n", "is empty"),
        ("a.csv", "time,x\n", "has no rows"),
        ("a.csv", PROSE, "--format text"),
        ("a.csv", "<!DOCTYPE html><html></html>", "HTML"),
        ("a.csv", bytes(range(256)), "binary"),
        ("a.csv.gz", b"\x1f\x8b\x08junk", "gzip"),
        ("a.ulg", TABLE, "named like a ULog file"),
        ("a.parquet", b"PAR1" + bytes(50), "cut off"),
        ("a.parquet", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("a.xlsx", b"PK\3\4" + bytes(range(256)), "is named like a workbook"),
    ],
)
def test_refusals_name_the_cause(tmp_path, name, content, cause):
    assert cause in refusal(write(tmp_path / name, content))


def test_nothing_there(tmp_path):
    assert refusal(tmp_path / "absent.csv") == "does not exist"
    assert refusal(tmp_path) == "holds no logs"
    assert refusal(fill(tmp_path, {".episodes/x": "", "a.csv": TABLE})) == "holds results, not logs"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_utf8(tmp_path):
    log = read_one(fill(tmp_path, {os.fsdecode(b"caf\xe9.csv"): TABLE}))
    assert (log.name, log.records) == ("caf\\xe9.csv", 3)


def test_table_or_prose_can_be_settled(csv):
    assert csv(TABLE, format="text").text == TABLE
    assert csv(PROSE.replace("\n", "\r\n"), "a.txt").text == PROSE
    assert csv("state\ngo\nstop\n", "a.txt").text is not None
    assert values(csv("state\ngo\nstop\n", "a.txt", format="table")) == {"state": ["go", "stop"]}


def test_bagpy_files_are_one_log(tmp_path):
    files = {
        "-car-vel.csv": rows("Time,linear.x", NOON + 0.5),
        "-car-mode.csv": rows("Time,data", NOON + 0.25),
        "-car-idle.csv": "Time,data\n",
    }
    log = read_one(fill(tmp_path / "drive", files), exclude=("/car/mode",))
    assert (log.name, log.records, list(values(log))) == ("drive", 60, ["/car/vel/linear.x"])
    assert [topic.records for topic in log.topics] == [0, 30, 30]


@pytest.mark.parametrize(("header", "unit"), [("Time,pose.x", 1), ("%time,field.x", 10**9)])
def test_topics_of_one_type_are_one_log(tmp_path, header, unit):
    starts = {"odom.csv": NOON, "raw_odom.csv": NOON + 1}
    fill(tmp_path, {name: rows(header, at * unit, unit) for name, at in starts.items()})
    log = read_one(tmp_path)
    assert ([topic.name for topic in log.topics], log.records) == (["odom", "raw_odom"], 60)


def test_ulog2csv_files_are_one_log_for_each_flight(tmp_path):
    topics = {"vehicle_status_0": "nav_state", "sensor_gyro_0": "x", "sensor_gyro_1": "x"}
    for flight_name in ("log_1", "log_12"):
        for topic, field in topics.items():
            write(tmp_path / f"{flight_name}_{topic}.csv", rows(f"timestamp,{field}", 10**6, 10**6))
    assert names(tmp_path)[0] == ["log_12_*", "log_1_*"]
    for file in tmp_path.glob("log_12_*"):
        file.unlink()
    log = read_one(tmp_path)
    assert values(log).keys() == {"vehicle_status/nav_state", "sensor_gyro/x", "sensor_gyro_1/x"}
    assert (seconds(log)[:2], log.notes) == ([1, 2], ())


def test_rostopic_files_group_by_when_they_were_recorded(tmp_path):
    for run, start in (("mon", NOON), ("tue", NOON + 86_400)):
        for topic in ("imu", "odom"):
            write(tmp_path / f"{run}_{topic}.csv", rows(f"%time,field.{topic}", start * 10**9))
    assert names(tmp_path)[0] == ["mon_*", "tue_*"]


def test_sensors_on_one_wall_clock_are_one_log(tmp_path):
    fill(tmp_path, {"imu.csv": rows("stamp,ax", NOON), "gps.csv": rows("time,lat", NOON + 0.5)})
    assert values(read_one(tmp_path)).keys() == {"gps/lat", "imu/ax"}


@pytest.mark.parametrize(
    "files",
    [
        {"run_1.csv": rows("timestamp,x", 1000), "run_2.csv": rows("timestamp,x,y", 1000)},
        {"slow.csv": rows("Time,pose.x", 0.5), "fast.csv": rows("Time,pose.x", 1.5)},
        {"out.csv": rows("Time,pose.x", NOON), "back.csv": rows("Time,pose.x", NOON + 31)},
        {"run.csv": rows("Time,pose.x", NOON), "run copy.csv": rows("Time,pose.x", NOON)},
        {"arm.csv": rows("time,joint", 0), "rover.csv": rows("time,wheel", 0.5)},
        {"arm.csv": rows("time,joint", NOON), "rover.csv": rows("time,wheel", NOON)},
        {"arm.csv": rows("time,joint", NOON), "rover.csv": rows("time,wheel", NOON + 600)},
        {f"run{n}_{t}.csv": rows(f"%time,field.{t}", n) for n in (1, 2) for t in ("imu", "gps")},
    ],
)
def test_separate_runs_stay_separate(tmp_path, files):
    assert names(fill(tmp_path, files))[0] == sorted(files)


def test_looking_for_logs_loads_no_heavy_library(tmp_path):
    program = (
        "import sys, pathlib; from episodes._readers import discover, options;"
        "discover([pathlib.Path(sys.argv[1])], options.ReadOptions());"
        "sys.exit(bool({'pandas', 'pyarrow', 'rosbags', 'numba'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", program, fill(tmp_path, {"a.csv": TABLE})], check=True)
