"""Finding the logs of a run."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from episodes import _readers
from episodes._evaluation.sources import label_files, warn_of_unused
from episodes._log import Log, Skipped
from episodes._pipeline.failures import NoUsableLogError
from episodes._pipeline.loading import Input
from episodes._readers.joining.runs import joined, seem_joinable
from episodes._readers.source import Source
from episodes._settings.settings import Settings


@dataclass(frozen=True)
class Inputs:
    logs: Sequence[Input]
    failures: Sequence[Skipped]
    ignored: Sequence[Skipped]
    """Files in the folders that are no logs, such as a README."""
    files: Sequence[Path]
    """All that the run reads, and so must not write."""
    paths: Sequence[Path] = ()
    """The files and folders as they were given."""


def find_inputs(given: Sequence[Path | Log], settings: Settings) -> Inputs:
    paths = [item for item in given if isinstance(item, Path)]
    sources, failures, ignored = _readers.discover(paths, settings.reading)
    labelling = {file.resolve() for file in label_files(settings.get("labels"))}
    # A workbook may have its labels on one sheet and its logs on others.
    mixed = {Path(each.name.rpartition("#")[0]) for each in ignored if "intervals" in each.reason}
    sources = [s for s in sources if s.path in mixed or s.path.resolve() not in labelling]
    sources = [_without(source, labelling) for source in sources]
    if settings.reading.join:
        sources = joined(sources, settings.reading)
    elif settings.get("join") is None and (advice := seem_joinable(sources, settings.reading)):
        warnings.warn(advice, stacklevel=3)
    logs = uniquely_named([*map(_absolute, sources), *(x for x in given if isinstance(x, Log))])
    if not logs:
        cause = "holds only the file given as --labels; for a column, give the column's name"
        raise NoUsableLogError(failures or [Skipped(str(paths[0]), cause)])
    warn_of_unused(settings.get("labels"), [log.name for log in logs], settings.reading)
    files = [*labelling, *(file for source in sources for file in source.files)]
    return Inputs(logs, failures, ignored, files, paths)


def _without(source: Source, labelling: set[Path]) -> Source:
    """A label file may have passed for one topic of a log."""
    if not labelling or source.format != "csv-topics":
        return source
    return replace(source, files=tuple(f for f in source.files if f.resolve() not in labelling))


def _absolute(source: Source) -> Source:
    """Workers and later commands have working directories of their own."""
    files = tuple(file.absolute() for file in source.files)
    return replace(source, path=source.path.absolute(), files=files)


def uniquely_named(logs: Sequence[Input]) -> list[Input]:
    named: dict[str, Input] = {}
    for log in logs:
        name, number = log.name, len(named)
        while name in named:
            name, number = f"{log.name}-{number}", number + 1
        named[name] = log if name == log.name else replace(log, name=name)
    return list(named.values())
