"""Simulated logs for the fleet benchmark."""

from pathlib import Path

import numpy as np
import pandas as pd
from rosbags.rosbag1 import Writer
from rosbags.typesys import Stores, get_typestore

from episodes._simulator import simulate

STEPS = 4000
_RUNS = 10
_FRAME_BYTES = 20_000


def simulated_runs() -> list[pd.DataFrame]:
    return [simulate("long", seed=seed, steps=STEPS).drop(columns="label") for seed in range(_RUNS)]


def write_tables(folder: Path, runs: list[pd.DataFrame], count: int) -> Path:
    """Simulating is slow, so the logs are a few runs, each time with fresh sensor noise."""
    folder.mkdir()
    random = np.random.default_rng(0)
    for number in range(count):
        table = runs[number % len(runs)].copy()
        sensors = table.select_dtypes(float).columns.drop("time")
        table[sensors] += random.normal(0, 0.005, (len(table), len(sensors)))
        table.to_parquet(folder / f"{number:04d}.parquet")
    return folder


def write_bags(folder: Path, runs: list[pd.DataFrame], *, bz2: bool) -> Path:
    """ROS 1 bags with a topic for each channel, and a compressed camera frame every fourth step."""
    folder.mkdir()
    store = get_typestore(Stores.ROS1_NOETIC)
    number, image = store.types["std_msgs/msg/Float64"], "sensor_msgs/msg/CompressedImage"
    header = store.types["std_msgs/msg/Header"](
        0, store.types["builtin_interfaces/msg/Time"](0, 0), ""
    )
    random = np.random.default_rng(0)
    for index, table in enumerate(runs):
        writer = Writer(folder / f"{index}.bag")
        if bz2:
            writer.set_compression(Writer.CompressionFormat.BZ2)
        with writer:
            camera = writer.add_connection("/camera", image, typestore=store)
            topics = [
                writer.add_connection(f"/{name}", number.__msgtype__, typestore=store)
                for name in table.columns[1:]
            ]
            for step, (seconds, *values) in enumerate(table.to_numpy(float).tolist()):
                now = round((1.7e9 + seconds) * 1e9)
                for topic, value in zip(topics, values, strict=True):
                    writer.write(topic, now, store.serialize_ros1(number(value), topic.msgtype))
                if step % 4 == 0:
                    frame = random.integers(0, 256, _FRAME_BYTES, np.uint8)
                    message = store.types[image](header, "jpeg", frame)
                    writer.write(camera, now, store.serialize_ros1(message, image))
    return folder
