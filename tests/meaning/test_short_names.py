import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._short_names import short_names


def channel(topic, field, meaning=None):
    name = f"{topic}/{field}" if topic else field
    return Channel(name, np.arange(2), np.zeros(2), topic=topic, meaning=meaning)


def test_a_name_has_only_as_much_of_its_topic_as_tells_it_apart():
    speed = Meaning("forward speed", "m/s")
    channels = [
        channel("/husky/controller/odom", "twist.twist.linear.x", speed),
        channel("/husky/cmd_vel", "linear.x", speed),
        channel("/husky/battery", "voltage"),
        channel("/husky/sonar_front", "data"),
        channel("/left/imu/data", "angular_velocity.x"),
        channel("/right/imu/data", "angular_velocity.x"),
        channel("/joint_states", "position[elbow]", Meaning("joint position", part="elbow")),
    ]
    assert list(short_names(channels).values()) == [
        "odom forward speed",
        "cmd_vel forward speed",
        "voltage",
        "sonar_front",
        "left angular_velocity.x",
        "right angular_velocity.x",
        "elbow position",
    ]


def test_columns_of_a_plain_table_keep_their_names():
    names = ["x", "data", "pose.x", "MotorData.ActSpeed"]
    assert short_names(channel("", name) for name in names) == {name: name for name in names}


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sets(
        st.tuples(
            st.sampled_from(["", "/a", "/a/data", "/b/a", "a"]),
            st.sampled_from(["data", "x", "a", "pose.x", "a x", "speed"]),
        )
    )
)
def test_no_two_channels_share_a_short_name(pairs):
    short = short_names(channel(*pair) for pair in sorted(pairs))
    assert len(set(short.values())) == len(short) == len(pairs)


def test_an_entry_of_a_tree_of_values_keeps_its_folder():
    expected = {
        "NT:/limelight/tv": "limelight tv",
        "NT:/Shuffleboard/Arm/Position": "Arm Position",
        "NT:/Shuffleboard/Intake/Position": "Intake Position",
    }
    nothing = np.empty(0, np.int64)
    assert short_names(Channel(name, nothing, nothing, topic=name) for name in expected) == expected
