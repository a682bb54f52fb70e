"""`inspect` is short for reading, and complete as JSON."""

import numpy as np
import pandas as pd
import pytest

import episodes
from tests.pipeline.helpers import run


def printed(*arguments):
    done = run("inspect", *arguments)
    assert done.exit_code == 0, done.output
    return done.stdout.splitlines()


def test_json_has_each_channel_once_under_its_full_name(nav2):
    (log,) = episodes.inspect(nav2)
    recorded = episodes.read(nav2)
    listed = [each["name"] for each in (*log["channels"], *log["skipped"])]
    assert sorted(listed) == sorted(each.name for each in (*recorded.channels, *recorded.skipped))
    channels = {channel["name"]: channel for channel in log["channels"]}
    speed = channels["/odom/twist.twist.linear.x"]
    assert (speed["short_name"], speed["unit"], speed["used_as"]) == (
        "odom forward speed",
        "m/s",
        [],
    )
    base = "/tf/transforms[odom->base_link]"
    assert channels[f"{base}.transform.rotation.z"]["used_as"] == [f"{base}.turn_rate"]
    assert {d["name"] for d in log["derived"]} == {x for c in log["channels"] for x in c["used_as"]}
    reasons = {each["name"]: each["reason"] for each in log["skipped"]}
    assert reasons["/odom/pose.covariance[7]"] == "a covariance"


def test_reasons_are_summed_up_unless_all_is_asked_for(nav2):
    brief, whole = printed(nav2), printed(nav2, "--all")
    assert len(brief) < 40
    assert any("a covariance (108): /" in line and "covariance[*]" in line for line in brief)
    assert sum(line.endswith("a covariance") for line in whole) == 108


def test_many_columns_and_many_logs_fit_two_screens(tmp_path):
    names = [a + b for a in "abcdefghij" for b in "klmnopqrst"]
    for number in range(30):
        values = np.random.default_rng(number).random((12, len(names)))
        pd.DataFrame(values, columns=names).to_csv(tmp_path / f"{number}.csv", index=False)
    lines = printed(tmp_path)
    assert len(lines) < 70
    assert {"Channels (100)", "  and 76 more", "All logs (30)", "  and 10 more"} <= set(lines)


@pytest.mark.parametrize("name", ["ulog/sample_px4_events.ulg", "mcap/auv_mission_custom_types"])
def test_real_logs_fit_two_screens(data, name):
    assert len(printed(data / "formats" / name)) < 80
