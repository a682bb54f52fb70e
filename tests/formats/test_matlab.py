from pathlib import Path

import hdf5storage
import numpy as np
import pytest
from scipy.io import loadmat, matlab, savemat

from episodes._readers.arrays.matlab import variables_in
from episodes._readers.source import Source
from tests.formats.helpers import channels, clips_of
from tests.formats.test_hdf5 import noise
from tests.readers.helpers import read_all, read_one, reasons, seconds, values, write

TIME = np.arange(300) / 50


@pytest.fixture(params=["6", "7", "7.3"])
def saved(request, tmp_path):
    """Saves a workspace in each version of the format."""

    def save(**workspace):
        path = tmp_path / "run.mat"
        if request.param == "7.3":
            hdf5storage.savemat(
                path, workspace, store_python_metadata=False, truncate_existing=True
            )
        else:
            savemat(path, workspace, do_compression=request.param == "7")
        return path

    return save


def cells(*elements):
    array = np.empty(len(elements), object)
    array[:] = elements
    return array


def structs(**fields):
    array = np.empty(len(next(iter(fields.values()))), [(name, object) for name in fields])
    for name, elements in fields.items():
        for at, element in enumerate(elements):
            array[name][at] = element
    return array


def test_rows_columns_structs_and_cells_of_text(saved):
    path = saved(
        t=TIME,
        q=noise(300, 2),
        imu={"acc": noise(3, 300), "gain": 2.0},
        phase=cells(*["reach"] * 100, *["grasp"] * 200),
        note="bench 2",
    )
    log = read_one(path)
    assert seconds(log) == pytest.approx(TIME)
    assert values(log) == {
        **{f"q[{i}]": noise(300, 2)[:, i].tolist() for i in range(2)},
        **{f"imu.acc[{i}]": noise(3, 300)[i].tolist() for i in range(3)},
        "phase": ["reach"] * 100 + ["grasp"] * 200,
    }
    assert set(reasons(log)) == {"t", "imu.gain", "note"}


def test_a_struct_for_each_step(saved):
    log = read_one(saved(log=structs(time=TIME[:30], force=noise(30, 3))))
    assert (log.clock, values(log)["log.force[2]"]) == ("log.time", noise(30, 3)[:, 2].tolist())


def test_each_trial_is_a_log(saved):
    logs = read_all(saved(trials=structs(x=[noise(40), noise(50)]), fs=100.0))
    assert [log.name for log in logs] == ["run.mat#trials[0]", "run.mat#trials[1]"]
    assert values(logs[1]) == {"x": noise(50).tolist()}
    assert seconds(logs[1])[1] == 0.01


@pytest.mark.parametrize(
    ("workspace", "step"),
    [
        ({"tout": TIME, "yout": noise(300)}, 0.02),
        ({"ans": np.array([TIME, noise(300)])}, 0.02),
        ({"time": 20.0 * np.arange(300), "x": noise(300)}, 0.02),
        ({"time": 739_000.5 + np.arange(300) / 86_400, "x": noise(300)}, 1),
        ({"x": noise(300, 2)}, 1),
    ],
    ids=["Simulink", "To File", "milliseconds", "datenum", "none"],
)
def test_clocks(saved, workspace, step):
    assert np.diff(seconds(read_one(saved(**workspace)))) == pytest.approx(step)


def test_a_scan_wider_than_the_log_is_long_is_not_read_sideways(saved):
    assert list(values(read_one(saved(x=noise(20), scan=noise(20, 720))))) == ["x"]


def test_version_4(tmp_path):
    savemat(tmp_path / "old.mat", {"t": TIME, "x": noise(300)}, format="4")
    assert values(read_one(tmp_path / "old.mat")) == {"x": noise(300).tolist()}


def test_a_cut_off_file_gives_the_values_before_the_cut(saved, tmp_path):
    content = saved(t=np.arange(9000) / 50, x=noise(9000)).read_bytes()
    log = read_one(write(tmp_path / "cut.mat", content[:-20_000]))
    kept = [value for value in values(log)["x"] if value is not None]
    assert len(kept) > 4000
    assert kept == noise(9000)[: len(kept)].tolist()
    assert log.notes[0].startswith("damaged or cut off")


def test_a_damaged_tag_costs_only_its_variable(tmp_path):
    savemat(tmp_path / "run.mat", {"x": noise(20), "y": noise(20)})
    content = (tmp_path / "run.mat").read_bytes()
    doubles = bytes([9, 0, 0, 0, 160, 0, 0, 0])
    log = read_one(write(tmp_path / "run.mat", content.replace(doubles, b"\xee" + doubles[1:], 1)))
    assert values(log) == {"y": noise(20).tolist()}
    assert log.notes[0].startswith("damaged")


def test_scipys_samples_from_many_matlab_releases_are_not_taken_for_damaged():
    samples = sorted(Path(matlab.__file__).with_name("tests").glob("data/test*_[5-8]*.mat"))
    if not samples:
        pytest.skip("SciPy was installed without its tests")
    for path in samples:
        if "hdf5" not in path.name:
            with variables_in(Source(path.name, "mat", path, (path,))) as variables:
                assert [v.name for v in variables if "damaged" in v.unread] == [], path.name


def test_clips_open_in_scipy(saved, tmp_path):
    clips = clips_of(saved(t=TIME, imu={"acc": noise(3, 300), "gain": 2.0}), tmp_path / "clips")
    middle = loadmat(clips[1], simplify_cells=True)
    np.testing.assert_array_equal(middle["imu"]["acc"], noise(3, 300)[:, 90:210])
    assert (middle["t"][0], middle["imu"]["gain"]) == (1.8, 2)


def test_real_files_agree_with_other_readers(data):
    path = data / "native" / "mat" / "paper_walking.mat"
    expected = hdf5storage.loadmat(path, variable_names=["estimatorJointsTime", "imuAcc"])
    log = read_one(path)
    np.testing.assert_array_equal(channels(log)["imuAcc[2]"].values, expected["imuAcc"][:, 2])
    assert seconds(log) == pytest.approx(expected["estimatorJointsTime"][:, 0], abs=1e-6, rel=0)
    assert "a MATLAB string object" in reasons(log)["estimatorJointsOrdering"]
    path = path.with_name("ActRecTut_data.mat")
    found = [channel.values for channel in read_one(path).channels]
    np.testing.assert_array_equal(np.transpose(found), np.hstack([*loadmat(path).values()][3:]))
