"""Generated bags for the reading benchmarks."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore
from rosbags.typesys.store import Typestore

CONTAINERS = ("ROS 1", "db3", "MCAP")

_START = 1_700_000_000 * 10**9
_TICK = 10**7
_DISTINCT = 500
_JOINTS = [f"arm_joint_{number}" for number in range(7)]
_IMAGE = (480, 640, 3)


def store_for(container: str) -> Typestore:
    return get_typestore(Stores.ROS1_NOETIC if container == "ROS 1" else Stores.ROS2_JAZZY)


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

    path = folder / ("run.bag" if container == "ROS 1" else "run")
    with _writer(path, container) as writer:
        small = [(writer.add_connection(*key, typestore=store), pools[key]) for key in pools]
        camera = writer.add_connection("/camera", "sensor_msgs/msg/Image", typestore=store)
        for tick in range(ticks):
            for connection, pool in small:
                writer.write(connection, _START + tick * _TICK, pool[tick % _DISTINCT])
            if (tick + 1) * images // ticks > tick * images // ticks:
                writer.write(camera, _START + tick * _TICK, image)
    return path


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
