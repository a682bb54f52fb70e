"""Measurements of accuracy, speed and memory. Run one with `python -m benchmarks.NAME`."""

import os
from pathlib import Path

DATA = Path(os.environ.get("EPISODES_DATA", Path(__file__).resolve().parents[2] / "shared/data"))
