"""Peak memory on a bag that is mostly images: python -m benchmarks.reading_memory

Each bag is written to the temporary folder, read in a fresh process, and deleted.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.reading_bags import CONTAINERS, write_bag

_TICKS = 20_000
_MIB = 2**20
# Linux hands ru_maxrss down from the parent process, whereas VmHWM starts afresh.
_READ = """
import pathlib, re, resource, sys, episodes
log = episodes.read(sys.argv[1], include=sys.argv[2:])
status = pathlib.Path("/proc/self/status")
if status.exists():
    peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(len(log.channels), sum(channel.values.nbytes for channel in log.channels), peak)
"""


def measure(path: Path, include: tuple[str, ...]) -> str:
    command = [sys.executable, "-c", _READ, str(path), *include]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    channels, values, peak = map(int, output.split())
    return f"{channels} | {values / _MIB:.1f} MiB | {peak / _MIB:.0f} MiB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=2.2, help="of images")
    arguments = parser.parse_args()
    print("| container | size | selected | channels | their values | peak memory |")
    print("|---|---:|---|---:|---:|---:|")
    for container in CONTAINERS:
        for image_bytes in (0, int(arguments.gigabytes * 1e9)):
            with TemporaryDirectory() as folder:
                path = write_bag(Path(folder), container, _TICKS, image_bytes)
                size = sum(f.stat().st_size for f in Path(folder).rglob("*") if f.is_file())
                for include in ((), ("/joint_states",)) if image_bytes else ((),):
                    selected = ", ".join(include) or "everything"
                    row = f"{container} | {size / 1e9:.2f} GB | {selected}"
                    print(f"| {row} | {measure(path, include)} |", flush=True)


if __name__ == "__main__":
    main()
