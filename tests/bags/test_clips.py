import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from mcap.reader import make_reader
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader

from episodes._export.bag_clips import write_clips
from episodes._readers import ros
from episodes._readers.options import ReadOptions
from tests.bags import making
from tests.bags.making import FLOAT, START, TICK, counting, header, read, ticking, values, write


def stored(path):
    """Every message, by the format's own library."""
    with (rosbag1 if path.suffix == ".bag" else rosbag2).Reader(path) as reader:
        return sorted(
            (time, each.topic, each.msgtype, each.msgdef.data, bytes(data))
            for each, time, data in reader.messages()
        )


def cut(path, spans, start=START, **options):
    folder = path.parent / "clips"
    clips = [(start + a * TICK, start + b * TICK, folder / f"{a}.go") for a, b in spans]
    paths = write_clips(ros.recognise(path), ReadOptions(**options), clips)
    assert sorted(folder.iterdir()) == sorted(paths)
    return paths


@pytest.mark.parametrize(
    ("container", "compression", "suffix"),
    [
        ("ros1", "lz4", ".bag"),
        ("db3", None, ".db3"),
        ("db3", "message", ".db3"),
        ("mcap", "file", ".mcap"),
    ],
)
def test_clips_hold_their_messages_unchanged(tmp_path, container, compression, suffix):
    images = ticking("/camera", "sensor_msgs/msg/Image", [{"data": [i] * 300} for i in range(10)])
    path = write(tmp_path, container, [*counting(10), *images], compression=compression)
    spans = [(6, 10), (0, 3), (2, 6), (20, 30)]
    clips = cut(path, spans, exclude=("/camera",))
    for clip, (first, stop) in zip(clips, spans, strict=True):
        assert clip.name == f"{first}.go{suffix}"
        assert stored(clip) == stored(path)[2 * first : 2 * stop]


def test_mcap_clips_keep_any_encoding_and_the_publish_times(tmp_path):
    def stored_mcap(path):
        with path.open("rb") as file:
            return [
                (
                    schema and schema.data,
                    channel.topic,
                    m.log_time,
                    m.publish_time,
                    m.sequence,
                    m.data,
                )
                for schema, channel, m in make_reader(file).iter_messages()
            ]

    channels = {("j", "json"): [b"1"] * 4, ("f", "flatbuffer", "T", "flatbuffer", b"?"): [b"?"] * 4}
    path = making.write_mcap(tmp_path / "a.mcap", channels)
    (clip,) = cut(path, [(1, 3)])
    assert stored_mcap(clip) == stored_mcap(path)[2:6]


def test_a_clip_of_a_bag_without_definitions(tmp_path):
    path = making.write_old_db3(tmp_path / "a.db3", counting(5))
    (clip,) = cut(path, [(1, 3)])
    assert stored(clip) == stored(path)[1:3]


def test_clips_on_the_header_clock_take_unstamped_messages_along(tmp_path):
    messages = [{"header": header((index + 1) * TICK), "temperature": index} for index in range(6)]
    records = [*ticking("/a", "sensor_msgs/msg/Temperature", messages), *counting(6)]
    (clip,) = cut(write(tmp_path, "ros1", records), [(3, 5)], start=0, clock="header")
    found = values(read(clip))
    assert found["/a/temperature"] == found["/x/data"] == [2, 3]


def test_clips_follow_a_clock_that_restarts(tmp_path):
    path = write(tmp_path, "db3", [*counting(20), *counting(20, first=20)])
    (clip,) = cut(path, [(22, 25)])
    assert values(read(clip)) == {"/x/data": [22, 23, 24]}


def links(*children):
    return {"transforms": [{"child_frame_id": child} for child in children]}


@pytest.mark.parametrize("container", making.CONTAINERS)
def test_each_clip_begins_with_the_static_transforms_in_force(tmp_path, container):
    sent = [(0, links("laser", "imu")), (1, links("camera")), (2, links("camera", "gps"))]
    static = [("/tf_static", making.TF, START + tick * TICK, each) for tick, each in sent]
    path = write(tmp_path, container, [*static, *counting(60)])
    first, later = cut(path, [(0, 20), (40, 60)])
    assert stored(first) == stored(path)[:23]
    carried = [each for each in stored(later) if each[1] == "/tf_static"]
    originals = [each for each in stored(path) if each[1] == "/tf_static"]
    assert {each[1:] for each in carried} == {originals[0][1:], originals[2][1:]}
    assert [each[0] for each in carried] == [START + 40 * TICK] * 2
    assert values(read(later))["/x/data"] == list(range(40, 60))


@pytest.mark.parametrize(
    ("details", "expected"),
    [
        ({"offered_qos_profiles": "- depth: 1\n  durability: 1\n"}, [1]),
        ({"offered_qos_profiles": "- durability: transient_local"}, [1]),
        ({"latching": "1"}, [1]),
        ({"offered_qos_profiles": "- durability: 2"}, None),
        ({"latching": "0"}, None),
    ],
)
def test_a_latched_topic_is_carried_unless_it_streams(tmp_path, details, expected):
    channels = {("slow", "json"): [b"0", b"1"], ("fast", "json"): [b"%d" % i for i in range(40)]}
    path = making.write_mcap(tmp_path / "a.mcap", channels, details=details)
    found = values(read(*cut(path, [(30, 33)])))
    assert found.get("/slow/data") == expected
    assert found["/fast/data"] == [30, 31, 32]


def test_each_ros1_publisher_latches_its_own_message(tmp_path):
    store = making.store_with("ros1")
    with rosbag1.Writer(tmp_path / "a.bag") as writer:
        for number, node in enumerate(["/a", "/b"]):
            each = writer.add_connection("/m", FLOAT, typestore=store, callerid=node, latching=1)
            for tick in (0, 1):
                data = making.payload(store, "ros1", FLOAT, {"data": 10 * number + tick})
                writer.write(each, START + tick * TICK, data)
    (clip,) = cut(tmp_path / "a.bag", [(30, 40)])
    assert values(read(clip)) == {"/m/data": [1, 11]}
    with rosbag1.Reader(clip) as reader:
        assert [each.ext.latching for each in reader.connections] == [1, 1]


def test_a_clip_defines_a_service_under_the_name_that_its_source_does(tmp_path, data):
    source = shutil.copy(data / "cases/reading/service_clip_db3/with_signal.db3", tmp_path)
    (clip,) = cut(Path(source), [(0, 2**35)], start=0)
    with AnyReader([clip]) as reader:
        assert "test_msgs/srv/BasicTypes_Event" in {each.msgtype for each in reader.connections}
    with closing(sqlite3.connect(clip)) as database:
        names = database.execute("SELECT topic_type FROM message_definitions").fetchall()
    assert ("test_msgs/srv/BasicTypes",) in names
