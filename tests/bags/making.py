"""Small bags, written with each format's own library."""

import sqlite3
from contextlib import closing
from functools import cache

import numpy as np
from mcap.writer import CompressionType
from mcap.writer import Writer as McapWriter
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from episodes._readers import ros
from episodes._readers.options import ReadOptions

START = 1_700_000_000 * 10**9
TICK = 10**8
CONTAINERS = ("ros1", "db3", "mcap")
FLOAT, STRING = "std_msgs/msg/Float64", "std_msgs/msg/String"
TF = "tf2_msgs/msg/TFMessage"


@cache
def store_with(container="db3", definitions=(), release=Stores.ROS2_JAZZY):
    """`definitions` are pairs of a type's name and text."""
    store = get_typestore(Stores.ROS1_NOETIC if container == "ros1" else release)
    tf = (TF, "geometry_msgs/TransformStamped[] transforms")
    for name, text in (tf, *definitions):
        store.register(get_types_from_msg(text, name))
    return store


def build(store, kind, fields):
    """A message from nested dicts; what is not given is zero or empty."""

    def value(node, detail, given):
        if node == Nodetype.NAME:
            return build(store, detail, given or {})
        if node == Nodetype.BASE:
            return given if given is not None else "" if detail[0] == "string" else 0
        element, length = detail
        given = [None] * length * (node == Nodetype.ARRAY) if given is None else given
        items = [value(*element, each) for each in given]
        if element[0] == Nodetype.NAME or element[1][0] == "string":
            return items
        return np.array(items, {"byte": "uint8", "char": "uint8"}.get(element[1][0], element[1][0]))

    described = store.fielddefs[kind][1]
    return store.types[kind](*(value(*node, fields.get(name)) for name, node in described))


def payload(store, container, kind, fields):
    if isinstance(fields, bytes):
        return fields
    serialise = store.serialize_ros1 if container == "ros1" else store.serialize_cdr
    return bytes(serialise(build(store, kind, fields), kind))


def ticking(topic, kind, messages, start=START):
    """Records of (topic, type, time, fields or bytes), ten a second."""
    return [(topic, kind, start + index * TICK, each) for index, each in enumerate(messages)]


def counting(count, start=START, first=0):
    return ticking("/x", FLOAT, [{"data": first + index} for index in range(count)], start)


def header(time, frame=""):
    return {"stamp": {"sec": time // 10**9, "nanosec": time % 10**9}, "frame_id": frame}


def write(folder, container, records, store=None, compression=None, chunk=2**20):
    """A ROS 1 bag, or the folder of a ROS 2 bag."""
    store = store or store_with(container)
    if container == "ros1":
        path = folder / "run.bag"
        writer = rosbag1.Writer(path)
        writer.chunk_threshold = chunk
        if compression:
            writer.set_compression(writer.CompressionFormat[compression.upper()])
    else:
        path = folder / "run"
        plugin = rosbag2.StoragePlugin["MCAP" if container == "mcap" else "SQLITE3"]
        writer = rosbag2.Writer(path, version=9, storage_plugin=plugin)
        if compression:
            mode = rosbag2.CompressionMode[compression.upper()]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    with writer:
        add = cache(lambda topic, kind: writer.add_connection(topic, kind, typestore=store))
        for topic, kind, time, fields in records:
            writer.write(add(topic, kind), time, payload(store, container, kind, fields))
    return path


def write_old_db3(path, records, store=None):
    """As ROS 2 wrote until Iron: with no definitions."""
    with closing(sqlite3.connect(path)) as database:
        fill_old_db3(database, records, store)
    return path


def fill_old_db3(database, records, store=None):
    store = store or store_with()
    database.executescript(
        "CREATE TABLE IF NOT EXISTS topics(id INTEGER PRIMARY KEY, name, type,"
        " serialization_format);"
        "CREATE TABLE IF NOT EXISTS messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);"
    )
    topics = list(dict.fromkeys(record[:2] for record in records))
    for number, (topic, kind) in enumerate(topics):
        database.execute("REPLACE INTO topics VALUES (?, ?, ?, 'cdr')", (number, topic, kind))
    for topic, kind, time, fields in records:
        row = (topics.index((topic, kind)), time, payload(store, "db3", kind, fields))
        database.execute("INSERT INTO messages VALUES (NULL, ?, ?, ?)", row)
    database.commit()


def write_mcap(path, channels, compression="zstd", details=None, **settings):
    """`channels` maps (topic, encoding, type, schema encoding, schema) to its payloads."""
    with path.open("wb") as file:
        writer = McapWriter(file, compression=CompressionType[compression.upper()], **settings)
        writer.start()
        for (topic, encoding, *schema), payloads in channels.items():
            schema_id = writer.register_schema(*schema) if schema else 0
            channel = writer.register_channel(topic, encoding, schema_id, details or {})
            for index, data in enumerate(payloads):
                time = START + index * TICK
                writer.add_message(channel, time, data, time - 5, sequence=index)
        writer.finish()
    return path


def counting_mcap(path, count, compression="zstd", **settings):
    payloads = [payload(store_with(), "mcap", FLOAT, {"data": index}) for index in range(count)]
    channel = ("/x", "cdr", FLOAT, "ros2msg", b"float64 data")
    return write_mcap(path, {channel: payloads}, compression, **settings)


def read(path, **options):
    return ros.read(ros.recognise(path), ReadOptions(**options))


def values(log):
    """Each channel's values by name, with strings spelled out."""
    return {
        channel.name: [channel.categories[code] for code in channel.values]
        if channel.categories
        else channel.values.tolist()
        for channel in log.channels
    }


def ticks(log, name):
    (channel,) = (channel for channel in log.channels if channel.name == name)
    return ((channel.times - START) // TICK).tolist()


def reasons(log):
    return {skipped.name: skipped.reason for skipped in log.skipped}
