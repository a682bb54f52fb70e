import json

import pytest

from episodes._errors import InputError
from episodes._readers import limits
from episodes._readers.ros.channels import gathering, topic
from tests.bags import making
from tests.bags.making import counting, read, reasons, ticking, ticks, values, write

JOINTS, ARRAY = "sensor_msgs/msg/JointState", "std_msgs/msg/Float64MultiArray"


@pytest.fixture(params=[("ros1", 2**24), ("db3", 2**24), ("mcap", 0)], ids=str)
def recorded(request, tmp_path, monkeypatch):
    """Reads messages back, in one batch or one at a time: that must make no difference."""
    container, batch = request.param
    monkeypatch.setattr(gathering, "BATCH_BYTES", batch)

    def record(kind, messages, definition=None, **options):
        store = making.store_with(container, ((kind, definition),) if definition else ())
        return read(write(tmp_path, container, ticking("/t", kind, messages), store), **options)

    return record


def test_joints_go_by_name_in_every_message(recorded):
    log = recorded(
        JOINTS,
        [
            {"name": ["a", "b"], "position": [1, 10], "velocity": [5, 50]},
            {"name": ["b", "a"], "position": [20, 2]},
            {"name": ["grip"], "position": [7]},
            {"name": ["a", "b"], "position": [3, 30]},
        ],
        exclude=("*frame_id",),
    )
    assert values(log) == {
        "/t/position[a]": [1, 2, 3],
        "/t/position[b]": [10, 20, 30],
        "/t/position[grip]": [7],
        "/t/velocity[a]": [5],
        "/t/velocity[b]": [50],
    }
    assert (ticks(log, "/t/position[b]"), ticks(log, "/t/position[grip]")) == ([0, 1, 3], [2])


@pytest.mark.parametrize("names", [[], ["a"], ["", ""], ["a", "a"]])
def test_joints_without_usable_names_go_by_position(recorded, names):
    found = values(recorded(JOINTS, [{"name": names, "position": [1, 2]}]))
    assert (found["/t/position[0]"], found["/t/position[1]"]) == ([1], [2])


def test_transforms_go_by_frame_pair(recorded):
    def link(parent, child, x):
        moved = {"translation": {"x": x}}
        return {"header": {"frame_id": parent}, "child_frame_id": child, "transform": moved}

    messages = [
        [link("map", "odom", 1), link("odom", "base", 10)],
        [link("/odom", "/base", 20)],
        [link("hand", "base", 5), link("map", "odom", 2)],
    ]
    log = recorded("tf2_msgs/msg/TFMessage", [{"transforms": each} for each in messages])
    assert {name: each for name, each in values(log).items() if "translation.x" in name} == {
        "/t/transforms[map->odom].transform.translation.x": [1, 2],
        "/t/transforms[odom->base].transform.translation.x": [10, 20],
        "/t/transforms[hand->base].transform.translation.x": [5],
    }
    assert len(log.channels) == 3 * 7


def test_diagnostics_go_by_status_and_key_with_numbers_as_numbers(recorded):
    def motor(level, heat, mode):
        pairs = [{"key": "heat", "value": heat}, {"key": "mode", "value": mode}]
        return {"name": "motor", "level": level, "values": pairs[:: 1 - 2 * level]}

    messages = [[motor(0, "20.5 C", "1")], [{"name": "gps", "level": 2}, motor(1, "90 C", "off")]]
    found = values(
        recorded("diagnostic_msgs/msg/DiagnosticArray", [{"status": m} for m in messages])
    )
    assert (found["/t/status[motor].level"], found["/t/status[gps].level"]) == ([0, 1], [2])
    assert found["/t/status[motor].values[heat].value"] == [20.5, 90]
    assert found["/t/status[motor].values[mode].value"] == ["1", "off"]


def test_a_short_array_expands_and_a_varying_length_is_a_channel(recorded):
    log = recorded(ARRAY, [{"data": [1, 2]}, {"data": []}, {"data": [3]}], include=("/t/data",))
    assert values(log) == {"/t/data[0]": [1, 3], "/t/data[1]": [2], "/t/data.length": [2, 0, 1]}


def test_of_a_long_list_of_unnamed_things_only_the_length_is_kept(recorded):
    messages = [{"poses": [{}] * count} for count in (3, 12, 0)]
    log = recorded("geometry_msgs/msg/PoseArray", messages, exclude=("/t/header",))
    assert values(log) == {"/t/poses.length": [3, 12, 0]}
    assert "84 unnamed values" in reasons(log)["/t/poses"]


def test_an_array_that_is_too_long_once_is_left_out_throughout(recorded):
    log = recorded(ARRAY, [{"data": [1]}, {"data": [0] * 300}, {"data": [2]}])
    assert not [name for name in values(log) if name.startswith("/t/data")]
    assert "bulk data" in reasons(log)["/t/data"]


def test_sensors_that_take_turns_on_a_topic_are_told_apart(tmp_path):
    messages = [{"header": {"frame_id": "ab"[i % 2]}, "temperature": i} for i in range(8)]
    log = read(write(tmp_path, "db3", ticking("/t", "sensor_msgs/msg/Temperature", messages)))
    assert values(log)["/t/temperature[a]"] == [0, 2, 4, 6]
    assert ticks(log, "/t/temperature[b]") == [1, 3, 5, 7]


def test_a_frame_that_changes_now_and_then_is_a_channel(tmp_path):
    messages = [{"header": {"frame_id": frame}} for frame in "aaaabbbbaaaa"]
    log = read(write(tmp_path, "db3", ticking("/t", "sensor_msgs/msg/Temperature", messages)))
    assert values(log)["/t/header.frame_id"] == list("aaaabbbbaaaa")


def test_a_topic_with_and_without_its_slash_is_one(tmp_path):
    records = [(("x", "/x")[index % 2], *rest) for index, (_, *rest) in enumerate(counting(4))]
    log = read(write(tmp_path, "ros1", records), include=("x",))
    assert (values(log), len(log.topics)) == ({"/x/data": [0, 1, 2, 3]}, 1)


@pytest.mark.parametrize("container", making.CONTAINERS)
def test_bulk_and_unwanted_topics_are_counted_but_never_decoded(tmp_path, container, monkeypatch):
    decoded, decoder_for = [], topic.decoder_for

    def watched(connection, *rest):
        decoded.append(connection.topic)
        return decoder_for(connection, *rest)

    monkeypatch.setattr(topic, "decoder_for", watched)
    records = [
        *counting(2),
        *ticking("/camera", "sensor_msgs/msg/Image", [{}] * 3),
        *ticking("/other", making.STRING, [{}]),
    ]
    log = read(write(tmp_path, container, records), exclude=("/other",))
    assert (decoded, log.records) == (["/x"], 6)
    assert [(each.name, each.records) for each in log.topics] == [
        ("/camera", 3),
        ("/other", 1),
        ("/x", 2),
    ]
    assert reasons(log)["/camera"].startswith("bulk data: images")


def test_console_messages_are_read_only_when_named(tmp_path):
    path = write(tmp_path, "db3", ticking("/rosout", "rcl_interfaces/msg/Log", [{"msg": "hi"}]))
    assert not read(path, include=("/ros*",)).channels
    assert values(read(path, keep=("/rosout/msg",)))["/rosout/msg"] == ["hi"]


def test_channels_sampled_together_share_their_times(recorded):
    log = recorded("sensor_msgs/msg/Imu", [{}] * 3)
    assert len(log.channels) == 38
    assert len({id(channel.times) for channel in log.channels}) == 1


def test_too_many_channels_are_refused(recorded, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CHANNELS", 10)
    with pytest.raises(InputError, match="more than 10 channels"):
        recorded("sensor_msgs/msg/Imu", [{}])


def test_names_that_never_recur_cost_their_field_and_not_the_log(tmp_path):
    payloads = [
        json.dumps({"x": 1, "tracks": [{"name": f"{i}.{j}", "v": 0} for j in range(100)]}).encode()
        for i in range(83)
    ]
    log = read(making.write_mcap(tmp_path / "a.mcap", {("/t", "json"): payloads}))
    assert list(values(log)) == ["/t/x"]
    assert reasons(log) == {"/t/tracks": "has more than 8,192 channels"}
