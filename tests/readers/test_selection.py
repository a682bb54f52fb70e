import pandas as pd
import pytest

import episodes
from episodes._readers import limits
from episodes._readers.options import ReadOptions
from episodes._readers.selection import wants_channel, wants_topic
from episodes._readers.tables import narrowing
from tests.readers.helpers import save_frame, values


@pytest.mark.parametrize(
    ("pattern", "selected"),
    [
        ("/imu", True),
        ("imu", True),
        ("/imu/accel", True),
        ("/imu/accel[0]", True),
        ("/imu/acce[kl]", True),
        ("*accel*", True),
        ("/i*/accel", True),
        ("/im", False),
        ("/imu/accel[1]", False),
        ("/imu2", False),
    ],
)
def test_patterns(pattern, selected):
    assert wants_channel("/imu/accel[0]", "/imu", ReadOptions(include=(pattern,))) == selected
    assert wants_channel("/imu/accel[0]", "/imu", ReadOptions(exclude=(pattern,))) != selected
    assert wants_topic("/imu", ReadOptions(include=(pattern,))) or not selected


def test_labels_are_read_whatever_is_excluded():
    options = ReadOptions(include=("/imu",), exclude=("/fsm",), keep=("/fsm/state",))
    assert wants_topic("/fsm", options)
    assert wants_channel("/fsm/state", "/fsm", options)
    assert not wants_channel("/fsm/other", "/fsm", options)
    assert not wants_topic("/camera", options)


@pytest.mark.parametrize("kind", ["csv", "jsonl", "parquet", "memory", "long"])
def test_the_limit_on_channels_counts_the_selected_ones(tmp_path, monkeypatch, kind):
    for module in (limits, narrowing):
        monkeypatch.setattr(module, "MAX_CHANNELS", 20)
    frame = pd.DataFrame({"time": [0.0, 0.5, 1], **{f"c{n}": [n, 0, 1.5] for n in range(30)}})
    if kind == "long":
        kind, frame = "csv", frame.melt("time")
    source = frame if kind == "memory" else save_frame(tmp_path, frame, kind)
    assert values(episodes.read(source, include=["c1", "c2"])) == {
        "c1": [1, 0, 1.5],
        "c2": [2, 0, 1.5],
    }
    with pytest.raises(episodes.InputError, match="more than 20 channels"):
        episodes.read(source, exclude="c1")


@pytest.mark.parametrize("kind", ["csv", "jsonl", "parquet", "memory"])
@pytest.mark.parametrize("parent", ["", "data."])
def test_the_limit_counts_only_the_selected_arrays(tmp_path, monkeypatch, kind, parent):
    for module in (limits, narrowing):
        monkeypatch.setattr(module, "MAX_CHANNELS", 20)
    rows = [{f"c{n}": [n + row / 2] * 9 for n in range(12)} for row in range(3)]
    frame = pd.DataFrame({"data": rows} if parent else rows).assign(time=[0.0, 0.5, 1])
    source = frame if kind == "memory" else save_frame(tmp_path, frame, kind)
    log = episodes.read(source, include=[f"{parent}c1", f"{parent}c11[8]"])
    expected = {f"{parent}c1[{n}]": [1, 1.5, 2] for n in range(9)}
    assert (log.clock, values(log)) == ("time", {**expected, f"{parent}c11[8]": [11, 11.5, 12]})
    with pytest.raises(episodes.InputError, match="more than 20 channels"):
        episodes.read(source, exclude=f"{parent}c1")
