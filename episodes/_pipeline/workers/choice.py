"""Which workers a run gets."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from episodes._pipeline.loading import Input
from episodes._pipeline.workers import InProcess, Workers
from episodes._readers.source import Source
from episodes._settings.settings import Settings

# Rough costs, in units of what it costs to start one worker.
_BYTES_PER_START = 20e6
_LOGS_PER_START = 30
_FIGURES_PER_START = 4


def start_workers(
    inputs: Sequence[Input], settings: Settings, *, figures: bool, shared: Sequence[Path] = ()
) -> Workers:
    """`shared` are paths that workers must see, besides the logs."""
    if address := settings.get("scheduler"):
        from episodes._pipeline.workers.cluster import ClusterWorkers

        first_log = [item.path for item in inputs if isinstance(item, Source)][:1]
        return ClusterWorkers(address, [*first_log, *shared])
    count = min(len(inputs), settings.get("jobs") or _worthwhile(inputs, figures))
    if count <= 1:
        return InProcess()
    from episodes._pipeline.workers.local import LocalWorkers

    return LocalWorkers(count)


def _worthwhile(inputs: Sequence[Input], figures: bool) -> int:
    """All cores, unless some would take longer to start than to do their share."""
    size = 0
    for file in {file for item in inputs if isinstance(item, Source) for file in item.files}:
        with contextlib.suppress(OSError):
            size += file.stat().st_size
    work = size / _BYTES_PER_START
    work += len(inputs) / (_FIGURES_PER_START if figures else _LOGS_PER_START)
    if work < 2:
        return 1
    import loky

    return min(int(work), loky.cpu_count())
