"""Kinds are described truly, and in an engineer's words."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._log import Channel
from episodes._meaning import IN_THE_AIR, ON_THE_GROUND, Meaning
from episodes._methods.descriptions import NO_CHANGE, describe_kinds
from episodes._methods.descriptions.numbers import rounded, two_digits
from episodes._methods.descriptions.sample import Sample
from tests.meaning import drive
from tests.timeline.builders import built, log_of, noise, stamps, table

N = 60
"""Steps in an episode."""
RAMP = np.linspace(0, 1, N)


def phases(*parts):
    return np.concatenate([np.broadcast_to(part, N) for part in parts])


def meant(name, values, quantity, unit="", /, **meaning):
    times = stamps(np.arange(len(values)) / 10)
    return Channel(name, times, values, meaning=Meaning(quantity, unit, **meaning))


def described(log, **options):
    """With each episode a kind of its own."""
    timeline = built(log)
    cuts = np.arange(N, len(timeline.axis), N)
    return describe_kinds([timeline], [cuts], [np.arange(len(cuts) + 1)], **options)


@pytest.mark.parametrize("topics", [["*"], ["/odom"], ["/amcl_pose"], ["/tf"]])
def test_a_drive_reads_the_same_from_any_pose(nav2, topics):
    timeline = drive.timeline(nav2, include=[*topics, "/joint_states"])
    cuts = drive.STEPS * np.arange(1, len(drive.LEGS))
    assert describe_kinds([timeline], [cuts], [np.array([0, 1, 2, 1, 3, 0, 4, 2])]) == [
        "standing still",
        "forward at 1.0 m/s",
        "turning left on the spot at 0.80 rad/s",
        "forward at 0.50 m/s, turning right at 0.40 rad/s",
        "backward at 0.30 m/s",
    ]


def test_a_noisy_speed_in_other_units_and_a_ramp():
    speed = 1000 * phases(0, 2 * RAMP, 2, np.sin(12 * RAMP)) + 15 * noise(4 * N)
    assert described(log_of(meant("v", speed, "forward speed", "mm/s"))) == [
        "standing still",
        "forward, speeding up to 1.9 m/s",
        "forward at 2.0 m/s",
        "back and forth",
    ]


def test_a_slow_crawl_of_a_fast_vehicle_is_not_standing_still():
    speed = meant("v", phases(30.0, 0.5), "forward speed", "m/s")
    assert described(log_of(speed)) == ["forward at 30 m/s", "forward at 0.50 m/s"]


def test_a_flight_is_told_with_its_modes_and_in_the_right_directions():
    landed = ((0, IN_THE_AIR), (1, ON_THE_GROUND))
    modes = ((2, "Position"), (17, "Takeoff"))
    log = log_of(
        meant("speed", phases(0, 0, 0.05, 0), "ground speed", "m/s"),
        meant("vz", phases(0.1, -1.5, 0, 0), "climb rate", "m/s", ned=True),
        meant("r", phases(0, 0, 0, 0.5), "turn rate", "rad/s", ned=True),
        meant("landed", phases(1, 0, 0, 0), "mode", name="landed", states=landed),
        meant("state", phases(2, 17, 2, 2), "mode", name="flight mode", states=modes),
    )
    assert described(log) == [
        "Position mode: on the ground",
        "Takeoff mode: climbing at 1.5 m/s",
        "Position mode: hovering",
        "Position mode: turning right on the spot at 0.50 rad/s",
    ]


def test_a_body_that_also_moves_sideways():
    about = 12 * RAMP
    forward = meant("x", phases(0, 1.0, 2 * np.cos(about)), "forward speed", "m/s")
    sideways = meant("y", phases(0.5, -1.0, 2 * np.sin(about)), "sideways speed", "m/s")
    assert described(log_of(forward, sideways)) == [
        "sideways to the left at 0.50 m/s",
        "forward at 1.0 m/s, sideways to the right at 1.0 m/s",
        "moving at 1.9 m/s",
    ]


def test_several_robots_are_named():
    speeds = {"/robot1/odom": phases(0, 1.0, 1.0), "/robot2/odom": phases(0, 0, 1.0)}
    log = log_of(*(meant(f"{g}/v", v, "forward speed", "m/s", group=g) for g, v in speeds.items()))
    assert described(log) == [
        "all standing still",
        "robot1 forward at 1.0 m/s; robot2 standing still",
        "all forward at 1.0 m/s",
    ]


@pytest.mark.parametrize(("finger", "sign"), [("gripper", 1), ("robotiq_85_knuckle_joint", -1)])
def test_an_arm_and_its_gripper(finger, sign):
    opening = phases(1, 1, 1 - RAMP, 0, RAMP)
    joints = {
        "elbow": phases(0, RAMP, 1, 1 - RAMP, 0),
        "wrist": 1e-4 * noise(5 * N),
        finger: 0.04 * sign * opening,
    }
    assert described(
        log_of(*(meant(n, v, "joint position", part=n) for n, v in joints.items()))
    ) == [
        "joints at rest; gripper open",
        "elbow increasing; gripper open",
        "gripper closing",
        "elbow decreasing; gripper closed",
        "gripper opening",
    ]


def test_kinds_that_move_alike_are_told_apart_by_another_channel():
    speed = meant("v", phases(1.0, 1.02, 0), "forward speed", "m/s")
    current = meant("current", phases(2.0, 9.0, 0.5), "", "A")
    assert described(log_of(speed, current)) == [
        "forward at 1.0 m/s; current = 2 A",
        "forward at 1.0 m/s; current = 9 A",
        "standing still",
    ]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (phases(200, 250) + noise(2 * N), ["x about 200", "x about 250"]),
        (phases(RAMP, 1 - RAMP), ["x rising", "x falling"]),
        (phases("shut", "open"), ["x = shut", "x = open"]),
        (phases(True, False), ["x = true", "x = false"]),
        (
            phases(RAMP > 0.5, np.sin(RAMP * 30) > 0),
            ["x changing to true", "x switching back and forth"],
        ),
        (phases(1234567, 3), ["x = 1234567", "x = 3"]),
        (phases(np.sin(RAMP * 90), np.sin(RAMP * 19)), ["x changing fast", "x changing slowly"]),
        (phases(np.nan, 7), ["x missing", "x = 7"]),
    ],
)
def test_a_plain_table_is_described_by_its_columns(values, expected):
    assert described(table(x=values, other=np.tile(noise(N, 1), 2))) == expected


def test_only_channels_with_weight_are_quoted():
    log = table(a=phases(0, 1), b=phases(5, 6))
    assert described(log, weights={"b": 1.0}) == ["b = 5", "b = 6"]


def test_logs_may_differ_in_their_channels_and_strings():
    logs = [
        built(table(door=phases("open", "shut"), x=noise(2 * N))),
        built(table(door=phases("shut"))),
    ]
    texts = describe_kinds(
        logs, [np.array([N]), np.array([], int)], [np.array([0, 1]), np.array([1])]
    )
    assert [text.split(";")[0] for text in texts] == ["door = open", "door = shut"]


def test_one_episode_is_no_change():
    assert described(table(x=noise(N))) == [NO_CHANGE]


@given(
    st.lists(st.tuples(st.floats(), st.integers(-1, 3)), min_size=2, max_size=12),
    st.sampled_from(["", "forward speed", "turn rate", "joint position"]),
)
def test_any_values_give_each_kind_a_text_without_nan(rows, quantity):
    values, kinds = map(np.array, zip(*rows, strict=True))
    timeline = built(table(x=noise(len(rows))))
    channel = Channel("x", timeline.axis.times, values, meaning=Meaning(quantity, part="gripper"))
    timeline = type(timeline)("run", timeline.axis, (channel,))
    cuts = np.arange(1, len(rows), 2)
    texts = describe_kinds([timeline], [cuts], [kinds[: len(cuts) + 1]], count=4)
    assert len(texts) == 4
    assert all(text and "nan" not in text and "inf" not in text for text in texts)


def test_numbers_have_the_digits_that_they_deserve():
    speeds = {0.052: "0.05", 0.264: "0.26", 0.99: "1.0", 1.44: "1.4", 9.99: "10", 123: "120"}
    assert {value: two_digits(value) for value in speeds} == speeds
    cases = {(1234.5, 20): "1230", (-0.004, 0.02): "0", (3.21e-7, 1e-8): "3.2e-07"}
    cases[-6.54e9, 2e8] = "-6.5e+09"
    assert {case: rounded(*case) for case in cases} == cases


def test_quantiles_weigh_episodes_by_their_time():
    values = np.repeat([5.0, 1, 9, np.nan, 2], [10, 30, 60, 20, 20])
    cuts, kinds = np.array([10, 40, 100, 120]), np.array([0, 0, 0, 1, 3])
    sample = Sample.of([built(table(x=values))], [cuts], [kinds], 4)
    found = sample.quantiles(sample.values("x"), [0.2, 0.35, 0.5])
    np.testing.assert_array_equal(found, [[1, 5, 9], [np.nan] * 3, [np.nan] * 3, [2, 2, 2]])


def test_a_rate_that_a_sensor_leaves_at_zero_is_taken_from_another():
    log = log_of(
        meant("dvl/x", phases(1.0, 1.0, 0), "forward speed", "m/s", group="dvl"),
        meant("dvl/r", phases(0.0, 0, 0), "turn rate", "rad/s", group="dvl"),
        meant("imu/r", phases(0, 0.2, 0), "turn rate", "rad/s", group="imu"),
    )
    assert described(log)[1] == "forward at 1.0 m/s, turning left at 0.20 rad/s"


def test_a_running_total_is_not_quoted_by_its_level():
    running = phases(0, 1, 0)
    belt = np.cumsum(running * (2 + np.sin(np.arange(3 * N))))
    log = table(belt=belt, load=phases(0, 0, 4) + noise(3 * N))
    assert described(log)[2].startswith("load between")


def test_a_mode_that_does_not_hold_throughout_is_not_said_to():
    names = ((0, "Hold"), (1, "Return"))
    mode = meant("m", phases(0, RAMP > 0.2, RAMP > 0.6), "mode", name="mode", states=names)
    assert described(log_of(mode)) == ["Hold mode", "mostly Return mode", "Hold or Return mode"]


def test_an_aircraft_that_spools_up_does_not_hover():
    landed = ((0, IN_THE_AIR), (1, ON_THE_GROUND))
    log = log_of(
        meant("x", phases(0.0, 0, 0, 0), "position", "m", part="x", ned=True),
        meant("y", phases(0.0, 0, 0, 0), "position", "m", part="y", ned=True),
        meant("z", phases(0, 0, -6 * RAMP, -6), "position", "m", part="z", ned=True),
        meant("landed", phases(1, 0, 0, 0), "mode", name="landed", states=landed),
    )
    assert described(log) == [
        "on the ground",
        "not yet airborne",
        "climbing at 1.0 m/s",
        "hovering",
    ]


def test_an_aircraft_that_has_not_risen_is_on_the_ground_while_its_flag_changes():
    landed = ((0, IN_THE_AIR), (1, ON_THE_GROUND))
    log = log_of(
        meant("x", phases(0.0, 0, 0), "position", "m", part="x", ned=True),
        meant("y", phases(0.0, 0, 0), "position", "m", part="y", ned=True),
        meant("z", phases(0, -6 * RAMP, -6), "position", "m", part="z", ned=True),
        meant("landed", phases(RAMP < 0.5, 0, 0), "mode", name="landed", states=landed),
    )
    assert described(log) == ["on the ground", "climbing at 1.0 m/s", "hovering"]


def test_a_kind_that_stands_for_half_its_time_says_so():
    log = log_of(
        meant("v", phases(1.0, RAMP > 0.5, RAMP > 0.5), "forward speed", "m/s"),
        meant("r", phases(0.0, 0, 0.5 * (RAMP <= 0.5)), "turn rate", "rad/s"),
    )
    assert described(log)[1:] == [
        "standing still, or else forward",
        "forward at times, turning left at times",
    ]
