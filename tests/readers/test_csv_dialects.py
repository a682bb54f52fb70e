"""Tables as robotics tools write them."""

import json

import numpy as np
import pytest

from episodes._readers import discover
from episodes._readers.options import ReadOptions
from episodes._readers.rows import timed_rows
from tests.readers.helpers import reasons, seconds, values, write

JOINTS = "%time,field.header.frame_id,field.name0,field.name1,field.position0,field.position1\n"


def test_rostopic_joints_in_any_order(csv):
    log = csv(JOINTS + "1000000000,a,hip,knee,1.0,2.0\n2000000000,a,knee,hip,4.0,3.0\n")
    assert values(log) == {
        "field.header.frame_id": ["a", "a"],
        "field.position[hip]": [1, 3],
        "field.position[knee]": [2, 4],
    }


def test_rostopic_joints_from_two_publishers(csv):
    rows = "{0}000000000,,hip,knee,1.{0},2.0\n{0}500000000,,grip,0.{0},9.0\n"
    log = csv(JOINTS + "".join(rows.format(n) for n in (1, 2, 3)))
    assert values(log) == {
        "field.position[hip]": [1.1, 1.2, 1.3],
        "field.position[knee]": [2, 2, 2],
        "field.position[grip]": [0.1, 0.2, 0.3],
        "field.velocity[grip]": [9, 9, 9],
    }
    assert (seconds(log, "field.position[grip]"), log.notes) == ([1.5, 2.5, 3.5], ())


def test_rostopic_transforms_by_frame(csv):
    header = "%time,field.transforms0.child_frame_id,field.transforms0.transform.x\n"
    log = csv(header + "1000000000,base,1.5\n2000000000,arm,7.5,hand,8.5\n3000000000,base,2.5\n")
    assert values(log) == {
        "field.transforms[base].transform.x": [1.5, 2.5],
        "field.transforms[arm].transform.x": [7.5],
        "field.transforms[hand].transform.x": [8.5],
    }


def test_bagpy_lists_in_cells(csv):
    log = csv(
        "Time,name,position_0,position_1,gains\n"
        "1.5,\"['hip', 'knee']\",1.0,2.0,\"(1, 2, 5)\"\n"
        "2.5,\"['knee', 'hip']\",4.0,3.0,\"array('d', [3, 4, 6])\"\n"
    )
    assert values(log) == {
        "position[hip]": [1, 3],
        "position[knee]": [2, 4],
        "gains[0]": [1, 3],
        "gains[1]": [2, 4],
        "gains[2]": [5, 6],
    }


def test_plotjuggler_rows_hold_one_topic_each(csv):
    log = csv("__time,/a/x,/a/y,/mode/data,/none\n1.0,1,2,,\n1.5,,,go,\n2.0,3,4,,\n")
    assert values(log) == {"/a/x": [1, 3], "/a/y": [2, 4], "/mode/data": ["go"]}
    assert seconds(log, "/mode/data") == [1.5]
    assert log.channels[0].times is log.channels[1].times
    assert reasons(log)["/none"] == "no values"


def test_a_slow_column_holds_but_a_marker_and_an_outage_do_not(csv):
    log = csv("time,x,gps,hit,range\n0.0,1,5,1,\n0.1,2,,,\n0.2,3,6,1,1\n0.3,4,,,2\n")
    assert values(log)["gps"] == [5, 5, 6, 6]
    assert values(log)["hit"] == [1, None, 1, None]
    assert values(log)["range"] == [None, None, 1, 2]


def test_ur_rtde(csv):
    log = csv("timestamp actual_q_0 robot_mode\n4029.5 6.7e-21 7\n4029.625 -1.5 7\n")
    assert values(log) == {"actual_q_0": [6.7e-21, -1.5], "robot_mode": [7, 7]}
    assert seconds(log) == [4029.5, 4029.625]


def test_ros2_topic_echo_has_no_header(csv):
    log = csv("1700000000,0,base,1.5\n1700000000,500000000,base,2\n1700000001,0,base,3\n")
    assert seconds(log) == [1700000000, 1700000000.5, 1700000001]
    assert values(log) == {"column 3": ["base"] * 3, "column 4": [1.5, 2, 3]}


def test_a_setting_called_time_is_not_the_header(csv):
    log = csv("Time\t12:00:01\n\nX\tForce\tTorque\n" + "0.5\t1.5\t2.5\n" * 9, "run.lvm")
    assert list(values(log)) == ["X", "Force", "Torque"]


def test_an_event_list_without_a_header(csv):
    assert seconds(csv("0.5 grasp\n0.75 lift\n9.0 drop\n", "events.txt")) == [0.5, 0.75, 9]


def test_an_event_list_is_one_channel(csv):
    events = ["grasp", "lift", "drop"] * 4
    log = csv("time,event,value\n" + "".join(f"{n * n}.5,{e},{n}\n" for n, e in enumerate(events)))
    assert values(log)["event"] == events


def test_a_long_table_types_each_name_apart(csv):
    log = csv(
        "time,name,value,unit\n0.0,speed,1.5,m/s\n0.0,mode,idle,\n0.1,on,true,\n"
        "0.5,speed,2.5,m/s\n0.6,mode,run,\n0.7,on,false,\n"
    )
    assert values(log) == {"mode": ["idle", "run"], "on": [True, False], "speed": [1.5, 2.5]}
    assert (seconds(log, "mode"), log.records, log.notes) == ([0, 0.6], 6, ())


def test_a_long_table_sorted_by_name_with_selection(csv):
    rows = "".join(f"{name},{n}.5,{n}\n" for name in "ab" for n in range(12))
    log = csv("signal,time,value\n" + rows, include=("b",))
    assert (values(log), seconds(log)[0], log.notes) == ({"b": list(range(12))}, 0.5, ())


def test_robots_that_take_turns_share_their_label(csv):
    rows = "".join(
        f"{n}.5,{r},{n * r},{r},{'go' if n < 3 else 'stop'}\n" for n in range(5) for r in (1, 2)
    )
    log = csv("time,robot_id,x,y,label\n" + rows)
    assert values(log).keys() == {"x[1]", "y[1]", "x[2]", "y[2]", "label"}
    assert values(log)["x[2]"] == [0, 2, 4, 6, 8]


def test_json_lines(csv):
    lines = [json.dumps({"t": n / 2, "pose": {"x": n}, "mode": "go"}) for n in range(3)]
    log = csv("\n".join([*lines, '{"t": 1.5, "po']), "log.jsonl")
    assert values(log) == {"pose.x": [0, 1, 2], "mode": ["go"] * 3}
    assert (seconds(log), log.records, log.notes) == ([0, 0.5, 1], 4, ("1 damaged line left out",))


def test_a_large_file_whose_last_cell_changes_a_column(csv):
    count = 150_000
    log = csv("time,x\n" + "".join(f"{n}.5,{n}\n" for n in range(count)) + f"{count}.5,oops\n")
    np.testing.assert_array_equal(log.channels[0].values, [*range(count), np.nan])


def test_rows_come_back_as_they_were_written(tmp_path):
    path = write(tmp_path / "log.csv", 'Title\ntime;x\n2,0;"a"\n\n# note\n1,0; b\n')
    (source,), _, _ = discover([path], ReadOptions())
    ((_, rows, times),) = timed_rows(source, ReadOptions())
    assert rows == ("Title\ntime;x\n", ['2,0;"a"\n', "1,0; b\n"])
    assert times.tolist() == [2 * 10**9, 10**9]


RECORDS = [{"time": n / 2, "pose": {"x": n}} for n in range(5)]
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)


@pytest.mark.parametrize(
    ("content", "damaged"),
    [
        (f"// rig 7\n{LINES}", 0),
        (f"```json\n{LINES}```\n", 0),
        (LINES.replace("\n", ",\n"), 0),
        (json.dumps(RECORDS), 0),
        (json.dumps(RECORDS, indent=2), 0),
        ('x": 9}}\n' + LINES, 1),
        (json.dumps(RECORDS)[:-1] + ', {"time": 2.5, "po', 1),
    ],
    ids=["comment", "fence", "commas", "array", "indented", "cut at the start", "never closed"],
)
def test_json_records_as_they_get_saved(csv, content, damaged):
    log = csv(content, "log.json")
    assert (values(log), seconds(log)) == ({"pose.x": [0, 1, 2, 3, 4]}, [0, 0.5, 1, 1.5, 2])
    assert log.notes == ("1 damaged line left out",) * damaged


def test_a_json_array_beside_other_logs_is_passed_over(tmp_path):
    write(tmp_path / "events.json", json.dumps(RECORDS))
    assert [source.name for source in discover([tmp_path], ReadOptions())[0]] == ["events.json"]
    write(tmp_path / "log.jsonl", LINES)
    assert [source.name for source in discover([tmp_path], ReadOptions())[0]] == ["log.jsonl"]
