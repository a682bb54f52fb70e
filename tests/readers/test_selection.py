import pandas as pd
import pytest

import episodes
from episodes._readers import limits
from episodes._readers.options import ReadOptions
from episodes._readers.selection import wants_channel, wants_topic
from episodes._readers.tables import assembly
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
    for module in (limits, assembly):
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
