"""PX4 logs, against pyulog's own reading of them."""

import numpy as np
import pytest
from pyulog import ULog
from pyulog.px4 import PX4ULog

import episodes
from episodes._short_names import short_names
from tests.meaning.drive import timeline, varying
from tests.readers.ulog_files import HEADER, message, record, subscribe

MODES = np.repeat([0, 17, 4, 99], 20)


@pytest.fixture
def flight(tmp_path):
    layouts = {
        "vehicle_status": "uint8_t nav_state;float other;",
        "vehicle_local_position": "uint8_t counter;float vz;",
        "estimator_innovations": "uint8_t flags;float heading;",
    }
    parts = [HEADER]
    parts += [message("F", f"{n}:uint64_t timestamp;{f}".encode()) for n, f in layouts.items()]
    parts += [subscribe(number, name) for number, name in enumerate(layouts)]
    random = np.random.default_rng(0)
    for step, mode in enumerate(MODES):
        stamp = 10**8 + step * 10**5
        parts.append(record(0, "QBf", stamp, mode, random.random()))
        parts.append(record(1, "QBf", stamp, 0, -2.0 * (mode == 17)))
        parts.append(record(2, "QBf", stamp, 0, random.random()))
    (tmp_path / "flight.ulg").write_bytes(b"".join(parts))
    return tmp_path / "flight.ulg"


def test_only_the_reviewed_fields_are_used_and_modes_have_names(flight):
    found = timeline(flight)
    assert sorted(short_names(found.channels).values()) == ["flight mode", "sink rate"]
    (mode,) = (channel for channel in found.channels if channel.categories)
    assert [mode.categories[code] for code in mode.values[::20]] == [
        "Manual",
        "Takeoff",
        "Hold",
        "99",
    ]
    reasons = {each.name: each.reason for each in found.skipped}
    assert reasons["estimator_innovations"] == "estimator internals"


@pytest.mark.parametrize(
    ("include", "back"),
    [
        ("estimator*", "estimator_innovations/heading"),
        ("vehicle_status", "vehicle_status/other"),
    ],
)
def test_naming_a_topic_brings_back_its_fields(flight, include, back):
    assert set(varying(timeline(flight, include=["*", include]))) == {
        "vehicle_local_position/vz",
        back,
    }


def test_flight_modes_teach_by_name(flight):
    kinds = episodes.fit(flight, labels="vehicle_status/nav_state").kinds
    assert set(kinds) == {"Manual", "Takeoff", "Hold", "99"}
    assert kinds["Takeoff"] == "climbing at 2.0 m/s"


def test_roll_and_pitch_agree_with_pyulog(data):
    path = data / "formats/ulog/sample_px4_events.ulg"
    reference = ULog(str(path), ["vehicle_attitude"])
    PX4ULog(reference).add_roll_pitch_yaw()
    fields = reference.get_dataset("vehicle_attitude").data
    found = timeline(path)
    latest = np.searchsorted(fields["timestamp"].astype(np.int64) * 1000, found.axis.times, "right")
    for angle in ("roll", "pitch"):
        expected = np.degrees(fields[angle][np.maximum(latest - 1, 0)])
        np.testing.assert_allclose(varying(found)[f"vehicle/{angle}"], expected, atol=1e-3)
