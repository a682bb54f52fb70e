"""Each episode cut out of its log, into a file of the log's own format."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from episodes._errors import InputError
from episodes._export.selection import Chosen
from episodes._files import safe_name
from episodes._readers.options import ReadOptions
from episodes._readers.source import MIXED, Source
from episodes._settings.settings import Settings

_CUTTERS = {
    **dict.fromkeys(["ros1", "ros2", "mcap"], "bag_clips"),
    **dict.fromkeys(["wpilog", "ardupilot", "tlog"], "record_clips"),
    **dict.fromkeys(["hdf5", "mat", "mat73"], "array_clips"),
    "ulog": "ulog_clips",
    MIXED: "mixed_clips",
}
"""Each format's module, which has `write_clips(source, options, clips)`. The rest are tables."""
_FOR_EVER = 2**63 - 1


def write_clips(log: Chosen, folder: Path) -> list[Path]:
    source, steps = log.result.source, len(log.result.axis)
    if source is None:
        raise InputError(log.result.log, "was not read from a file, so there is none to cut")
    log.result.check_source()
    digits = max(4, len(str(len(log.result.segmentation.boundaries))))
    # The outer clips are open-ended, so that a latched message from before the first step is kept.
    is_range = log.result.origin is not None
    clips = [
        (
            record["start_ns"] if record["start_step"] or is_range else -_FOR_EVER,
            record["end_ns"] if record["end_step"] < steps or is_range else _FOR_EVER,
            folder / safe_name(f"{record['episode']:0{digits}}-{record['kind']}".removesuffix("-")),
        )
        for record in log.records
    ]
    return cut(source, Settings.of_result(log.run.settings).reading, clips)


def cut(source: Source, options: ReadOptions, clips: Sequence[tuple[int, int, Path]]) -> list[Path]:
    """Each clip is a start and an end in nanoseconds, and a path that lacks its suffix."""
    cutter = import_module(f"episodes._export.{_CUTTERS.get(source.format, 'table_clips')}")
    return cutter.write_clips(source, options, clips)
