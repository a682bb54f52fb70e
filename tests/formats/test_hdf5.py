import json

import h5py
import numpy as np
import pytest

from episodes._readers import discover
from episodes._readers.options import ReadOptions
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.formats.helpers import channels, clips_of, used
from tests.readers.helpers import read_all, read_one, reasons, refusal, seconds, values, write


def noise(*shape):
    return np.random.default_rng(shape).normal(size=shape)


def hdf5(path, datasets, **settings):
    with h5py.File(path, "w") as file:
        for name, array in datasets.items():
            file.create_dataset(name, data=array, **settings)
    return path


@pytest.fixture
def robomimic(tmp_path):
    datasets = {"mask/train": [b"demo_0"] * 20}
    for number, steps in {0: 40, 1: 30, 10: 50}.items():
        widths = {"actions": 7, "states": 45, "obs/robot0_eef_pos": 3, "next_obs/robot0_eef_pos": 3}
        own = {name: noise(steps, width) for name, width in widths.items()}
        own |= {"rewards": np.zeros(steps), "obs/agentview_image": noise(steps, 12, 12, 3)}
        datasets |= {f"data/demo_{number}/{name}": array for name, array in own.items()}
    with h5py.File(hdf5(tmp_path / "lift.hdf5", datasets), "a") as file:
        file["data"].attrs["env_args"] = json.dumps({"env_kwargs": {"control_freq": 20}})
        file["data/demo_0"].attrs["num_samples"] = 40
    return tmp_path / "lift.hdf5"


def test_each_robomimic_demonstration_is_a_log(robomimic):
    logs = read_all(robomimic)
    assert {log.name: log.records for log in logs} == {
        "lift.hdf5#demo_0": 40,
        "lift.hdf5#demo_1": 30,
        "lift.hdf5#demo_10": 50,
    }
    assert values(logs[1])["states[44]"] == noise(30, 45)[:, 44].tolist()
    assert seconds(logs[1])[:3] == [0, 0.05, 0.1]
    assert {name.partition("[")[0] for name in used(logs[1])} == {"actions", "obs/robot0_eef_pos"}
    assert reasons(logs[1])["obs/agentview_image"] == "an array of more than 256"


def test_one_demonstration_can_be_given_by_name(robomimic):
    log = read_one(robomimic.with_name("lift.hdf5#demo_1"))
    assert (log.name, log.records) == ("lift.hdf5#demo_1", 30)


def test_a_clip_of_a_demonstration_is_a_demonstration(robomimic, tmp_path):
    clip = clips_of(robomimic, tmp_path / "clips")[1]
    with h5py.File(clip) as file:
        assert list(file) + list(file["data"]) == ["data", "demo_0"]
        assert file["data/demo_0"].attrs["num_samples"] == 16
        images = file["data/demo_0/obs/agentview_image"]
        np.testing.assert_array_equal(images, noise(40, 12, 12, 3)[12:28])
    assert values(read_one(clip))["actions[0]"] == noise(40, 7)[12:28, 0].tolist()


def test_an_aloha_episode_has_named_joints_and_no_images(tmp_path):
    datasets = {
        "observations/qpos": noise(60, 14),
        "action": noise(60, 14),
        "compress_len": noise(3, 60),
        **{f"observations/images/cam{n}": np.zeros((60, 900), np.uint8) for n in range(3)},
    }
    log = read_one(hdf5(tmp_path / "episode_0.hdf5", datasets))
    assert (log.name, log.records, log.clock, len(used(log))) == ("episode_0.hdf5", 60, None, 28)
    assert channels(log)["observations/qpos[13]"].meaning.part == "right gripper"


def test_groups_keep_their_own_clocks_and_share_a_unit(tmp_path):
    datasets = {
        "imu0/t": 10 * np.arange(6000),
        "imu0/gyro": noise(3, 6000),
        "imu1/t": 5 + 10 * np.arange(6000),
        "imu1/gyro": noise(6000, 3),
        "gps/time": 5000 * np.arange(12),
        "gps/speed": noise(12),
        "calibration": noise(20, 3),
    }
    log = read_one(hdf5(tmp_path / "run.h5", datasets))
    assert [seconds(log, name)[1] for name in ("imu0/gyro[2]", "imu1/gyro[2]", "gps/speed")] == [
        0.01,
        0.015,
        5,
    ]
    assert values(log)["imu0/gyro[2]"] == noise(3, 6000)[2].tolist()
    assert "20 x 3" in reasons(log)["calibration"]
    assert read_one(tmp_path / "run.h5", include=("calibration",)).records == 20


def test_compound_rows_strings_enums_and_units(tmp_path):
    gear = h5py.enum_dtype({"low": 0, "high": 1}, basetype="i1")
    rows = np.zeros(12, [("stamp", ">u4"), ("xy", ">f2", 2), ("state", "S4"), ("gear", gear)])
    rows["stamp"], rows["xy"], rows["state"], rows["gear"] = range(12), [0.5, 2], b"idle", 1
    with h5py.File(hdf5(tmp_path / "run", {"log": rows, "load": noise(12)}), "a") as file:
        file["load"].attrs["units"] = "N"
        file["loop"] = file["/"]
    log = read_one(tmp_path / "run")
    assert {name: own[0] for name, own in values(log).items() if name != "load"} == {
        "log.xy[0]": 0.5,
        "log.xy[1]": 2,
        "log.state": "idle",
        "log.gear": "high",
    }
    assert (log.clock, channels(log)["load"].meaning.unit) == ("log.stamp", "N")


def test_trajectories_with_one_observation_more_than_actions(tmp_path):
    datasets = {
        f"traj_{n}/{name}": noise(20 + extra, 2)
        for n in range(2)
        for name, extra in {"obs": 1, "actions": 0}.items()
    }
    first, _ = read_all(hdf5(tmp_path / "a.h5", datasets))
    assert values(first)["actions[1]"] == [*noise(20, 2)[:, 1], None]
    assert len(build_timeline(first, TimelineOptions()).axis) == 21


def test_a_scan_wider_than_the_log_is_long_is_not_read_sideways(tmp_path):
    path = hdf5(tmp_path / "a.h5", {"t": np.arange(20) / 2, "x": noise(20), "scan": noise(20, 720)})
    assert list(values(read_one(path))) == ["x"]
    assert values(read_one(path, include=("scan",)))["scan[719]"] == noise(20, 720)[:, -1].tolist()


def test_a_frame_as_pandas_stores_it(tmp_path):
    datasets = {
        "df/axis1": 10**15 + 10**5 * np.arange(20),
        "df/block0_items": [b"speed", b"load"],
        "df/block0_values": noise(20, 2),
    }
    with h5py.File(hdf5(tmp_path / "a.h5", datasets), "a") as file:
        file["df"].attrs.update(pandas_type=b"frame", nblocks=1)
        file["df/axis1"].attrs["kind"] = b"datetime64[us]"
    log = read_one(tmp_path / "a.h5")
    assert values(log)["df/load"] == noise(20, 2)[:, 1].tolist()
    assert seconds(log)[1] == 10**9 + 0.1


def test_the_clock_option_names_a_dataset_or_none(tmp_path):
    path = hdf5(
        tmp_path / "a.h5", {"tick": np.arange(20) / 4, "t": np.arange(20) / 2, "x": noise(20)}
    )
    steps = [seconds(read_one(path, clock=clock), "x")[1] for clock in (None, "tick", "none")]
    assert steps == [0.5, 0.25, 1]
    assert "has no column tock" in refusal(path, clock="tock")


def test_a_cut_off_file_gives_the_rows_before_the_cut(tmp_path):
    whole = hdf5(tmp_path / "a.h5", {"x": noise(2000, 2)}, chunks=(100, 2), compression="gzip")
    content = whole.read_bytes()
    log = read_one(write(tmp_path / "cut.h5", content[: len(content) * 3 // 4]))
    kept = values(log)["x[1]"]
    assert 1200 <= len(kept) <= 1500
    assert kept == noise(2000, 2)[: len(kept), 1].tolist()
    assert log.notes == ("damaged or cut off; not all could be read of x",)
    assert refusal(write(tmp_path / "cut.h5", content[:50])).startswith("is a damaged HDF5 file")


def test_a_file_without_series_is_no_failure_beside_a_log(tmp_path):
    hdf5(tmp_path / "camera.h5", {"matrix": np.eye(3)})
    assert refusal(tmp_path).startswith("holds no logs; camera.h5 has no array of 10 or more")
    hdf5(tmp_path / "run.h5", {"x": noise(20)})
    sources, failures, ignored = discover([tmp_path], ReadOptions())
    assert ([source.name for source in sources], failures, len(ignored)) == (["run.h5"], [], 1)
