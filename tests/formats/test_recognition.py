"""What holds for all of these formats."""

import sys

import numpy as np
import pytest
from scipy.io import savemat

from episodes._errors import InputError
from episodes._readers import discover
from episodes._readers.options import ReadOptions
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.formats import test_hdf5, test_mavlink, test_workbooks, test_wpilib
from tests.readers.helpers import read_all, read_one, refusal, write

X = test_hdf5.noise(200)
WRITERS = {
    "wpilog": lambda p: write(p, test_wpilib.wpilog({("x", "double"): test_wpilib.doubles(X)})),
    "ardupilot": lambda p: write(p, test_mavlink.dataflash()),
    "tlog": lambda p: write(p, test_mavlink.tlog()),
    "hdf5": lambda p: test_hdf5.hdf5(p, {"t": np.arange(200) / 8, "arm/x": X}),
    "mat": lambda p: savemat(p, {"t": np.arange(200) / 8, "x": X}, do_compression=True),
    "excel": lambda p: test_workbooks.workbook(p, Data=[["time", "x"], *enumerate(X)]),
}


@pytest.mark.parametrize("name", WRITERS)
def test_content_tells_the_format_whatever_the_name(tmp_path, name):
    WRITERS[name](tmp_path / "run.csv")
    assert read_one(tmp_path).format == name


@pytest.mark.parametrize("name", WRITERS)
def test_damage_anywhere_gives_a_log_or_one_line(tmp_path, name):
    path, random = tmp_path / "run.dat", np.random.default_rng(0)
    WRITERS[name](path)
    whole, opened = path.read_bytes(), 0
    for at in random.integers(len(whole), size=12):
        for content in (whole[:at], whole[:at] + random.bytes(8) + whole[at + 8 :]):
            try:
                opened += len(read_all(write(path, content)))
            except InputError:
                continue
    assert opened >= 8


@pytest.mark.parametrize(
    ("name", "library", "extra"),
    [
        ("ardupilot", "pymavlink", "mavlink"),
        ("tlog", "pymavlink", "mavlink"),
        ("hdf5", "h5py", "hdf5"),
        ("excel", "python_calamine", "excel"),
    ],
)
def test_a_missing_library_names_its_extra(tmp_path, monkeypatch, name, library, extra):
    WRITERS[name](tmp_path / "run.xlsx")
    for module in list(sys.modules):
        ours = ("mavlink.", "arrays.hdf5", "workbook.reader", "workbook.sheets")
        if module.startswith(tuple(f"episodes._readers.{each}" for each in ours)):
            monkeypatch.delitem(sys.modules, module)
        elif module.partition(".")[0] == library:
            monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setitem(sys.modules, library, None)
    for given in (tmp_path, tmp_path / "run.xlsx"):
        assert refusal(given).endswith(f"pip install 'robot-episodes[{extra}]'")


@pytest.mark.parametrize("start", [b"MDF     4.10    ", b"MDF     3.30    ", b"UnFinMF 4.11    "])
def test_mdf_is_refused_with_the_way_to_convert_it(tmp_path, start):
    cause = refusal(write(tmp_path / "run.dat", start + bytes(range(256)) * 2))
    assert cause.startswith("is an ASAM MDF file")
    assert "asammdf" in cause


@pytest.mark.slow
def test_every_public_log_has_something_to_segment(data):
    sources, failures, _ = discover([data / "native"], ReadOptions())
    assert [failure.name.rpartition(".")[2] for failure in failures] == ["MF4"]
    logs = [read_one(source.path) for source in sources if source.format != "csv"]
    assert len(logs) == 9
    assert all(len(build_timeline(log, TimelineOptions()).axis) > 200 for log in logs)
