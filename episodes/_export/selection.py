"""The episodes that were asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from episodes._errors import SettingsError
from episodes._results.episodes import episodes_of
from episodes._results.run import LogResult, Run
from episodes._results.table import columns_of

Record = dict[str, Any]
"""A row of episodes.csv, with the exact times in `start_ns` and `end_ns`."""


@dataclass(frozen=True, eq=False)
class Chosen:
    """One log, and those of its episodes that are to be exported."""

    run: Run
    result: LogResult
    records: list[Record]


def choose(run: Run, kinds: Sequence[str], logs: Sequence[str]) -> Iterator[Chosen]:
    """The logs with something to export, one at a time."""
    for result in run.results:
        if logs and not any(result.log == log or fnmatchcase(result.log, log) for log in logs):
            continue
        records = [record for record in _records(result) if not kinds or record["kind"] in kinds]
        if records:
            yield Chosen(run, result, records)


def check_kinds(run: Run, kinds: Sequence[str]) -> None:
    """A text's kinds are its words, which the run does not list."""
    for kind in kinds:
        if run.kinds and kind not in run.kinds:
            known = ", ".join(list(run.kinds)[:20])
            raise SettingsError(f"--kind: there is no kind {kind!r}; the kinds are {known}")


def _records(result: LogResult) -> Iterator[Record]:
    episodes = episodes_of(result)
    columns = columns_of(result) | {"start_ns": episodes.starts, "end_ns": episodes.ends}
    lists = [values if isinstance(values, list) else values.tolist() for values in columns.values()]
    return (dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True))
