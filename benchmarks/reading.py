"""`episodes.read` beside a plain rosbags loop: python -m benchmarks.reading

The loop only deserialises each message and drops it; `episodes.read` also returns every channel.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from rosbags.highlevel import AnyReader

import episodes
from benchmarks.reading_bags import CONTAINERS, write_bag


def with_rosbags(path: Path) -> int:
    count = 0
    with AnyReader([path]) as reader:
        for connection, _, payload in reader.messages():
            reader.deserialize(payload, connection.msgtype)
            count += 1
    return count


def with_episodes(path: Path) -> int:
    return episodes.read(path).records


def best_seconds(read: Callable[[Path], int], path: Path, messages: int, repeats: int) -> float:
    """Processor time, which is the wall time too on a quiet machine: both use one core."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        if read(path) != messages:
            raise SystemExit(f"{read.__name__} did not read all {messages} messages")
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=300_000)
    parser.add_argument("--repeats", type=int, default=2)
    arguments = parser.parse_args()
    ticks = arguments.messages // 3
    print("| container | messages | rosbags loop | episodes.read | times as fast |")
    print("|---|---:|---:|---:|---:|")
    for container in CONTAINERS:
        with TemporaryDirectory() as folder:
            path = write_bag(Path(folder), container, ticks)
            theirs, ours = (
                best_seconds(read, path, 3 * ticks, arguments.repeats)
                for read in (with_rosbags, with_episodes)
            )
        times = f"{theirs:.2f} s | {ours:.2f} s | {theirs / ours:.1f}"
        print(f"| {container} | {3 * ticks:,} | {times} |", flush=True)


if __name__ == "__main__":
    main()
