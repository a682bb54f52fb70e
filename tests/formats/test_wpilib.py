import struct

import numpy as np
import pytest

from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.formats.helpers import channels, listed, read_clips, used
from tests.readers.helpers import read_one, reasons, seconds, values, write

POSE_SCHEMAS = {
    "Pose2d": "Translation2d translation;Rotation2d rotation",
    "Translation2d": "double x;double y",
    "Rotation2d": "double value",
}


def text(string):
    return struct.pack("<I", len(string.encode())) + string.encode()


def record(entry, microseconds, payload):
    return struct.pack("<BHHI", 0x35, entry, len(payload), microseconds) + payload


def wpilog(entries, schemas=None):
    """`entries` has the payloads of each (name, type), which are 20 ms apart from 1 s on."""
    defined = {
        (f"/.schema/struct:{name}", "structschema"): [schema.encode()]
        for name, schema in (schemas or {}).items()
    }
    content, timed = b"WPILOG\0\1\0\0\0\0", []
    for number, ((name, kind), payloads) in enumerate((entries | defined).items(), 1):
        content += record(0, 1, struct.pack("<BI", 0, number) + text(name) + text(kind) + text(""))
        timed += [(10**6 + 20_000 * n, number, payload) for n, payload in enumerate(payloads)]
    return content + b"".join(record(number, time, data) for time, number, data in sorted(timed))


def doubles(rows):
    return [np.asarray(row, "<f8").tobytes() for row in rows]


def test_every_type_of_entry(tmp_path):
    entries = {
        ("flag", "boolean"): [b"\1", b"\0"],
        ("count", "int64"): [struct.pack("<q", n) for n in (-5, 7)],
        ("volts", "float"): [struct.pack("<f", n) for n in (1.5, 2.5)],
        ("state", "string"): [b"idle", "größer".encode()],
        ("axes", "double[]"): doubles([[1], [2, 3]]),
        ("commands", "string[]"): [b"\2\0\0\0" + text("a") + text("b"), b"\0\0\0\0"],
        ("blob", "raw"): [b"123"],
    }
    log = read_one(write(tmp_path / "no extension", wpilog(entries)))
    assert values(log) == {
        "flag": [True, False],
        "count": [-5, 7],
        "volts": [1.5, 2.5],
        "state": ["idle", "größer"],
        "axes[0]": [1, 2],
        "axes[1]": [None, 3],
        "commands": ["a, b", "none"],
    }
    assert (log.format, log.records, seconds(log)) == ("wpilog", 13, [1, 1.02])
    assert reasons(log) == {"blob": "values of type raw"}


def test_structs_with_bit_fields_enums_text_and_arrays(tmp_path):
    schemas = {
        "Arm": "enum {up=1, down=2} int8 way; int16 a:4; bool b:1; uint16 c:11; int8 d:7;"
        "char tag[3]; Wheel wheels[2]",
        "Wheel": "float speed",
    }
    payload = struct.pack("<bHB3sff", 2, 0b1101 | 1 << 4 | 1000 << 5, 5, b"ab", 0.5, 1.5)
    entries = {
        ("arm", "struct:Arm"): [payload],
        ("all", "struct:Wheel[]"): [payload[-8:]],
        ("lost", "struct:Unknown"): [payload],
    }
    log = read_one(write(tmp_path / "a.wpilog", wpilog(entries, schemas)))
    assert values(log) == {
        "arm/way": [2],
        "arm/a": [-3],
        "arm/b": [True],
        "arm/c": [1000],
        "arm/d": [5],
        "arm/tag": ["ab"],
        "arm/wheels[0].speed": [0.5],
        "arm/wheels[1].speed": [1.5],
        "all[0].speed": [0.5],
        "all[1].speed": [1.5],
    }
    assert channels(log)["arm/way"].meaning.states == ((1, "up"), (2, "down"))
    assert reasons(log)["lost"] == "the log has no schema for the struct Unknown"


@pytest.fixture
def drive():
    """North at 2 m/s for 4 s."""
    poses = doubles([[0, 0.04 * n, np.pi / 2] for n in range(200)])
    entries = {
        ("/Drive/Pose", "struct:Pose2d"): poses,
        ("gear", "string"): [b"high"],
        ("messages", "string"): [b"hello"],
    }
    return wpilog(entries, POSE_SCHEMAS)


def test_a_pose_informs_through_its_speed(tmp_path, drive):
    log = read_one(write(tmp_path / "a.wpilog", drive))
    assert "messages" not in used(log)
    speed = channels(build_timeline(log, TimelineOptions()))["/Drive/Pose/forward_speed"]
    assert np.nanmedian(speed.values) == pytest.approx(2)


@pytest.mark.parametrize(
    ("harm", "note", "poses"),
    [
        (lambda b: b[:-5], "cut off or damaged in its last 28 bytes", 199),
        (lambda b: b + bytes(500), "cut off or damaged in its last 500 bytes", 200),
        (lambda b: b[:-330] + b"\xff" * 66 + b[-264:], "damaged in 1 place, 66 bytes", 198),
    ],
)
def test_records_around_damage_are_kept(tmp_path, drive, harm, note, poses):
    log = read_one(write(tmp_path / "a.wpilog", harm(drive)))
    north = channels(log)["/Drive/Pose/translation.y"]
    assert log.notes[0].startswith(note)
    assert len(north.values) == poses
    np.testing.assert_allclose(north.values, 2 * (north.times / 1e9 - 1), atol=1e-9)


def test_clips_share_out_the_records_and_begin_with_the_values_in_force(tmp_path, drive):
    clips = read_clips(write(tmp_path / "a.wpilog", drive), tmp_path / "clips")
    assert [values(clip)["gear"] for clip in clips] == [["high"]] * 3
    assert [seconds(clip, "gear") for clip in clips] == [[1], [2.2], [3.8]]
    north = [values(clip)["/Drive/Pose/translation.y"] for clip in clips]
    assert north[0] + north[1][1:] + north[2][1:] == [0.04 * n for n in range(200)]


def test_real_logs_agree_with_wpilibs_own_reader(data):
    wpilib = pytest.importorskip(
        "wpiutil.log", reason="needs robotpy-wpiutil, which has wheels for few platforms"
    )
    getters = {"boolean": "Boolean", "int64": "Integer", "float": "Float", "double": "Double"}
    for path in sorted((data / "native" / "wpilog").iterdir()):
        entries, expected, count = {}, {}, 0
        for each in wpilib.DataLogReader(str(path)):
            if each.isStart():
                start = each.getStartData()
                entries[start.entry] = start.name, start.type.replace("int[]", "int64[]")
            elif not each.isControl():
                count += 1
                name, kind = entries[each.getEntry()]
                getter = (getters | {"string": "String"}).get(kind.removesuffix("[]"))
                if kind.removesuffix("[]") in getters and kind.endswith("[]"):
                    first = getattr(each, f"get{getter}Array")()[:1]
                    sample = f"{name}[0]", first[0] if first else np.nan
                elif getter and not kind.endswith("[]"):
                    sample = name, getattr(each, f"get{getter}")()
                else:
                    continue
                expected.setdefault(sample[0], []).append((each.getTimestamp(), sample[1]))
        log = read_one(path)
        found = channels(log)
        assert log.records == count
        assert len(expected.keys() & found.keys()) > 0.9 * len(expected) > 20
        for name in expected.keys() & found.keys():
            times, samples = zip(*sorted(expected[name], key=lambda pair: pair[0]), strict=True)
            np.testing.assert_array_equal(listed(found[name]), samples, name)
            stamped = np.array(times) > 0
            assert (found[name].times[stamped] == 1000 * np.array(times)[stamped]).all()
