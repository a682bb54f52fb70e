import struct

import pytest
from rosbags.typesys import Stores
from rosbags.typesys.store import Typestore

from episodes._errors import InputError
from episodes._readers.ros.definitions import library
from episodes._readers.ros.definitions.parsing import parse_msg
from episodes._readers.ros.definitions.schema import SEQUENCE, Field, resolve
from tests.bags import making
from tests.bags.making import read, reasons, ticking, values, write_mcap, write_old_db3

CDR = b"\0\1\0\0"
RULE = "=" * 80


def read_defined(tmp_path, text, payload, kind="t/msg/T", encoding="ros2msg", **options):
    channel = ("/t", "cdr", kind, encoding, text.encode())
    return read(write_mcap(tmp_path / "a.mcap", {channel: [payload]}), **options)


def test_constants_defaults_bounds_and_comments_do_not_matter():
    text = (
        "# note\r\nstring lower_case = a # b = c\r\nuint8 X=1\r\n\tstring<=5[<=2] names ['=']\r\n"
        "Header header\r\nOther[3]  class  # trailing\r\nfloat64 x 1.5"
    )
    assert dict(parse_msg(text, "My_Pkg/msg/T"))["My_Pkg/T"] == (
        Field("names", "string", SEQUENCE),
        Field("header", "std_msgs/Header"),
        Field("class", "My_Pkg/Other", 3),
        Field("x", "float64"),
    )


@pytest.mark.parametrize("release", [Stores.ROS2_HUMBLE, Stores.ROS2_JAZZY])
def test_the_version_of_a_standard_type_is_told_from_its_messages(tmp_path, release):
    records = ticking("/r", "sensor_msgs/msg/Range", [{"range": 2.5}])
    store = making.store_with(release=release)
    found = values(read(write_old_db3(tmp_path / "a.db3", records, store)))
    assert found["/r/range"] == [2.5]
    assert ("/r/variance" in found) == (release == Stores.ROS2_JAZZY)


@pytest.mark.parametrize("points", ["desired actual error", "reference feedback error output"])
def test_controller_states_of_different_releases(tmp_path, points):
    kind = "control_msgs/msg/JointTrajectoryControllerState"
    text = "std_msgs/Header header\nstring[] joint_names\n"
    text += "".join(f"trajectory_msgs/JointTrajectoryPoint {name}\n" for name in points.split())
    text += "string[] multi_dof_joint_names\n"
    text += "".join(f"trajectory_msgs/MultiDOFJointTrajectoryPoint m_{n}\n" for n in points.split())
    first = points.split()[0]
    records = ticking("/c", kind, [{"joint_names": ["elbow"], first: {"positions": [0.5]}}])
    store = making.store_with(definitions=((kind, text),))
    found = values(read(write_old_db3(tmp_path / "a.db3", records, store)))
    assert found[f"/c/{first}.positions[elbow]"] == [0.5]


def test_every_built_in_type_is_complete_and_within_reach():
    types = library._common_types(True)
    assert max(map(len, types.values())) <= library._MOST_VERSIONS
    for name in types.keys() - {"builtin_interfaces/Time", "builtin_interfaces/Duration"}:
        assert name in resolve(name, lambda each: types[each][0], cdr=True).types


@pytest.mark.parametrize("place", ["arm/msg", "."])
def test_a_folder_of_msg_files_supplies_what_the_bag_lacks(tmp_path, place):
    records = ticking("/g", "arm/msg/Grip", [CDR + struct.pack("<4d", 1, 2, 3, 4)])
    path = write_old_db3(tmp_path / "a.db3", records)
    assert "no definition of arm/Grip; give its .msg file" in reasons(read(path))["/g"]
    folder = tmp_path / "src" / place
    folder.mkdir(parents=True)
    (folder / "Grip.msg").write_text("Finger finger\ngeometry_msgs/Point at", encoding="utf-8-sig")
    (folder / "Finger.msg").write_text("float64 gap  # in µm", encoding="cp1252")
    (folder / "Point.msg").write_text("int8 unrelated")
    log = read(path, definitions=(tmp_path / "src",))
    assert values(log) == {"/g/finger.gap": [1], "/g/at.x": [2], "/g/at.y": [3], "/g/at.z": [4]}


def test_a_folder_overrides_a_definition_that_does_not_fit(tmp_path):
    payload = CDR + struct.pack("<d", 7)
    assert "do not fit" in reasons(read_defined(tmp_path, "int8 x", payload))["/t"]
    (tmp_path / "T.msg").write_text("float64 x")
    log = read_defined(tmp_path, "int8 x", payload, definitions=(tmp_path,))
    assert values(log) == {"/t/x": [7]}


def test_a_missing_folder_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no such folder"):
        read_defined(tmp_path, "int8 x", CDR + b"\1", definitions=(tmp_path / "absent",))


def test_idl(tmp_path):
    text = (
        f'{RULE}\nIDL: t/msg/T\n#include "t/msg/U.idl"\n'
        "module t { module msg { struct T { t::msg::U u; sequence<octet> b; }; }; };\n"
        f"{RULE}\nIDL: t/msg/U\nmodule t {{ module msg {{ struct U {{ double x[1]; }}; }}; }};\n"
    )
    log = read_defined(tmp_path, text, CDR + struct.pack("<dIB", 2, 1, 200), encoding="ros2idl")
    assert values(log) == {"/t/u.x[0]": [2], "/t/b[0]": [200]}


def test_an_actions_feedback(tmp_path):
    text, payload = "int32 goal\n---\n---\nfloat32 left", CDR + bytes(16) + struct.pack("<f", 3)
    log = read_defined(tmp_path, text, payload, "t/action/Go_FeedbackMessage")
    assert values(log) == {"/t/feedback.left": [3]}


DOUBLING = "".join(f"T{n + 1} a\nT{n + 1} b\n{RULE}\nMSG: t/T{n + 1}\n" for n in range(25))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T[] children", "nested more than 32 levels"),
        (DOUBLING + "int8 x", "more than 50,000 fields"),
        ("string[4000000000] x", "more than 50,000 fields"),
        ("float64[4000000000] x", "do not fit"),
        ("int8 x;import os", "invalid line"),
        ("int8 x\nint8 x", "invalid line"),
        ("#" * 2**21, "longer than"),
    ],
    ids=lambda value: value[:20],
)
def test_impossible_definitions_are_refused(tmp_path, text, cause):
    assert cause in reasons(read_defined(tmp_path, text, CDR + bytes(4)))["/t"]


def test_no_text_from_a_log_reaches_the_code_that_rosbags_generates(tmp_path, monkeypatch):
    registered, register = [], Typestore.register

    def watched(store, types):
        registered.append(repr(types))
        register(store, types)

    monkeypatch.setattr(Typestore, "register", watched)
    text = "string MARK='mark'\nint32 mark_field"
    log = read_defined(tmp_path, text, bytes(7) + b"\5", kind='mark"""/msg/Mark')
    assert values(log) == {"/t/mark_field": [5]}
    assert registered
    assert "mark" not in "".join(registered).lower()
