import gzip

import numpy as np
import pandas as pd
import pytest
from pyulog import ULog
from rosbags.highlevel import AnyReader

from episodes import _readers
from episodes._errors import InputError
from episodes._export import export
from episodes._readers.options import ReadOptions
from episodes._results.run import Run
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.results.builders import log_result

SPEED = np.sin(np.arange(100)).round(2)


def run_of(path, **settings):
    """The log cut at 30 % and 70 % of its steps."""
    options = ReadOptions(**settings)
    source = _readers.discover([path], options)[0][0]
    on = build_timeline(_readers.read(source, options), TimelineOptions()).axis
    boundaries = [3 * len(on) // 10, 7 * len(on) // 10]
    return Run(
        (log_result(source.name, on, boundaries, source=source),),
        {"A": "", "B": ""},
        settings=settings,
    )


@pytest.mark.parametrize(
    ("head", "row", "settings"),
    [
        ("# rig 7\ntime;speed;note\n", lambda i: f'{i // 10},{i % 10}0;{SPEED[i]};"a\nb"\n', {}),
        ("time,speed\n", lambda i: f"{i // 4},{SPEED[i]}\n", {}),
        ("speed,turn\n", lambda i: f"{SPEED[i]},{SPEED[-i]}\n", {}),
        ("time,speed\n", lambda i: f"{i * i},{SPEED[i]}\n", {"clock": "none"}),
    ],
    ids=["as people save it", "repeated stamps", "no clock", "clock turned off"],
)
def test_csv_clips_are_the_logs_own_lines(tmp_path, head, row, settings):
    (tmp_path / "run.csv.gz").write_bytes(
        gzip.compress((head + "".join(map(row, range(100)))).encode())
    )
    clips = export(run_of(tmp_path / "run.csv.gz", **settings), "clips", tmp_path / "out")
    assert [clip.name for clip in clips] == ["0000-A.csv", "0001-B.csv", "0002-A.csv"]
    for clip, rows in zip(clips, (range(30), range(30, 70), range(70, 100)), strict=True):
        assert clip.read_text() == head + "".join(map(row, rows))


def test_parquet_clips_keep_types_and_nested_columns(tmp_path):
    time = pd.date_range("2025-03-01", periods=100, freq="20ms", tz="UTC")
    modes = pd.Categorical(["a", "b"] * 50)
    frame = pd.DataFrame({"time": time, "pose": [[x, -x] for x in SPEED], "mode": modes})
    frame.to_parquet(tmp_path / "run.parquet")
    (clip,) = export(run_of(tmp_path / "run.parquet"), "clips", tmp_path / "out", ["B"])
    expected = pd.read_parquet(tmp_path / "run.parquet")[30:70].reset_index(drop=True)
    pd.testing.assert_frame_equal(pd.read_parquet(clip), expected)


def test_json_lines_are_cut_and_a_text_is_not(tmp_path):
    lines = [f'{{"time": {i / 10}, "speed": {speed}}}\n' for i, speed in enumerate(SPEED)]
    (tmp_path / "run.jsonl").write_text("".join(lines))
    (clip,) = export(run_of(tmp_path / "run.jsonl"), "clips", tmp_path / "out", ["B"])
    assert (clip.name, clip.read_text()) == ("0001-B.jsonl", "".join(lines[30:70]))
    (tmp_path / "note.txt").write_text("The robot docked and then it went round the hall again.")
    with pytest.raises(InputError, match="is text"):
        export(run_of(tmp_path / "note.txt"), "clips", tmp_path / "out")


def test_a_log_that_has_gone_is_named(tmp_path):
    pd.DataFrame({"speed": SPEED}).to_csv(tmp_path / "run.csv", index=False)
    run = run_of(tmp_path / "run.csv")
    (tmp_path / "run.csv").unlink()
    with pytest.raises(InputError, match=r"run\.csv: is no longer there"):
        export(run, "clips", tmp_path / "out")


def test_a_file_for_each_topic_gives_a_folder_for_each_clip(tmp_path, data):
    flight = data / "formats/csv/ulog2csv_flight"
    clips = export(run_of(flight), "clips", tmp_path)
    for file in flight.iterdir():
        rows = [row for clip in clips for row in (clip / file.name).read_text().splitlines()[1:]]
        assert rows == file.read_text().splitlines()[1:]


def test_a_bags_clips_hold_each_message_once_and_all_hold_the_static_transform(tmp_path, data):
    def messages(path):
        with AnyReader([path]) as bag:
            found = [(time, c.topic, bytes(raw)) for c, time, raw in bag.messages()]
        assert [topic for _, topic, _ in found].count("/tf_static") == 1
        return [message for message in found if message[1] != "/tf_static"]

    bag = data / "formats/ros1/turtlesim_lz4.bag"
    run = run_of(bag)
    clips = list(map(messages, export(run, "clips", tmp_path)))
    assert sorted(message for clip in clips for message in clip) == sorted(messages(bag))
    (only,) = run.results
    assert clips[0][-1][0] < only.axis.times[only.segmentation.boundaries[0]] <= clips[1][0][0]


def test_a_ulogs_clips_hold_each_message_once(tmp_path, data):
    flight = min((data / "formats").rglob("*.ulg"), key=lambda path: path.stat().st_size)
    whole = ULog(str(flight))
    clips = [ULog(str(path)) for path in export(run_of(flight), "clips", tmp_path)]
    assert all(clip.initial_parameters == whole.initial_parameters for clip in clips)
    for topic in whole.data_list:
        parts = [each for clip in clips for each in clip.data_list if each.msg_id == topic.msg_id]
        for field, values in topic.data.items():
            np.testing.assert_array_equal(np.concatenate([p.data[field] for p in parts]), values)
