import pytest

from episodes._readers.options import ReadOptions
from episodes._readers.selection import wants_channel, wants_topic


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
