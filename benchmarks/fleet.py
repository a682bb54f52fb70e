"""Time and memory against logs, workers and the cache: python -m benchmarks.fleet

Each row is one whole `episodes segment` command, start-up included, into a new output folder.
Memory is the peak of the sum over the command and its workers.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import psutil

from benchmarks.fleet_logs import STEPS, simulated_runs, write_bags, write_tables


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak: int
    table: bytes


def measure(logs: Path, *flags: str) -> Cost:
    output = Path(mkdtemp(dir=logs.parent))
    command = [sys.executable, "-m", "episodes", "segment", logs, "-o", output, "--no-progress"]
    environment = os.environ | {"EPISODES_CACHE_DIR": str(logs.parent / "cache")}
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([*command, *flags], stdout=subprocess.DEVNULL, env=environment)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            process.wait(timeout=0.25)  # Looking more often would take time from the workers.
    if process.returncode:
        raise SystemExit(f"episodes segment {logs} failed")
    return Cost(time.perf_counter() - began, peak, (output / "episodes.csv").read_bytes())


def row(name: str, cost: Cost, comparison: str = "") -> None:
    print(
        f"| {name} | {cost.seconds:.1f} s | {cost.peak / 2**20:.0f} MiB | {comparison} |",
        flush=True,
    )


def scaling(few: Path, many: Path, count: int) -> None:
    small = measure(few, "--no-plots", "--jobs", "1")
    row(f"{count // 10:,} logs, one process", small)
    large = measure(many, "--no-plots", "--jobs", "1")
    growth = f"{large.seconds / small.seconds:.1f} times the time, {large.peak / small.peak:.2f}"
    row(f"{count:,} logs, one process", large, f"{growth} times the memory")
    shared = measure(many, "--no-plots", "--jobs", "2")
    same = "the same" if shared.table == large.table else "A DIFFERENT"
    gain = f"{large.seconds / shared.seconds:.2f} times as fast, {same} episodes.csv"
    row(f"{count:,} logs, two workers", shared, gain)
    per_log = (large.seconds - small.seconds) / (count - count // 10)
    minutes = (large.seconds + per_log * (100_000 - count)) / 60
    print(f"| 100,000 logs, one process (an estimate, not run) | {minutes:.0f} min | | |")


def drawing(few: Path, count: int) -> None:
    one = measure(few, "--jobs", "1")
    row(f"{count:,} logs with figures, one process", one)
    two = measure(few, "--jobs", "2")
    row(
        f"{count:,} logs with figures, two workers",
        two,
        f"{one.seconds / two.seconds:.2f} times as fast",
    )


def caching(bags: Path, name: str) -> None:
    first = measure(bags, "--no-plots", "--jobs", "1", "--length", "10s")
    row(name, first)
    again = measure(bags, "--no-plots", "--jobs", "1", "--length", "20s")
    row(
        "the same, cached, another `--length`",
        again,
        f"{first.seconds / again.seconds:.1f} times as fast",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = ["scaling", "drawing", "caching"]
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--logs", type=int, default=1000)
    given = parser.parse_args()
    chosen = [given.only] if given.only else parts
    runs = simulated_runs()
    print(f"Simulated logs of {STEPS:,} steps and {runs[0].shape[1] - 1} channels.\n")
    print("| run | time | peak memory | against the last like run |\n|---|---:|---:|---|")
    with TemporaryDirectory() as name:
        scratch = Path(name)
        measure(write_tables(scratch / "warm-up", runs, 2))  # Compiles the kernels.
        few = write_tables(scratch / "few", runs, given.logs // 10)
        if "scaling" in chosen:
            scaling(few, write_tables(scratch / "many", runs, given.logs), given.logs)
        if "drawing" in chosen:
            drawing(few, given.logs // 10)
        if "caching" in chosen:
            for kind, count in (("bz2", 3), ("uncompressed", 10)):
                bags = write_bags(scratch / kind, runs[:count], bz2=kind == "bz2")
                caching(bags, f"{count} {kind} bags with a camera")


if __name__ == "__main__":
    main()
