import struct
from collections import defaultdict

import numpy as np
import pytest
from pymavlink import DFReader, mavutil
from pymavlink.dialects.v10 import ardupilotmega as version_1
from pymavlink.dialects.v20 import ardupilotmega as version_2

from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.formats.helpers import channels, clips_of, listed, used
from tests.readers.helpers import read_one, reasons, refusal, seconds, values, write

FORMATS = {
    "MSG": (1, "QZ", "TimeUS,Message", "<Q64s"),
    "MODE": (2, "QM", "TimeUS,Mode", "<QB"),
    "ATT": (3, "QccC", "TimeUS,Roll,Pitch,Yaw", "<QhhH"),
    "IMU": (4, "QBf", "TimeUS,I,GyrX", "<QBf"),
    "XKF3": (5, "Qf", "TimeUS,IVN", "<Qf"),
    "FMTU": (6, "QBNN", "TimeUS,FmtType,UnitIds,MultIds", "<QB16s16s"),
}
EPOCH = 1_700_000_000


def message(name, *fields):
    return bytes([0xA3, 0x95, FORMATS[name][0]]) + struct.pack(FORMATS[name][3], *fields)


def dataflash(firmware=b"ArduCopter V4.5.1"):
    """Ten seconds, turning right at 10 degrees a second, with another mode from half way."""
    content = b""
    for name, (number, codes, columns, packing) in FORMATS.items():
        texts = (text.encode() for text in (name, codes, columns))
        length = 3 + struct.calcsize(packing)
        content += b"\xa3\x95\x80" + struct.pack("<BB4s16s64s", number, length, *texts)
    content += message("FMTU", 10**6, 4, b"s#E", b"F-0") + message("MSG", 10**6, firmware)
    for n in range(100):
        time = 10**6 + n * 10**5
        content += message("MODE", time, n // 10) * (n % 50 == 0)
        content += message("IMU", time, 0, n % 7) + message("IMU", time, 1, -n)
        content += message("XKF3", time, n % 3) + message("ATT", time, 150, -n, 100 * n)
    return content


@pytest.mark.parametrize(
    ("firmware", "modes"),
    [
        (b"ArduCopter V4.5.1", ["STABILIZE", "LOITER"]),
        (b"ArduPlane V4.5.1", ["MANUAL", "FBWA"]),
        (b"ArduRover V4.5.1", ["MANUAL", "LOITER"]),
        (b"unheard of", ["Mode(0)", "Mode(5)"]),
    ],
)
def test_flight_modes_have_the_names_of_their_vehicle(tmp_path, firmware, modes):
    assert values(read_one(write(tmp_path / "1.BIN", dataflash(firmware))))["MODE/Mode"] == modes


def test_sensors_are_kept_apart_and_a_heading_informs_through_its_rate(tmp_path):
    log = read_one(write(tmp_path / "flight", dataflash()))
    assert values(log)["IMU[1]/GyrX"] == [-n for n in range(100)]
    assert values(log)["ATT/Roll"] == [1.5] * 100
    assert used(log) == {"MODE/Mode", "IMU[0]/GyrX", "ATT/Roll", "ATT/Pitch", "ATT/Yaw"}
    timeline = build_timeline(log, TimelineOptions())
    assert reasons(timeline)["XKF3"] == "estimator internals"
    turning = channels(timeline)["vehicle/turn_rate"].values
    assert np.nanmedian(turning) == pytest.approx(-np.radians(10), rel=0.01)


def test_a_dataflash_log_is_read_around_damage(tmp_path):
    whole = dataflash()
    at = whole.index(message("ATT", 6 * 10**6, 150, -50, 5000))
    log = read_one(write(tmp_path / "1.bin", whole[: at + 9] + whole[at + 17 : -3]))
    assert values(log)["ATT/Yaw"] == [n for n in range(99) if n != 50]
    assert log.notes[0].startswith("damaged in 2 places, 23 bytes")


def test_a_dataflash_log_turned_into_text_is_refused(tmp_path):
    text = "FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\nATT, 1, 2, 3\n"
    assert "give the .bin" in refusal(write(tmp_path / "1.log", text))


def test_dataflash_clips_open_in_pymavlink_in_the_right_mode(tmp_path):
    headings, modes = [], []
    for clip in clips_of(write(tmp_path / "1.bin", dataflash()), tmp_path / "clips"):
        reader = DFReader.DFReader_binary(str(clip))
        headings += [each.Yaw for each in iter(reader.recv_msg, None) if each.get_type() == "ATT"]
        modes.append(reader.flightmode)
    assert headings == list(range(100))
    assert modes == ["STABILIZE", "LOITER", "LOITER"]


def tlog(dialect=version_2, *, signed=False, autopilot=3, modes=(0, 5)):
    vehicle, station = dialect.MAVLink(None, 1, 1), dialect.MAVLink(None, 255, 190)
    vehicle.signing.secret_key, vehicle.signing.sign_outgoing = bytes(32), signed
    content = b""
    for n in range(100):
        sent = [
            station.heartbeat_encode(6, 8, 0, 0, 4).pack(station),
            vehicle.heartbeat_encode(2, autopilot, 209, modes[n // 50], 4).pack(vehicle),
            vehicle.named_value_float_encode(n, [b"depth", b"light"][n % 2], n).pack(vehicle),
            vehicle.attitude_encode(n, n / 4, 0, 0, 0, 0, 0).pack(vehicle),
        ]
        content += b"".join(struct.pack(">Q", EPOCH * 10**6 + n * 250_000) + p for p in sent)
    return content


@pytest.mark.parametrize(
    "how", [{"dialect": version_1}, {}, {"signed": True}], ids=["1", "2", "2 signed"]
)
def test_telemetry_keeps_senders_and_named_values_apart(tmp_path, how):
    log = read_one(write(tmp_path / "flight", tlog(**how)))
    found = values(log)
    assert (log.format, log.records, log.notes) == ("tlog", 400, ())
    assert found["HEARTBEAT/flight_mode"] == ["STABILIZE"] * 50 + ["LOITER"] * 50
    assert found["HEARTBEAT[255:190]/type"] == [6] * 100
    assert found["NAMED_VALUE_FLOAT[light]/value"] == list(range(1, 100, 2))
    assert found["ATTITUDE/roll"] == [n / 4 for n in range(100)]
    assert found["ATTITUDE/yawspeed"] == [0] * 100
    assert seconds(log, "ATTITUDE/roll")[:2] == [EPOCH, EPOCH + 0.25]


def test_px4_numbers_its_modes_otherwise(tmp_path):
    content = tlog(autopilot=12, modes=(3 << 16, 4 << 16 | 5 << 24))
    modes = channels(read_one(write(tmp_path / "a.tlog", content)))["HEARTBEAT/flight_mode"]
    assert modes.categories == ("POSCTL", "RTL")


def test_a_packet_that_fails_its_checksum_is_left_out(tmp_path):
    content = tlog().replace(struct.pack("<If", 41, 41 / 4), struct.pack("<If", 41, 99.1))
    log = read_one(write(tmp_path / "a.tlog", content[:-1]))
    assert values(log)["ATTITUDE/roll"] == [n / 4 for n in range(99) if n != 41]
    assert log.notes[0].startswith("damaged in 2 places")


def test_telemetry_clips_hold_every_packet(tmp_path):
    clips = clips_of(write(tmp_path / "a.tlog", tlog()), tmp_path / "clips")
    rolls = [roll for clip in clips for roll in values(read_one(clip))["ATTITUDE/roll"]]
    assert rolls == [n / 4 for n in range(100)]


def assert_agrees(log, expected):
    """`expected` has each channel's samples as (nanoseconds or None, value)."""
    found = channels(log)
    assert len(expected.keys() & found.keys()) > 150
    for name in expected.keys() & found.keys():
        times, samples = zip(*expected[name], strict=True)
        order = np.argsort(times, kind="stable") if times[0] else slice(None)
        if isinstance(samples[0], str):
            assert listed(found[name]).tolist() == np.array(samples)[order].tolist(), name
        else:
            np.testing.assert_allclose(listed(found[name]), np.array(samples)[order], err_msg=name)
        if times[0]:
            np.testing.assert_allclose(found[name].times, np.array(times)[order], 0, 1000)


@pytest.mark.parametrize("name", ["ardusub_small.BIN", "logs_103.BIN"])
def test_real_onboard_logs_agree_with_pymavlink(data, name):
    path = data / "native" / "ardupilot_bin" / name
    reader, expected, count = DFReader.DFReader_binary(str(path)), defaultdict(list), 0
    for each in iter(reader.recv_msg, None):
        count += 1
        key, fields = each.fmt.instance_field, each.to_dict()
        topic = fields.pop("mavpackettype") + (f"[{fields[key]}]" if key else "")
        for field, value in (
            fields | {"Mode": reader.flightmode} if topic == "MODE" else fields
        ).items():
            expected[f"{topic}/{field}"].append((1000 * fields.get("TimeUS", 0), value))
    log = read_one(path)
    assert log.records == count
    assert used(log) <= expected.keys()
    assert_agrees(log, expected)


@pytest.mark.parametrize("name", ["ardusub_small.tlog", "2018-09-17_16-44-06.tlog"])
@pytest.mark.slow
def test_real_telemetry_agrees_with_pymavlink(data, name):
    path = data / "native" / "tlog" / name
    reader, expected, count = mavutil.mavlink_connection(str(path)), defaultdict(list), 0
    for each in iter(reader.recv_msg, None):
        count += each.get_type() != "BAD_DATA"
        if (each.get_srcSystem(), each.get_srcComponent()) == (1, 1):
            fields = each.to_dict()
            if (topic := fields.pop("mavpackettype")) == "HEARTBEAT":
                fields["flight_mode"] = reader.flightmode
            for field, value in fields.items():
                expected[f"{topic}/{field}"].append((each._timestamp * 1e9, value))
    reader.close()
    log = read_one(path)
    assert log.records == count
    assert used(log) - {"HEARTBEAT/armed"} <= expected.keys()
    assert_agrees(log, expected)
