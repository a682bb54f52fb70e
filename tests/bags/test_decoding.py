"""The bulk decoder against rosbags, and the encodings other than ROS's."""

import json
from unittest import mock

import numpy as np
import pytest
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory, timestamp_pb2
from hypothesis import given, settings
from hypothesis import strategies as st
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from episodes._readers.ros.containers.payloads import Payloads
from episodes._readers.ros.decoding import strings
from episodes._readers.ros.decoding.bulk import decode_in_bulk
from episodes._readers.ros.decoding.columns import Scope
from episodes._readers.ros.definitions.parsing import parse_msg
from episodes._readers.ros.definitions.schema import NUMBERS, resolve
from tests.bags import making
from tests.bags.making import START, read, reasons, ticking, ticks, values, write, write_mcap

SHAPES = ["", "", "[]", "[1]", "[3]"]


def random_types(random):
    """Each type may use those before it."""
    types = {}
    for name in ("A", "B", "C"):
        kinds = [*NUMBERS, "string", "string", *types, *types, *types]
        types[name] = [
            (random.choice(kinds), random.choice(SHAPES)) for _ in range(random.randint(1, 4))
        ]
    return types


def random_value(random, types, kind, shape=""):
    if shape:
        length = random.randint(0, 3) if shape == "[]" else int(shape[1])
        return [random_value(random, types, kind) for _ in range(length)]
    if kind in types:
        return {f"f{at}": random_value(random, types, *each) for at, each in enumerate(types[kind])}
    if kind == "string":
        return random.choice(["", "a", "b", "größe", "seven 7"])
    if kind[0] in "iu":
        return random.randint(np.iinfo(kind).min, np.iinfo(kind).max)
    return random.random() < 0.5 if kind == "bool" else random.randint(-999, 999) / 8


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, each in items for at, leaf in leaves(each, (*path, key)).items()}


@pytest.mark.parametrize("container", ["ros1", "db3"])
@settings(max_examples=40)
@given(random=st.randoms(use_true_random=True))
def test_bulk_decoding_undoes_rosbags_for_any_type(container, random):
    types = random_types(random)
    store, parsed = get_typestore(Stores.EMPTY), {}
    for name, fields in types.items():
        text = "".join(f"{kind}{shape} f{at}\n" for at, (kind, shape) in enumerate(fields))
        store.register(get_types_from_msg(text, f"t/msg/{name}"))
        parsed.update(parse_msg(text, f"t/{name}"))
    messages = [random_value(random, types, "C") for _ in range(6)]
    payloads = [making.payload(store, container, "t/msg/C", each) for each in messages]
    ignored = {("f0",)} if types["C"][0][1] and random.random() < 0.5 else set()

    schema = resolve("t/C", parsed.get, cdr=container != "ros1")
    ((indices, columns),) = decode_in_bulk(schema, Payloads.of(payloads), Scope(ignored))

    assert len(indices) == len(messages)
    found = [{} for _ in messages]
    for path, column in columns.values.items():
        for row, value in zip(column.rows, column.values.tolist(), strict=True):
            found[row][path] = column.categories[value] if column.categories else value
    expected = [leaves(each).items() for each in messages]
    assert found == [{at: v for at, v in each if at[:1] not in ignored} for each in expected]


def test_big_endian_messages_give_the_same_values(tmp_path):
    store, kind = making.store_with(), "trajectory_msgs/msg/JointTrajectory"
    fields = [
        {
            "header": making.header(START + index),
            "joint_names": ["a"],
            "points": [{"positions": [index], "time_from_start": {"sec": 1, "nanosec": 5 * 10**8}}],
        }
        for index in range(4)
    ]
    payloads = [
        bytes(store.serialize_cdr(making.build(store, kind, each), kind, little_endian=index % 2))
        for index, each in enumerate(fields)
    ]
    log = read(write(tmp_path, "db3", ticking("/t", kind, payloads)), clock="header")
    assert values(log)["/t/points[0].positions[a]"] == [0, 1, 2, 3]
    assert values(log)["/t/points[0].time_from_start"] == [1.5] * 4
    assert (log.channels[0].times - START).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("container", ["ros1", "db3"])
@pytest.mark.parametrize("element", ["uint8", "string", "geometry_msgs/Point", "std_msgs/Header"])
@pytest.mark.parametrize("length", [257, 2100])
def test_fields_after_a_long_array_are_read(tmp_path, container, element, length):
    store = making.store_with(container, (("t/msg/T", f"{element}[] many\nfloat64 after"),))
    messages = [{"many": [None] * size, "after": size} for size in (2, length, 0)]
    log = read(write(tmp_path, container, ticking("/t", "t/msg/T", messages), store))
    assert values(log) == {"/t/after": [2, length, 0]}
    assert "more than 256 elements" in reasons(log)["/t/many"]


def test_ros1_messages_in_mcap(tmp_path):
    channel = ("/x", "ros1", "t/T", "ros1msg", b"byte small\nduration wait")
    log = read(
        write_mcap(tmp_path / "a.mcap", {channel: [b"\xff" + b"\xfe\xff\xff\xff" + bytes(4)]})
    )
    assert values(log) == {"/x/small": [-1], "/x/wait": [-2.0]}


def test_json_with_missing_mixed_and_broken_values(tmp_path):
    messages = [
        {"a": {"b": 1, "on": True}, "mode": 1, "v": [1, 2], "id": 10**30},
        {"a": {"b": 2.5}, "mode": "dock", "v": [3, 4], "half\ud800": "\ud800"},
        {"a": None, "timestamp": {"sec": 5, "nsec": 0}, "image": "x" * 2000},
    ]
    payloads = [*(json.dumps(each).encode() for each in messages), b"{", b"[" * 10**5]
    log = read(write_mcap(tmp_path / "a.mcap", {("j", "json"): payloads, ("n", "json"): [b"7"]}))
    assert values(log) == {
        "/j/a.b": [1, 2.5],
        "/j/a.on": [True],
        "/j/mode": ["1", "dock"],
        "/j/v[0]": [1, 3],
        "/j/v[1]": [2, 4],
        "/j/id": [str(10**30)],
        "/j/half?": ["?"],
        "/n/data": [7],
    }
    assert ticks(log, "/j/half?") == [1]
    assert "bulk data" in reasons(log)["/j/image"]
    assert "2 of 5 messages left out" in log.notes[0]


def protobuf_state():
    """A message class, and its descriptors with the imported file last."""
    stamp = descriptor_pb2.FileDescriptorProto()
    timestamp_pb2.DESCRIPTOR.CopyToProto(stamp)
    file = descriptor_pb2.FileDescriptorProto(name="s.proto", package="t", syntax="proto3")
    file.dependency.append(stamp.name)
    modes = file.enum_type.add(name="Mode")
    for number, name in enumerate(["IDLE", "DOCK"]):
        modes.value.add(name=name, number=number)
    message = file.message_type.add(name="State")
    entry = message.nested_type.add(name="GainsEntry", options={"map_entry": True})
    entry.field.add(name="key", number=1, type="TYPE_STRING")
    entry.field.add(name="value", number=2, type="TYPE_DOUBLE")
    message.field.add(name="timestamp", number=1, type_name=".google.protobuf.Timestamp")
    message.field.add(name="speed", number=2, type="TYPE_DOUBLE")
    message.field.add(name="mode", number=3, type_name=".t.Mode")
    message.field.add(name="wheels", number=4, type="TYPE_INT32", label="LABEL_REPEATED")
    message.field.add(name="jpeg", number=5, type="TYPE_BYTES")
    message.field.add(
        name="gains", number=6, type_name=".t.State.GainsEntry", label="LABEL_REPEATED"
    )
    pool = descriptor_pool.DescriptorPool()
    pool.Add(stamp)
    pool.Add(file)
    descriptors = descriptor_pb2.FileDescriptorSet(file=[file, stamp]).SerializeToString()
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("t.State")), descriptors


def test_protobuf_with_zeros_enums_and_maps(tmp_path):
    state, descriptors = protobuf_state()
    messages = [
        state(timestamp={"seconds": 5}, speed=1.5, mode=1, wheels=[1], gains={"p": 2}, jpeg=b"x"),
        state(timestamp={"seconds": 6}, wheels=[0]),
    ]
    payloads = [*(each.SerializeToString() for each in messages), b"\xff"]
    channels = {("/s", "protobuf", "t.State", "protobuf", descriptors): payloads}
    log = read(write_mcap(tmp_path / "a.mcap", channels), clock="header")
    assert values(log) == {
        "/s/speed": [1.5, 0],
        "/s/mode": ["DOCK", "IDLE"],
        "/s/wheels[0]": [1, 0],
        "/s/gains[p].value": [2],
    }
    assert log.channels[0].times.tolist() == [5 * 10**9, 6 * 10**9]
    assert reasons(log) == {"/s/jpeg": "bulk data: raw bytes"}


def test_topics_that_cannot_be_decoded_are_named_and_the_rest_is_read(tmp_path):
    channels = {
        ("/fine", "json"): [b"1"],
        ("/flat", "flatbuffer", "t.T", "flatbuffer", b"?"): [b"?"],
        ("/proto", "protobuf", "t.T", "protobuf", b"?"): [b"?"],
        ("/wide", "cdr", "t/msg/T", "ros2msg", b"wstring text"): [b"?"],
    }
    log = read(write_mcap(tmp_path / "a.mcap", channels))
    assert (values(log), log.records) == ({"/fine/data": [1]}, 4)
    assert reasons(log) == {
        "/flat": "messages encoded as 'flatbuffer' are not supported",
        "/proto": "the log has no usable descriptor of t.T",
        "/wide": "it has a wstring field, which is not supported",
    }
    assert log.notes == ("3 topics could not be decoded (/flat, /proto, /wide)",)


@pytest.mark.parametrize("mixer", [strings._MIXER, np.uint64(0)], ids=["hashed", "all collide"])
@given(
    st.lists(st.binary(max_size=30) | st.text("ab\0ß").map(str.encode), min_size=1), st.booleans()
)
def test_distinct_strings_spell_each_string(mixer, items, many):
    items = items * 2 + [b"%d" % number for number in range(300 * many)]
    packed = Payloads.of([*items, b"8 spare bytes"])
    with mock.patch.object(strings, "_MIXER", mixer):
        codes, texts = strings.distinct_strings(
            packed.buffer, packed.starts[:-1], packed.sizes[:-1]
        )
    assert [texts[code] for code in codes] == [item.decode(errors="replace") for item in items]
    assert not mixer or len(texts) == len(set(items))
