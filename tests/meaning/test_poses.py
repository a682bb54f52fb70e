"""Methods get motion in place of poses."""

import numpy as np
import pytest
from matplotlib.text import Text
from scipy.spatial.transform import Rotation

import episodes
from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._timeline.interpretation.rates import rate_of
from tests.meaning import drive
from tests.meaning.drive import PLACE, SPEED, STEPS, TURN, timeline, varying
from tests.timeline.builders import built, log_of, stamps, values_of

INNER = np.abs(np.arange(len(SPEED)) % STEPS - STEPS / 2) < STEPS / 2 - 2
"""The steps away from the changes, which a rate blurs."""
BASE = "/tf/transforms[odom->base_link]"


def recorded(group="body", ned=False, **parts):
    """A log at 10 Hz, from arguments such as `position_x` and `quaternion_w`."""
    channels = []
    for name, values in parts.items():
        quantity, _, part = name.partition("_")
        unit = "deg" if quantity.endswith("itude") else ""
        meaning = Meaning(quantity, unit, part, group, ned)
        channels.append(Channel(name, stamps(np.arange(len(values)) / 10), values, meaning=meaning))
    return log_of(*channels)


def test_a_drive_is_seen_through_its_speeds_alone(nav2):
    seen = varying(timeline(nav2))
    wheels = {f"/joint_states/position[{side}_wheel].rate" for side in ("left", "right")}
    speeds = {"/odom/twist.twist.linear.x", f"{BASE}.forward_speed", *wheels}
    turns = {"/odom/twist.twist.angular.z", f"{BASE}.turn_rate"}
    assert set(seen) == speeds | turns
    for name, values in seen.items():
        truth = SPEED if name in speeds else TURN
        np.testing.assert_allclose(values[INNER], truth[INNER], atol=0.002)


def test_localisation_stands_in_for_odometry_and_its_corrections_are_no_motion(nav2):
    seen = varying(timeline(nav2, include=["/amcl_pose"]))
    assert set(seen) == {"/amcl_pose/forward_speed", "/amcl_pose/turn_rate"}
    np.testing.assert_allclose(seen["/amcl_pose/forward_speed"][INNER], SPEED[INNER], atol=0.002)


def test_the_track_is_the_path_on_the_map(nav2):
    track = timeline(nav2).track
    assert track.name == "/amcl_pose"
    corrected = PLACE + 0.5 * (np.arange(len(PLACE)) > 75)
    np.testing.assert_allclose(track.x + 1j * track.y, corrected, atol=1e-5)


def test_yaw_is_there_to_be_shown(nav2):
    yaw = {channel.name: channel.values for channel in timeline(nav2).places}["/odom/yaw"]
    np.testing.assert_allclose(yaw, np.degrees(drive.YAW), atol=1e-6)
    figure = episodes.segment(nav2, include=["/odom"]).plot(channels=["/odom/yaw"])
    assert any("yaw" in text.get_text() for text in figure.findobj(Text))


def test_a_wheel_gives_the_same_channel_however_little_it_turns(tmp_path, monkeypatch):
    monkeypatch.setattr(drive, "SPEED", SPEED / 100)
    seen = varying(timeline(drive.bag(tmp_path, "/joint_states")))
    assert "/joint_states/position[left_wheel].rate" in seen


def test_reading_keeps_the_recorded_channels(nav2):
    names = {channel.name for channel in episodes.read(nav2).channels}
    assert {"/odom/pose.pose.orientation.z", "/odom/pose.covariance[35]"} <= names
    assert not any("speed" in name or "rate" in name for name in names)


@pytest.mark.parametrize(
    ("include", "back", "still_out"),
    [
        (["*", "/odom/pose.covariance"], "/odom/pose.covariance[7]", "/odom/pose.pose.position.x"),
        (["*", "/odom/*position*"], "/odom/pose.pose.position.x", "/odom/pose.covariance[7]"),
        (["/odom/pose.pose.orientation"], "/odom/pose.pose.orientation.z", "/odom/turn_rate"),
        (["/odom"], "/odom/twist.twist.linear.x", "/odom/pose.covariance[7]"),
        (["*"], "/amcl_pose/pose.covariance[7]", "/odom/pose.pose.position.x"),
    ],
)
def test_include_brings_back_what_it_names(nav2, include, back, still_out):
    seen = varying(timeline(nav2, include=include))
    assert back in seen
    assert still_out not in seen


def test_exclude_takes_the_names_of_derived_channels(nav2):
    assert f"{BASE}.turn_rate" not in varying(timeline(nav2, exclude=["*turn_rate"]))


def test_angles_agree_with_scipy():
    seconds = np.arange(300) / 10
    angles = np.array([0.7 * seconds, 0.6 * np.sin(seconds / 3), 0.9 * np.cos(seconds / 2)]).T
    signs = np.random.default_rng(0).choice([-1, 1], len(seconds))
    x, y, z, w = Rotation.from_euler("ZYX", angles).as_quat().T * signs
    seen = values_of(
        built(recorded(quaternion_x=x, quaternion_y=y, quaternion_z=z, quaternion_w=w))
    )
    np.testing.assert_allclose(seen["body/pitch"], np.degrees(angles[:, 1]), atol=1e-3)
    np.testing.assert_allclose(seen["body/roll"], np.degrees(angles[:, 2]), atol=1e-3)
    assert seen["body/turn_rate"].mean() == pytest.approx(0.7, abs=0.1)


def test_an_aircrafts_axes_are_turned_to_left_and_up():
    seconds = np.arange(100) / 10
    clockwise = 0.2 * seconds
    north, east = 10 * np.sin(clockwise), 10 * (1 - np.cos(clockwise))
    log = recorded(
        ned=True, position_x=north, position_y=east, position_z=-seconds, heading=clockwise
    )
    found = built(log)
    medians = {name: np.median(values) for name, values in values_of(found).items()}
    rates = {"forward_speed": 2, "sideways_speed": 0, "climb_rate": 1, "turn_rate": -0.2}
    assert medians == pytest.approx({f"body/{k}": v for k, v in rates.items()}, abs=0.002)
    np.testing.assert_allclose([found.track.x, found.track.y], [east, north], atol=1e-5)
    yaw, altitude = (channel.values for channel in found.places)
    np.testing.assert_allclose([yaw, altitude], [np.degrees(clockwise), seconds], atol=1e-6)


def test_gps_gives_metres_across_the_date_line_and_past_a_lost_fix():
    longitude = (179.9995 + 1e-5 * np.arange(100) + 180) % 360 - 180
    latitude = np.full(100, 60.0)
    latitude[20:23] = longitude[20:23] = 0
    found = built(recorded(latitude=latitude, longitude=longitude))
    metres = 1e-5 * 111_195 / 2  # A degree of longitude is half as long at 60 degrees north.
    speed = values_of(found)["body/ground_speed"]
    np.testing.assert_allclose(speed[~np.isnan(speed)], 10 * metres, rtol=1e-3)
    assert found.track.x[-1] == pytest.approx(99 * metres, rel=1e-3)
    assert found.track.origin == pytest.approx((60, 179.9995))


def test_a_position_that_is_published_faster_than_measured_has_an_even_rate():
    seconds = np.arange(500) / 100
    rates = rate_of(stamps(seconds), 2 * np.floor(seconds * 4 + 1e-9) / 4)
    np.testing.assert_allclose(rates[:450], 2, atol=0.01)


def test_the_way_made_during_a_dropout_is_no_jump():
    seconds = np.delete(np.arange(200) / 10, np.s_[50:90])
    np.testing.assert_allclose(rate_of(stamps(seconds), 3 * seconds), 3)
