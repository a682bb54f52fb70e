"""Audacity labels: start, end and text, between tabs, in seconds from the log's start."""

from pathlib import Path

from episodes._evaluation.times import seconds_text
from episodes._export.selection import Chosen
from episodes._files import atomic_text


def write_audacity(log: Chosen, path: Path) -> list[Path]:
    result = log.result
    origin = int(result.axis.times[0]) if result.origin is None else result.origin
    with atomic_text(path) as file:
        for record in log.records:
            start, end = (seconds_text(record[key] - origin) for key in ("start_ns", "end_ns"))
            file.write(f"{start}\t{end}\t{' '.join(record['kind'].split())}\n")
    return [path]
