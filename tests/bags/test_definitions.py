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
    assert max(map(len, types.values())) <= library._MAX_VERSIONS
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
    text = "string MARK='mark'\nint32 mark_field\nstring[] mark_list"
    too_long_for_bulk = CDR + struct.pack("<iI", 5, 3000) + struct.pack("<II", 1, 0) * 3000
    log = read_defined(tmp_path, text, too_long_for_bulk, kind='mark"""/msg/Mark')
    assert values(log) == {"/t/mark_field": [5]}
    assert registered
    assert "mark" not in "".join(registered).lower()


@pytest.mark.parametrize("line", ["float32 b", "float32 b # in metres", "float32 b\r\n\r\n"])
def test_a_definition_need_not_end_in_a_newline(tmp_path, line):
    text = f"U u\n{line}{RULE}\nMSG: t/U\nfloat32 a"
    log = read_defined(tmp_path, text, CDR + struct.pack("<2f", 1, 2))
    assert values(log) == {"/t/u.a": [1], "/t/b": [2]}


@pytest.mark.parametrize("embedded", [True, False])
def test_in_ros2_a_bare_header_is_the_packages_own_if_it_has_one(tmp_path, embedded):
    own, payload = (
        "uint32 device\nuint32 mode\nstring source",
        struct.pack("<3I4s", 7, 1, 4, b"can"),
    )
    text = f"Header header\n{RULE}\nMSG: t/Header\n{own}" if embedded else "Header header"
    assert values(read_defined(tmp_path, "Header header", CDR + payload)) == {
        "/t/header.frame_id": ["can"]
    }
    (tmp_path / "Header.msg").write_text(own)
    log = read_defined(tmp_path, text, CDR + payload, definitions=() if embedded else (tmp_path,))
    assert values(log) == {
        "/t/header.device": [7],
        "/t/header.mode": [1],
        "/t/header.source": ["can"],
    }


def test_a_message_an_action_and_a_service_may_share_a_name(tmp_path):
    files = {"action": "Grip g\n---\n---\nfloat32 left", "msg": "float32 gap", "srv": "Grip g\n---"}
    for kind, text in files.items():
        (tmp_path / "arm" / kind).mkdir(parents=True)
        (tmp_path / "arm" / kind / f"Grip.{kind}").write_text(text)
    number = struct.pack("<f", 3)
    records = ticking("/m", "arm/msg/Grip", [CDR + number])
    records += ticking("/a", "arm/action/Grip_FeedbackMessage", [CDR + bytes(16) + number])
    log = read(write_old_db3(tmp_path / "a.db3", records), definitions=(tmp_path,))
    assert values(log) == {"/m/gap": [3], "/a/feedback.left": [3]}


@pytest.mark.parametrize("since_foxy", [[], [9, 0]])
def test_navigation_feedback_of_different_releases(tmp_path, since_foxy):
    pose = struct.pack("<2iI4s7d", 5, 0, 4, b"map", 0.5, 0, 0, 0, 0, 0, 1)
    rest = struct.pack(f"<{2 + len(since_foxy)}ih2xf", 2, 0, *since_foxy, 1, 4)
    kind = "nav2_msgs/action/NavigateToPose_FeedbackMessage"
    records = ticking("/t", kind, [CDR + bytes(16) + pose + rest])
    found = values(read(write_old_db3(tmp_path / "a.db3", records)))
    assert found["/t/feedback.distance_remaining"] == [4]
    assert found["/t/feedback.navigation_time"] == [2]
    assert found["/t/feedback.current_pose.pose.position.x"] == [0.5]
