"""The files of sample_logs/."""

import shutil
from pathlib import Path

import pandas as pd

from episodes._simulator import bags
from episodes._simulator.diary import diary
from episodes._simulator.run import simulate


def write_samples(folder: Path) -> None:
    """Replace the sample logs in this folder, and leave its other files alone."""
    folder.mkdir(parents=True, exist_ok=True)
    ros1, db3 = folder / "short_ros1.bag", folder / "short_ros2"
    ros1.unlink(missing_ok=True)
    shutil.rmtree(db3, ignore_errors=True)
    bags.write_ros1(simulate("short", seed=1, steps=750), ros1)
    bags.write_db3(simulate("short", seed=2, steps=750), db3)
    bags.write_mcap(simulate("short", seed=3, steps=750), folder / "short.mcap")
    _long_table(seed=4).to_csv(folder / "long.csv", index=False, lineterminator="\n")
    _long_table(seed=5).to_parquet(folder / "long.parquet", index=False)
    text = diary(simulate("short", seed=6, steps=6000), seed=6)
    (folder / "diary.txt").write_text(text, encoding="utf-8", newline="\n")


def _long_table(seed: int) -> pd.DataFrame:
    run = simulate("long", seed=seed, steps=3000).rename(columns={"label": "behaviour"})
    return run.astype(dict.fromkeys(run.select_dtypes(bool), "int8"))
