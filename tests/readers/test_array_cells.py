"""Arrays printed into cells, and numbers stored as strings."""

import array
import json

import numpy as np
import pandas as pd
import pytest

import episodes
from tests.readers.helpers import read_one, reasons, save_frame, seconds, values

ROWS = np.random.default_rng(0).normal(0, 10, (12, 6)).round(4)


def joined(separator, before="", after=""):
    return lambda row: before + separator.join(map(str, row)) + after


BRACKETED = {
    "list": joined(", ", "[", "]"),
    "json": joined(",", "[", "]"),
    "tuple": joined(", ", "(", ")"),
    "numpy": str,
    "numpy repr": repr,
    "numpy wrapped": lambda row: np.array2string(row, max_line_width=22),
    "float32 repr": lambda row: repr(row.astype(np.float32)),
    "numpy scalars": lambda row: str(list(row)),
    "ros 2": lambda row: repr(array.array("d", row)),
    "torch": joined(", ", "tensor([", "], device='cuda:0')"),
    "advantagescope": joined("; ", "[", "]"),
    "braces": joined(", ", "{", "}"),
    "r": joined(", ", "c(", ")"),
    "julia": joined(", ", "Float32[", "]"),
    "strings": lambda row: str([str(x) for x in row]),
}
BARE = {mark: joined(mark) for mark in (" ", ";", "|", ",", ", ")}
BARE["decimal commas"] = lambda row: BRACKETED["advantagescope"](row).replace(".", ",")
SPELLINGS = BRACKETED | BARE


def assert_elements(log, name, rows=ROWS):
    found = values(log)
    elements = [found.pop(f"{name}[{n}]") for n in range(rows.shape[1])]
    np.testing.assert_allclose(np.transpose(elements), rows, rtol=1e-6)
    assert (seconds(log, f"{name}[0]"), log.notes) == ([n / 2 for n in range(len(rows))], ())
    return found


def wide(cells):
    return pd.DataFrame({"time": np.arange(len(cells)) / 2, "q": cells, "mode": "go"})


@pytest.mark.parametrize("kind", ["csv", "jsonl", "parquet"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_channel_for_each_element(tmp_path, spelling, kind):
    log = read_one(save_frame(tmp_path, wide([*map(SPELLINGS[spelling], ROWS)]), kind))
    assert assert_elements(log, "q") == {"mode": ["go"] * 12}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("spelling", BRACKETED)
def test_brackets_need_no_quotes(csv, spelling, delimiter):
    rows = [("time", "q"), *((str(n / 2), BRACKETED[spelling](row)) for n, row in enumerate(ROWS))]
    assert assert_elements(csv("".join(delimiter.join(row) + "\n" for row in rows)), "q") == {}


def test_a_header_may_name_the_elements_of_an_unquoted_tuple(csv):
    log = csv("time,x,y\n0.0,(1.5, 2)\n0.5,(3, 4)\n")
    assert (values(log), log.notes) == ({"x": [1.5, 3], "y": [2, 4]}, ())


def test_the_longest_array_wrapped_over_many_lines(tmp_path):
    rows = np.random.default_rng(0).normal(size=(14, 256)) * np.logspace(-6, 0, 256)
    assert_elements(read_one(save_frame(tmp_path, wide([*map(str, rows)]), "csv")), "q", rows)


@pytest.mark.parametrize("scalars", [0, 1])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_arrays_in_a_long_table(tmp_path, spelling, scalars):
    rows = []
    for n, row in enumerate(ROWS):
        rows += [(n / 2, "q", SPELLINGS[spelling](row)), (n / 2, "p", SPELLINGS[spelling](row[:3]))]
        rows += [(n / 2, "volts", n + 0.5), (n / 2, "mode", "go")] * scalars
    frame = pd.DataFrame(rows, columns=["Timestamp", "Key", "Value"])
    rest = assert_elements(read_one(save_frame(tmp_path, frame, "csv")), "q")
    assert list(rest) == ["mode"] * scalars + ["p[0]", "p[1]", "p[2]"] + ["volts"] * scalars


@pytest.mark.parametrize("more", [{}, {"volts": 12.5, "mode": "go", "on": True}])
def test_json_values_of_every_shape_in_a_long_table(csv, more):
    lines = [
        json.dumps({"time": n / 2, "name": name, "value": value})
        for n, row in enumerate(ROWS)
        for name, value in ({"q": row.tolist(), "scan": [1.5] * 300} | more).items()
    ]
    log = csv("\n".join(lines), "log.jsonl")
    assert assert_elements(log, "q") == {name: [value] * 12 for name, value in more.items()}
    assert "more than 256" in str(log.skipped)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("[[1, 2], [3, 4]]", {"q[0][0]": 1, "q[0][1]": 2, "q[1][0]": 3, "q[1][1]": 4}),
        ("[[1. 2.]\n [3. 4.]]", {"q[0][0]": 1, "q[0][1]": 2, "q[1][0]": 3, "q[1][1]": 4}),
        ("[1 2; 3 4]", {"q[0][0]": 1, "q[0][1]": 2, "q[1][0]": 3, "q[1][1]": 4}),
        ("{'x': 1.5, 'on': True}", {"q.x": 1.5, "q.on": True}),
        ("geometry_msgs.msg.Vector3(x=1.5, y=-2e-3)", {"q.x": 1.5, "q.y": -0.002}),
        ("['left arm', 'a, b']", {"q[0]": "left arm", "q[1]": "a, b"}),
        ("[ True False]", {"q[0]": True, "q[1]": False}),
        ("[1.5, nan, null]", {"q[0]": 1.5, "q[1]": None, "q[2]": None}),
        ("x: 1.5\ny: [2, 3]", {"q.x": 1.5, "q.y[0]": 2, "q.y[1]": 3}),
        ("n: 2\np: \n  - \n    x: 1.5\n  - \n    x: 3", {"q.n": 2, "q.p[0].x": 1.5, "q.p[1].x": 3}),
        ("Pose2d(Translation2d(X: 1.50), Rotation2d(Deg: 5.00))", {"q[0].X": 1.5, "q[1].Deg": 5}),
        ("np.float64(1.5)", {"q": 1.5}),
        ("tensor(1.5)", {"q": 1.5}),
    ],
)
def test_nested_arrays_records_and_other_elements(tmp_path, cell, expected):
    found = values(read_one(save_frame(tmp_path, wide([cell] * 5), "csv"), exclude=("mode",)))
    assert found == {name: [value] * 5 for name, value in expected.items()}


@pytest.mark.parametrize(
    "states",
    [
        ("[IDLE]", "[GO]"),
        ("[INFO] step [1]", "[WARN] step [2]"),
        ("1;3", "2;3"),
        ("go(1.5, 2)", "turn(3, 4)"),
    ],
)
def test_states_that_look_like_arrays(tmp_path, states):
    assert values(read_one(save_frame(tmp_path, wide(states * 3), "csv")))["q"] == [*states] * 3


def test_shortened_arrays_are_not_misplaced(tmp_path):
    log = read_one(save_frame(tmp_path, wide([str(np.arange(2000) / 2)] * 3), "csv"))
    assert list(values(log)) == ["mode"]
    assert "printed with ..." in reasons(log)["q"]


@pytest.mark.parametrize("kind", ["jsonl", "parquet", "memory"])
def test_numbers_in_quotes_are_numbers(tmp_path, kind):
    numbers = pd.DataFrame({"time": [0, 0.5, 1], "speed": [1.5, None, -2e-9], "gear": [1, 2, 2]})
    quoted = numbers.map(str)
    log = episodes.read(quoted if kind == "memory" else save_frame(tmp_path, quoted, kind))
    assert values(log) == {"speed": [1.5, None, -2e-9], "gear": [1, 2, 2]}
    assert seconds(log) == [0, 0.5, 1]


@pytest.mark.parametrize("kind", ["csv", "jsonl"])
@pytest.mark.parametrize("spelling", ["'{}'", "b'{}'", "Decimal('{}')", '="{}"'])
def test_numbers_that_were_printed_with_their_quotes(tmp_path, kind, spelling):
    speeds = [1.5, -0.25, 3.75]
    frame = pd.DataFrame({"time": [0, 0.5, 1], "speed": [*map(spelling.format, speeds)]})
    assert values(read_one(save_frame(tmp_path, frame, kind))) == {"speed": speeds}


@pytest.mark.parametrize("states", [["007", "7"], ["3.1", "3.10"], [*map(str, range(40))]])
def test_codes_in_quotes_beside_plain_numbers_stay_states(states):
    frame = pd.DataFrame({"speed": 1.5, "step": np.repeat(states, 10)})
    assert values(episodes.read(frame))["step"] == frame.step.tolist()


def test_transforms_as_bagpy_writes_them(tmp_path):
    def transform(child, x):
        return (
            f'header: \n  seq: 0\n  frame_id: "odom"\nchild_frame_id: "{child}"\ntransform: \n'
            f"  translation: \n    x: {x}\n  rotation: \n    x: {-x}"
        )

    pairs = [[transform("base", n + 0.5), transform("arm", 9.5)][:: (-1) ** n] for n in range(40)]
    found = values(
        read_one(save_frame(tmp_path, wide([*map(joined(", ", "[", "]"), pairs)]), "csv"))
    )
    assert found["q[base].transform.translation.x"] == [n + 0.5 for n in range(40)]
    assert found["q[arm].transform.rotation.x"] == [-9.5] * 40
