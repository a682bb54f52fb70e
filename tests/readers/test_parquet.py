import json
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import episodes
from episodes._evaluation.sources import read_labels
from episodes._readers import parquet
from episodes._readers.options import ReadOptions
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.readers.helpers import read_all, read_one, reasons, seconds, values, write


@pytest.fixture
def stored(tmp_path):
    def store(columns, **settings):
        pq.write_table(pa.table(columns), tmp_path / "log.parquet", row_group_size=1)
        return read_one(tmp_path / "log.parquet", **settings)

    return store


def test_nested_and_typed_columns(stored):
    log = stored(
        {
            "at": pa.array([1500, 2500], pa.timestamp("ms", "Asia/Tokyo")),
            "pose": [{"xy": [1, 2], "ok": True}, None],
            "ragged": [[1.5], [2.5, 3.5]],
            "mode": pa.array(["go", None]).dictionary_encode(),
            "code": ["007", "7"],
            "price": [Decimal("1.5"), None],
            "gains": pa.array([[("p", 1)], [("p", 2)]], pa.map_(pa.string(), pa.int8())),
            "scan": [[0.0] * 720] * 2,
            "image": [{"bytes": np.random.default_rng(n).bytes(5000)} for n in range(2)],
        }
    )
    assert values(log) == {
        "pose.xy[0]": [1, None],
        "pose.xy[1]": [2, None],
        "pose.ok": [True, None],
        "ragged[0]": [1.5, 2.5],
        "ragged[1]": [None, 3.5],
        "mode": ["go", None],
        "code": ["007", "7"],
        "price": [1.5, None],
        "gains[p]": [1, 2],
    }
    assert seconds(log) == [1.5, 2.5]
    assert reasons(log) == {"scan": "bulk data", "image.bytes": "bulk data", "at": "the clock"}


def test_joints_by_name(stored):
    log = stored(
        {"time": [0.0, 1.0], "name": [["a", "b"], ["b", "a"]], "position": [[1, 2], [4, 3]]}
    )
    assert values(log) == {"position[a]": [1, 3], "position[b]": [2, 4]}


def test_float_seconds_keep_every_row_on_one_clock(stored):
    log = stored({"time": [0.0, 30.0, 60.0], "a": [1.0, np.nan, 3.0], "b": [1, 2, 3]})
    assert (seconds(log), log.notes) == ([0, 30, 60], ())
    assert log.channels[0].times is log.channels[1].times


def test_dates_stored_as_strings(stored):
    log = stored({"time": ["1970-01-01 00:00:01", "1970-01-01 00:00:02"], "x": [1, 2]})
    assert seconds(log) == [1, 2]


@pytest.mark.parametrize(
    ("index", "clocked"),
    [
        (pd.to_datetime([2, 3, 4], unit="s"), True),
        (pd.to_timedelta([2, 3, 4], unit="s"), True),
        (pd.Index([2.0, 3.0, 4.0]), True),
        (pd.RangeIndex(2000, 5000, 1000, name="time_ms"), True),
        (pd.Index([2, 3, 7]), False),
    ],
)
def test_a_pandas_index(tmp_path, index, clocked):
    pd.DataFrame({"x": [5, 3, 4]}, index=index).to_parquet(tmp_path / "log.parquet")
    log = read_one(tmp_path / "log.parquet")
    assert (values(log), seconds(log)) == ({"x": [5, 3, 4]}, [2, 3, 4] if clocked else [0, 1, 2])


def test_unselected_columns_are_not_loaded(stored, monkeypatch):
    loaded, add_field = [], parquet.add_field
    monkeypatch.setattr(parquet, "add_field", lambda *a: (loaded.append(a[1]), add_field(*a)))
    columns = {"time": [0.0, 1.0], "a": [1, 2], "b": [3, 4], "pose": [{"x": 1, "y": 2}] * 2}
    log = stored(columns, include=("b", "pose.y"))
    assert (loaded, list(values(log))) == (["time", "b", "pose"], ["b", "pose.y"])


def test_a_damaged_column_costs_only_itself(tmp_path):
    path = tmp_path / "log.parquet"
    pq.write_table(pa.table({"time": [0.0, 1.0], "a": [1, 2], "b": [3, 4]}), path)
    at = pq.read_metadata(path).row_group(0).column(1).dictionary_page_offset
    content = bytearray(path.read_bytes())
    content[at : at + 8] = b"\xff" * 8
    log = read_one(write(path, content))
    assert (values(log), reasons(log)["a"]) == ({"b": [3, 4]}, "damaged")


def data_set(root, version, names):
    info = {"codebase_version": version, "features": {"action": {"shape": [2], "names": names}}}
    write(root / "meta" / "info.json", json.dumps(info))
    (root / "data" / "chunk-000").mkdir(parents=True)
    return pa.table(
        {
            "action": [[n, -n] for n in range(5)],
            "timestamp": pa.array([0, 0.1, 0.2, 0, 0.1], pa.float32()),
            "frame_index": [0, 1, 2, 0, 1],
            "episode_index": [0, 0, 0, 1, 1],
            "task_index": [0, 0, 0, 1, 1],
        }
    )


LAST_RECORDING = {"action[pan]": [3, 4], "action[grip]": [-3, -4], "task_index": ["place"] * 2}


@pytest.mark.parametrize(
    "names",
    [["pan", "grip"], [["pan", "grip"]], {"motors": ["pan", "grip"]}, {"grip": 1, "pan": 0}],
)
def test_lerobot_v2(tmp_path, names):
    table = data_set(tmp_path, "v2.1", names)
    write(tmp_path / "meta/tasks.jsonl", '{"task_index": 1, "task": "place"}\n')
    pq.write_table(table[:3], tmp_path / "data/chunk-000/episode_000000.parquet")
    pq.write_table(table[3:], tmp_path / "data/chunk-000/episode_000001.parquet")
    _, log = read_all(tmp_path)
    assert (log.name, values(log)) == ("data/chunk-000/episode_000001.parquet", LAST_RECORDING)


def test_lerobot_v3(tmp_path):
    file = tmp_path / "data/chunk-000/file-000.parquet"
    pq.write_table(data_set(tmp_path, "v3.0", ["pan", "grip"]), file, row_group_size=2)
    tasks = pd.DataFrame({"task_index": [0, 1]}, index=["pick", "place"])
    tasks.to_parquet(tmp_path / "meta/tasks.parquet")
    first, last = read_all(tmp_path)
    assert (first.records, seconds(last), values(last)) == (3, [0, 0.1], LAST_RECORDING)
    assert [log.name for log in read_all(file)] == ["file-000.parquet#0", "file-000.parquet#1"]


@pytest.mark.parametrize("last", [[7.0, 8.0], [7.0, None], [7.0], [7.0, 8.0, 9.0], None])
def test_long_lists_read_in_batches_give_the_same_channels(last, tmp_path, monkeypatch):
    lists = [[step / 2, -step * step / 4] for step in range(9)] + [last]
    columns = {"time": np.arange(10) / 10, "q": pa.array(lists, pa.list_(pa.float32()))}
    pq.write_table(pa.table(columns), tmp_path / "log.parquet", row_group_size=6)
    whole = episodes.read(tmp_path / "log.parquet")
    monkeypatch.setattr(parquet, "_VALUES_AT_ONCE", 1)
    monkeypatch.setattr(parquet, "_BATCH_ROWS", 4)
    batched = episodes.read(tmp_path / "log.parquet")
    assert [channel.name for channel in batched.channels][:2] == ["q[0]", "q[1]"]
    for ours, theirs in zip(batched.channels, whole.channels, strict=True):
        np.testing.assert_array_equal(ours.values, theirs.values, strict=True)


def test_lerobot_annotations_hold_until_the_next_of_their_style(tmp_path):
    def entries(*rows):
        return [{"style": s, "content": text, "timestamp": at} for s, text, at in rows]

    first = entries(("subtask", "lift", 0.2), ("subtask", "reach", 0), ("plan", "1. go", 0.1))
    last = entries(("subtask", "drop", 0.1))
    table = data_set(tmp_path, "v3.0", ["pan", "grip"]).drop_columns("task_index")
    table = table.append_column("language_persistent", pa.array([first] * 3 + [last] * 2))
    pq.write_table(table, tmp_path / "data/chunk-000/file-000.parquet")
    logs = read_all(tmp_path, include=("language_persistent",))
    assert [values(log) for log in logs] == [
        {
            "language_persistent/plan": [None, "1. go", "1. go"],
            "language_persistent/subtask": ["reach", "reach", "lift"],
        },
        {"language_persistent/subtask": [None, "drop"]},
    ]
    axis = build_timeline(logs[0], TimelineOptions()).axis
    labels = read_labels("language_persistent", logs[0], axis, ReadOptions())
    assert (labels.names, labels.starts.tolist()) == (("reach", "lift"), [0, 2])
