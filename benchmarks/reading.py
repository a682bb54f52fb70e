"""`episodes.read` beside a plain rosbags loop: python -m benchmarks.reading

The loop only deserialises each message and drops it; `episodes.read` also returns every channel.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from rosbags.highlevel import AnyReader

import episodes
from benchmarks import DATA
from benchmarks.reading_bags import CHANGING, CONTAINERS, write_changing, write_repeated

HUSKY = DATA / "formats/ros1/husky_odom_imu_gps.bag"


def with_rosbags(path: Path) -> int:
    count = 0
    with AnyReader([path]) as reader:
        for connection, _, payload in reader.messages():
            reader.deserialize(payload, connection.msgtype)
            count += 1
    return count


def with_episodes(path: Path) -> int:
    return episodes.read(path).records


def timed(read: Callable[[Path], int], path: Path) -> tuple[float, int]:
    """Processor time, which is the wall time too on a quiet machine: both use one core."""
    start = time.process_time()
    messages = read(path)
    return time.process_time() - start, messages


def compare(content: str, container: str, write: Callable[[Path, str], Path], repeats: int) -> None:
    with TemporaryDirectory() as folder:
        path = write(Path(folder), container)
        rounds = [(timed(with_rosbags, path), timed(with_episodes, path)) for _ in range(repeats)]
    (theirs, messages), (ours, read) = map(min, zip(*rounds, strict=True))
    if read != messages:
        raise SystemExit(f"episodes.read gave {read} of {messages} messages")
    times = f"{theirs:.2f} s | {ours:.2f} s | {theirs / ours:.1f}"
    print(f"| {content} | {container} | {messages:,} | {times} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=20, help="of the Husky bag; 0 for none")
    parser.add_argument(
        "--messages", type=int, default=5000, help="of each changing bag; 0 for none"
    )
    parser.add_argument("--containers", nargs="+", choices=CONTAINERS, default=CONTAINERS)
    parser.add_argument("--repeats", type=int, default=2)
    arguments = parser.parse_args()
    bags: dict[str, Callable[[Path, str], Path]] = {}
    if not HUSKY.exists():
        print(f"{HUSKY} is absent, so its rows are left out; set EPISODES_DATA")
    elif copies := arguments.copies:
        bags[f"Husky, {copies} times"] = partial(write_repeated, source=HUSKY, copies=copies)
    for content in CHANGING if arguments.messages else ():
        bags[content] = partial(write_changing, content=content, count=arguments.messages)
    print("| bag | container | messages | rosbags loop | episodes.read | times as fast |")
    print("|---|---|---:|---:|---:|---:|")
    for content, write in bags.items():
        for container in arguments.containers:
            compare(content, container, write, arguments.repeats)


if __name__ == "__main__":
    main()
