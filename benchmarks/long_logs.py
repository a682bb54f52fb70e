"""Time and memory on one long log: python -m benchmarks.long_logs

Each row is a whole `episodes segment` command on a simulated Parquet log of 50 channels at 100 Hz,
whose levels change about every ten seconds.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.fleet import measure
from benchmarks.tables import print_header, print_row

_RATE, _CHANNELS, _PART = 100, 50, 36_000


def write_log(path: Path, hours: float, dtype: str = "float32") -> int:
    """Returns the number of episodes."""
    rng = np.random.default_rng(0)
    steps, levels = int(hours * 3600 * _RATE), rng.normal(size=(6, _CHANNELS))
    ends = np.cumsum(rng.integers(3 * _RATE, 17 * _RATE, steps // _RATE))
    modes = np.cumsum(rng.integers(1, 6, len(ends))) % 6
    names = ["time", *(f"channel {number}" for number in range(_CHANNELS))]
    schema = pa.schema(dict.fromkeys(names, dtype) | {"time": "float64"})
    with pq.ParquetWriter(path, schema) as writer:
        for start in range(0, steps, _PART):
            rows = np.arange(start, min(start + _PART, steps))
            values = rng.normal(levels[modes[np.searchsorted(ends, rows, "right")]], 0.3)
            writer.write_table(pa.table([rows / _RATE, *values.T.astype(dtype)], names))
    return int(np.searchsorted(ends, steps)) + 1


def main() -> None:
    print_header("Log", "Episodes", "Found", "Time", "Peak memory")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "log.parquet"
        write_log(path, 0.05)
        measure(path, "--no-cache")  # Compiles the kernels.
        for hours, dtype, flag in ((1, "float64", "--plots"), (10, "float32", "--no-plots")):
            true = write_log(path, hours, dtype)
            cost = measure(path, "--no-cache", flag)
            found, name = cost.table.count(b"\n") - 1, f"{hours} h, {dtype}, `{flag}`"
            print_row(name, true, found, f"{cost.seconds:.1f} s", f"{cost.peak >> 20} MiB")


if __name__ == "__main__":
    main()
