"""The table of export formats."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from episodes._export.audacity import write_audacity
from episodes._export.clips import write_clips
from episodes._export.plotjuggler import write_plotjuggler
from episodes._export.records import write_json, write_parquet
from episodes._export.selection import Chosen
from episodes._export.sidecar_bag import write_bag
from episodes._export.sidecar_mcap import write_mcap
from episodes._results.run import Run


@dataclass(frozen=True)
class OneFile:
    suffix: str
    write: Callable[[Run, Iterable[Chosen], Path], None]
    mark: bytes
    """A regular expression that such a file has near its start or its end."""


@dataclass(frozen=True)
class PerLog:
    suffix: str
    """Follows the log's name."""
    write: Callable[[Chosen, Path], list[Path]]
    mark: bytes = b""


EXPORTS: dict[str, OneFile | PerLog] = {
    "json": OneFile(".json", write_json, rb'"kinds":'),
    "parquet": OneFile(".parquet", write_parquet, rb'"kinds":'),
    "audacity": PerLog(".labels.txt", write_audacity, rb"\A\W*[\d.,]+\t[\d.,]+\t"),
    "plotjuggler": PerLog(".episodes.csv", write_plotjuggler, rb"kind_number"),
    "mcap": PerLog(".episodes.mcap", write_mcap, rb"episodes\.State"),
    "bag": PerLog(".episodes.bag", write_bag, rb"episodes_msgs/"),
    "clips": PerLog("-clips", write_clips),
}
