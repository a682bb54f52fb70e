"""The bags of the reading benchmarks: a real one repeated, and generated ones."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

CONTAINERS = ("ROS 1", "db3", "MCAP")

_START = 1_700_000_000 * 10**9
_TICK = 10**7
_DISTINCT = 500
_JOINTS = [f"arm_joint_{number}" for number in range(7)]
_IMAGE = (480, 640, 3)


def store_for(container: str) -> Typestore:
    store = get_typestore(Stores.ROS1_NOETIC if container == "ROS 1" else Stores.ROS2_JAZZY)
    tf = "geometry_msgs/TransformStamped[] transforms"
    store.register(get_types_from_msg(tf, "tf2_msgs/msg/TFMessage"))
    return store


def write_repeated(folder: Path, container: str, source: Path, copies: int) -> Path:
    """The messages of a ROS 1 bag several times in a row, uncompressed."""
    store = store_for(container)
    with AnyReader([source]) as reader:
        duration = reader.duration + _TICK
        messages = []
        for each, time, data in reader.messages():
            if container != "ROS 1":
                message = reader.deserialize(data, each.msgtype)
                data = bytes(store.serialize_cdr(message, each.msgtype))
            messages.append((each.topic, each.msgtype, time, data))
    path = _path(folder, container)
    with _writer(path, container) as writer:
        topics = dict.fromkeys(message[:2] for message in messages)
        connections = {key: writer.add_connection(*key, typestore=store) for key in topics}
        for copy in range(copies):
            for topic, kind, time, data in messages:
                writer.write(connections[topic, kind], time + copy * duration, data)
    return path


def write_changing(folder: Path, container: str, content: str, count: int) -> Path:
    """One topic of which no two messages in a row are laid out alike. `content` is of CHANGING."""
    store = store_for(container)
    serialise = store.serialize_ros1 if container == "ROS 1" else store.serialize_cdr
    maker = _Maker(store, has_seq=container == "ROS 1")
    path = _path(folder, container)
    with _writer(path, container) as writer:
        kind = CHANGING[content](maker).__msgtype__
        connection = writer.add_connection("/topic", kind, typestore=store)
        for tick in range(count):
            data = serialise(CHANGING[content](maker), kind)
            writer.write(connection, _START + tick * _TICK, data)
    return path


def write_bag(folder: Path, container: str, ticks: int, image_bytes: int = 0) -> Path:
    """An Imu, an Odometry and a JointState message at each tick, with images spread among them."""
    store = store_for(container)
    serialise = store.serialize_ros1 if container == "ROS 1" else store.serialize_cdr
    maker = _Maker(store, has_seq=container == "ROS 1")
    pools: dict[tuple[str, str], list[bytes]] = {}
    for _ in range(_DISTINCT):
        for topic, message in maker.small_messages():
            kind = message.__msgtype__
            pools.setdefault((topic, kind), []).append(bytes(serialise(message, kind)))
    image = bytes(serialise(maker.image(), "sensor_msgs/msg/Image"))
    images = -(-image_bytes // len(image))

    path = _path(folder, container)
    with _writer(path, container) as writer:
        small = [(writer.add_connection(*key, typestore=store), pools[key]) for key in pools]
        camera = writer.add_connection("/camera", "sensor_msgs/msg/Image", typestore=store)
        for tick in range(ticks):
            for connection, pool in small:
                writer.write(connection, _START + tick * _TICK, pool[tick % _DISTINCT])
            if (tick + 1) * images // ticks > tick * images // ticks:
                writer.write(camera, _START + tick * _TICK, image)
    return path


def _path(folder: Path, container: str) -> Path:
    return folder / ("run.bag" if container == "ROS 1" else "run")


def _writer(path: Path, container: str) -> Any:
    if container == "ROS 1":
        return rosbag1.Writer(path)
    plugin = rosbag2.StoragePlugin.MCAP if container == "MCAP" else rosbag2.StoragePlugin.SQLITE3
    return rosbag2.Writer(path, version=9, storage_plugin=plugin)


class _Maker:
    def __init__(self, store: Typestore, *, has_seq: bool) -> None:
        self.store, self.seq = store, (0,) if has_seq else ()
        self.random = np.random.default_rng(0)

    def make(self, kind: str, *fields: Any) -> Any:
        return self.store.types[kind.replace("/", "/msg/")](*fields)

    def geometry(self, kind: str, size: int = 3) -> Any:
        return self.make(f"geometry_msgs/{kind}", *self.random.normal(size=size))

    def header(self, frame: str) -> Any:
        stamp = self.make("builtin_interfaces/Time", _START // 10**9, 0)
        return self.make("std_msgs/Header", *self.seq, stamp, frame)

    def small_messages(self) -> Iterator[tuple[str, Any]]:
        make, geometry, numbers = self.make, self.geometry, self.random.random
        turn, spin, push = geometry("Quaternion", 4), geometry("Vector3"), geometry("Vector3")
        imu = (turn, numbers(9), spin, numbers(9), push, numbers(9))
        yield "/imu", make("sensor_msgs/Imu", self.header("imu_link"), *imu)
        pose = make("geometry_msgs/Pose", geometry("Point"), turn)
        pose = make("geometry_msgs/PoseWithCovariance", pose, numbers(36))
        twist = make("geometry_msgs/Twist", geometry("Vector3"), spin)
        twist = make("geometry_msgs/TwistWithCovariance", twist, numbers(36))
        yield "/odom", make("nav_msgs/Odometry", self.header("odom"), "base_link", pose, twist)
        joints = (_JOINTS, *numbers((3, len(_JOINTS))))
        yield "/joint_states", make("sensor_msgs/JointState", self.header(""), *joints)

    def image(self) -> Any:
        height, width, depth = _IMAGE
        pixels = self.random.integers(0, 256, height * width * depth, np.uint8)
        layout = (height, width, "rgb8", 0, width * depth)
        return self.make("sensor_msgs/Image", self.header("camera"), *layout, pixels)

    def some_of(self, count: int) -> list[int]:
        """At least half of the numbers below `count`, in random order."""
        return self.random.permutation(count)[
            : self.random.integers(count // 2, count) + 1
        ].tolist()

    def diagnostics(self) -> Any:
        """Measurements are text, which seldom recurs."""
        statuses = []
        for part in self.some_of(20):
            values = [
                self.make("diagnostic_msgs/KeyValue", f"reading {key}", f"{self.random.normal():g}")
                for key in self.some_of(2 + part % 10)
            ]
            texts = (f"driver: part {part}", "OK" if self.random.random() < 0.9 else "Too hot", "")
            statuses.append(self.make("diagnostic_msgs/DiagnosticStatus", 0, *texts, values))
        return self.make("diagnostic_msgs/DiagnosticArray", self.header(""), statuses)

    def transforms(self) -> Any:
        def link(number: int) -> Any:
            pose = (self.geometry("Vector3"), self.geometry("Quaternion", 4))
            parts = (self.header(f"link_{number // 2}"), f"link_{number + 1}")
            transform = self.make("geometry_msgs/Transform", *pose)
            return self.make("geometry_msgs/TransformStamped", *parts, transform)

        return self.make("tf2_msgs/TFMessage", [link(number) for number in self.some_of(12)])

    def joints(self) -> Any:
        names = [f"joint_{number}" for number in self.some_of(24)]
        numbers = self.random.random((3, len(names)))
        return self.make("sensor_msgs/JointState", self.header(""), names, *numbers)

    def poses(self) -> Any:
        def pose() -> Any:
            return self.make(
                "geometry_msgs/Pose", self.geometry("Point"), self.geometry("Quaternion", 4)
            )

        return self.make(
            "geometry_msgs/PoseArray", self.header("map"), [pose() for _ in self.some_of(40)]
        )

    def numbers(self) -> Any:
        layout = self.make("std_msgs/MultiArrayLayout", [], 0)
        values = self.random.random(len(self.some_of(60)))
        return self.make("std_msgs/Float64MultiArray", layout, values)

    def text(self) -> Any:
        return self.make("std_msgs/String", f"reached {self.random.integers(10**6)}")


CHANGING: dict[str, Callable[[_Maker], Any]] = {
    "diagnostics": _Maker.diagnostics,
    "tf": _Maker.transforms,
    "joint states": _Maker.joints,
    "lists of poses": _Maker.poses,
    "lists of numbers": _Maker.numbers,
    "text": _Maker.text,
}
