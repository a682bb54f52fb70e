"""A wide array has the say of one channel."""

import json

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from episodes._timeline.voices import voice_shares
from tests.bags.making import ticking, write
from tests.meaning.drive import pose, timeline, varying

ROWS, BEAMS = 60, 90
SCANS = np.random.default_rng(0).random((ROWS, BEAMS)) + np.linspace(0, 2, BEAMS)
SPEED = np.repeat([0.0, 1.0, 0.5], ROWS // 3)


def table(column):
    beams = {column.format(beam): SCANS[:, beam] for beam in range(BEAMS)}
    return pd.DataFrame({"time": np.arange(ROWS) / 10, "speed": SPEED, **beams})


def json_lines(folder):
    rows = (
        {"time": row / 10, "speed": SPEED[row], "scan": SCANS[row].tolist()} for row in range(ROWS)
    )
    (folder / "log.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return folder / "log.jsonl"


def bag(folder):
    scans = ticking("/scan", "std_msgs/msg/Float64MultiArray", [{"data": x} for x in SCANS])
    speeds = ticking("/speed", "std_msgs/msg/Float64", [{"data": x} for x in SPEED])
    return write(folder, "mcap", scans + speeds)


@pytest.mark.parametrize("made", ["scan[{}]", "scan_{}", "scan{:03}", json_lines, bag])
def test_an_array_is_summed_up_and_shares_one_vote(made, tmp_path):
    found = timeline(table(made) if isinstance(made, str) else made(tmp_path))
    seen = varying(found)
    shares = dict(zip((c.name for c in found.channels), voice_shares(found.channels), strict=True))
    assert sorted(shares[name] for name in seen) == pytest.approx([1 / 3, 1 / 3, 1 / 3, 1])
    mean, spread, trend = (values for name, values in seen.items() if "scan" in name)
    np.testing.assert_allclose(mean, SCANS.mean(axis=1))
    np.testing.assert_allclose(spread, SCANS.std(axis=1))
    np.testing.assert_allclose(
        trend, np.polyfit(np.linspace(0, 1, BEAMS), SCANS.T, 1)[0], rtol=0.03
    )


@pytest.mark.parametrize(("column", "pattern"), [("scan[{}]", "scan[*]"), ("scan_{}", "scan_*")])
def test_include_brings_back_the_elements(column, pattern):
    assert len(varying(timeline(table(column), include=["speed", pattern]))) == BEAMS + 1


def test_an_array_with_nothing_beside_it_keeps_its_elements():
    assert len(varying(timeline(table("c{}").drop(columns="speed")))) == BEAMS


def test_beams_without_a_return_are_passed_over():
    log = table("scan[{}]")
    log.loc[::2, "scan[3]"] = np.inf
    expected = np.delete(SCANS, 3, axis=1).mean(axis=1)
    np.testing.assert_allclose(varying(timeline(log))["scan[mean]"][::2], expected[::2])


def test_a_real_table_of_messages_is_described_without_its_scans(data):
    result = episodes.segment(data / "cases/segmenting/scan_in_table/log.json")
    said = " ".join([*result.kinds.values(), *result.episodes["channels"].fillna("")])
    assert "forward" in said
    assert not any(word in said for word in ("lidar", "ranges", "intensities", "angles"))


def test_a_particle_cloud_is_left_out(tmp_path):
    clouds = [{"poses": [pose(step, shift) for shift in range(40)]} for step in range(ROWS)]
    speeds = ticking("/speed", "std_msgs/msg/Float64", [{"data": x} for x in SPEED])
    path = write(
        tmp_path, "mcap", ticking("/cloud", "geometry_msgs/msg/PoseArray", clouds) + speeds
    )
    assert list(varying(timeline(path))) == ["/speed/data"]


LONG_SCANS = np.random.default_rng(1).random((ROWS, 360)).astype(np.float32).astype(float)


def long_scans(folder, kind):
    frame = pd.DataFrame({"speed": SPEED, "scan": LONG_SCANS.tolist()})
    path = folder / f"log.{kind}"
    if kind == "jsonl":
        frame.to_json(path, orient="records", lines=True, double_precision=15)
    elif kind != "frame":
        getattr(frame, f"to_{kind}")(path, index=False)
    return frame if kind == "frame" else path


@pytest.mark.parametrize("kind", ["frame", "csv", "jsonl", "parquet"])
def test_a_scan_of_360_beams_is_read_only_if_named(kind, tmp_path):
    log = long_scans(tmp_path, kind)
    assert [len(varying(timeline(log, include=usual))) for usual in ([], ["*"])] == [1, 1]
    for pattern in ("scan", "*scan*"):
        _, mean, _, _ = varying(timeline(log, include=["*", pattern])).values()
        np.testing.assert_allclose(mean, LONG_SCANS.mean(axis=1))


@pytest.mark.parametrize("container", ["ros1", "mcap"])
def test_a_bags_laser_scan_is_read_only_if_named(container, tmp_path):
    beams = [np.tile(scan, 3)[: 1080 - row % 2] for row, scan in enumerate(LONG_SCANS)]
    scans = ticking("/front/scan", "sensor_msgs/msg/LaserScan", [{"ranges": x} for x in beams])
    speeds = ticking("/speed", "std_msgs/msg/Float64", [{"data": x} for x in SPEED])
    log = write(tmp_path, container, scans + speeds)
    for usual in ([], ["*"], ["/speed", "/front/*"]):
        assert list(varying(timeline(log, include=usual))) == ["/speed/data"]
    for pattern in ("/front/scan", "*scan*", "/front/scan/ranges"):
        mean = varying(timeline(log, include=["*", pattern]))["/front/scan/ranges[mean]"]
        np.testing.assert_allclose(mean, [scan.mean() for scan in beams])
    named = episodes.read(log, include=["/front/scan", "/speed"])
    for_version_1 = build_timeline(named, TimelineOptions(interpret=False))
    assert not any("ranges[" in channel.name for channel in for_version_1.channels)
