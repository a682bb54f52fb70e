"""Real recordings, value for value against rosbags."""

import numpy as np
import pytest
from rosbags.highlevel import AnyReader

from tests.bags import making


@pytest.mark.parametrize(
    ("name", "topic", "channel", "value_of"),
    [
        ("ros1/turtlesim_lz4.bag", "/turtle1/pose", "theta", lambda m: m.theta),
        (
            "ros2_sqlite3/lbr_arm_joint_states",
            "/joint_states",
            "position[lbr_joint_3]",
            lambda m: m.position[m.name.index("lbr_joint_3")],
        ),
        (
            "ros2_sqlite3/bare_autoware_odom.db3",
            "/localization/kinematic_state",
            "twist.twist.angular.z",
            lambda m: m.twist.twist.angular.z,
        ),
        (
            "mcap/adya_gait.bag/adya_gait.bag_0.mcap",
            "/load_cell_data",
            "data[7]",
            lambda m: m.data[7],
        ),
    ],
)
def test_values_and_times_match_rosbags(data, name, topic, channel, value_of):
    path = data / "formats" / name
    with AnyReader([path], default_typestore=making.store_with()) as reader:
        connections = [each for each in reader.connections if each.topic == topic]
        times, expected = zip(
            *(
                (time, value_of(reader.deserialize(payload, each.msgtype)))
                for each, time, payload in reader.messages(connections)
            ),
            strict=True,
        )
    (found,) = making.read(path, include=(f"{topic}/{channel}",)).channels
    np.testing.assert_array_equal(found.times, times)
    np.testing.assert_array_equal(found.values, expected)
