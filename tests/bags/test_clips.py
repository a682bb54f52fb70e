import pytest
from mcap.reader import make_reader
from rosbags import rosbag1, rosbag2

from episodes._export.bag_clips import write_clips
from episodes._readers import ros
from episodes._readers.options import ReadOptions
from tests.bags import making
from tests.bags.making import START, TICK, counting, header, read, ticking, values, write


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
