"""The first run after installing, against later ones: python -m benchmarks.first_run

It installs this checkout into an empty folder, with and without its built kernels, and times a
whole `episodes segment` of the Husky bag with its report. The first run has an empty home, and so
no cache of any kind; later ones find the decoded log there. Each has a new output folder.
"""

import os
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from benchmarks.tables import print_header, print_row

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("EPISODES_DATA", ROOT.parent / "shared" / "data")).resolve()
BAG = DATA / "formats" / "ros1" / "husky_odom_imu_gps.bag"
LATER_RUNS = 5


def timed(command: list[object], folder: Path, **variables: str) -> tuple[float, float, str]:
    """Seconds on the clock and of CPU, and what it wrote to standard error."""
    ours = ("EPISODES_", "NUMBA_", "XDG_CACHE", "MPL")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)} | variables
    began, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [sys.executable, "-m", *map(str, command)],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
    return time.perf_counter() - began, cpu, done.stderr


def measure(name: str, folder: Path, no_hooks: str) -> None:
    site = folder / "site"
    install = ["pip", "install", "--no-deps", "--target", site, ROOT]
    _, installing, _ = timed(install, folder, HATCH_BUILD_NO_HOOKS=no_hooks, PYTHONPATH="")
    first, *later = (
        timed(
            ["episodes", "segment", BAG, "-o", mkdtemp(dir=folder)],
            folder,
            HOME=str(folder / "home"),
            PYTHONPATH=str(site),
        )
        for _ in range(1 + LATER_RUNS)
    )
    clock, cpu = (statistics.median(run[column] for run in later) for column in (0, 1))
    print_row(
        name,
        f"{installing:.0f} s",
        f"{first[1]:.1f} s",
        f"{cpu:.1f} s",
        f"{first[1] / cpu:.2f}",
        f"{first[0] / clock:.2f}",
        "yes" if "compiling" in first[2] else "no",
    )


def main() -> None:
    if not BAG.is_file():
        raise SystemExit(f"no bag at {BAG}; set EPISODES_DATA")
    times = ("installing, CPU", "first run, CPU", "later, CPU", "ratio", "ratio on the clock")
    print_header("install", *times, "says that it compiles")
    for name, no_hooks in (("`pip install .`", "0"), ("without built kernels", "1")):
        with TemporaryDirectory() as folder:
            measure(name, Path(folder), no_hooks)


if __name__ == "__main__":
    main()
