"""A simulated run as a ROS 1 or ROS 2 bag, with the topics that a real robot would publish."""

import math
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from episodes._arrays import SECOND
from episodes._simulator.run import FLAGS
from episodes._simulator.world import SONARS

START = 1_700_000_000 * SECOND


def write_ros1(run: pd.DataFrame, path: Path) -> None:
    store = get_typestore(Stores.ROS1_NOETIC)
    writer = rosbag1.Writer(path)
    writer.set_compression(writer.CompressionFormat.BZ2)
    _write(writer, store, store.serialize_ros1, run)


def write_db3(run: pd.DataFrame, path: Path) -> None:
    _write_ros2(run, path, rosbag2.StoragePlugin.SQLITE3)


def write_mcap(run: pd.DataFrame, path: Path) -> None:
    with TemporaryDirectory(dir=path.parent) as scratch:
        _write_ros2(run, Path(scratch, "bag"), rosbag2.StoragePlugin.MCAP)
        Path(scratch, "bag", "bag.mcap").replace(path)


def _write_ros2(run: pd.DataFrame, path: Path, storage: rosbag2.StoragePlugin) -> None:
    store = get_typestore(Stores.ROS2_JAZZY)
    _write(rosbag2.Writer(path, version=9, storage_plugin=storage), store, store.serialize_cdr, run)


def _write(writer: Any, store: Any, serialize: Any, run: pd.DataFrame) -> None:
    connections = {}
    with writer:
        for topic, time, message in _messages(run, store.types):
            kind = message.__msgtype__
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            writer.write(connections[topic], time, serialize(message, kind))


def _messages(run: pd.DataFrame, types: dict[str, Any]) -> Iterator[tuple[str, int, Any]]:
    """Motion at every step, the sonars at every second one, and any states when they change."""
    pose, point, quaternion, twist, vector = (
        types[f"geometry_msgs/msg/{name}"]
        for name in ("Pose", "Point", "Quaternion", "Twist", "Vector3")
    )
    before: dict[str, Any] = {}
    for step, row in enumerate(run.to_dict("records")):
        time = START + round(row["time"] * SECOND)
        facing = quaternion(0.0, 0.0, math.sin(row["heading"] / 2), math.cos(row["heading"] / 2))
        yield "/pose", time, pose(point(row["x"], row["y"], 0.0), facing)
        linear, angular = vector(row["speed"], 0.0, 0.0), vector(0.0, 0.0, row["turn_rate"])
        yield "/velocity", time, twist(linear, angular)
        for name in SONARS if step % 2 == 0 else ():
            yield f"/{name}", time, types["std_msgs/msg/Float32"](row[name])
        for name in FLAGS:
            if row.get(name) != before.get(name):
                yield f"/controllers/{name}", time, types["std_msgs/msg/Bool"](row[name])
        if row.get("label") != before.get("label"):
            yield "/behaviour", time, types["std_msgs/msg/String"](row["label"])
        before = row
