"""The saved result: an index and a file for each log, under `DIR/.episodes`.

The index is written last and names the files that belong to it, so a run that is killed leaves
the earlier result whole.
"""

import contextlib
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import overload

from episodes import _store
from episodes._errors import InputError
from episodes._methods.types import Scale
from episodes._migrations import LOG_RESULT, RESULT
from episodes._ownership import STORE
from episodes._results.leases import Lease, leased_keys, manifest_path, write_manifest
from episodes._results.run import LogResult, Run

DRAWN = ("traces", "other_traces", "path")
"""The fields of a log's result that only drawing needs."""


@dataclass(frozen=True)
class _Index:
    run: Run
    """Without its results."""
    keys: tuple[str, ...]


@dataclass(eq=False)
class SavedResults(Sequence[LogResult]):
    """Results that are read from disk each time they are asked for."""

    folder: Path
    keys: Sequence[str]
    scale: Scale | None = None
    """The only scale to give. None gives all three."""
    lease: Lease | None = None
    """Keeps the files when another run is saved in the folder."""

    def __post_init__(self) -> None:
        self.folder = self.folder.resolve()

    def load(self, key: str, without: Sequence[str] = ()) -> LogResult:
        result = load_log_result(self.folder, key, without)
        return result.at_scale(self.scale) if self.scale else result

    def __len__(self) -> int:
        return len(self.keys)

    def __iter__(self) -> Iterator[LogResult]:
        return map(self.load, self.keys)

    @overload
    def __getitem__(self, index: int) -> LogResult: ...
    @overload
    def __getitem__(self, index: slice) -> "SavedResults": ...
    def __getitem__(self, index: int | slice) -> "LogResult | SavedResults":
        if isinstance(index, slice):
            return replace(self, keys=self.keys[index])
        return self.load(self.keys[index])


def log_result_path(folder: Path, key: str) -> Path:
    return folder / STORE / "logs" / f"{Path(key).name}.zip"


def save_log_result(folder: Path, result: LogResult, key: str) -> None:
    _store.save(log_result_path(folder, key), result, LOG_RESULT)


def load_log_result(folder: Path, key: str, without: Sequence[str] = ()) -> LogResult:
    path = log_result_path(folder, key)
    return _store.load(path, LogResult, LOG_RESULT, without=without)


def skim(results: Sequence[LogResult]) -> Iterator[LogResult]:
    """For passes that draw nothing. Saved results lack their traces, which are slow to read."""
    if isinstance(results, SavedResults):
        return (results.load(key, without=DRAWN) for key in results.keys)
    return iter(results)


def run_at_scale(run: Run, scale: Scale | None) -> Run:
    """The run with that scale as its only one. None leaves it as it is."""
    if scale is None:
        return run
    if isinstance(run.results, SavedResults):
        return replace(run, results=replace(run.results, scale=scale))
    return replace(run, results=[result.at_scale(scale) for result in run.results])


def save_run(folder: Path, run: Run) -> None:
    """Make `run` the folder's result, and delete those of earlier ones that no one is reading."""
    saved = _saved_in(folder, run.results)
    kept = set(saved.keys)
    if not _manifests(folder).exists():
        # Readers of a version 1 result can take no lease, so it stays for one more run.
        with contextlib.suppress(InputError):
            kept.update(_store.load(_index_path(folder), _Index, RESULT).keys)
    saved.lease = Lease(write_manifest(_manifests(folder), saved.keys))
    _store.save(_index_path(folder), _Index(replace(run, results=()), tuple(saved.keys)), RESULT)
    kept |= leased_keys(_manifests(folder))
    for path in log_result_path(folder, "any").parent.glob("*.zip"):
        if path.stem not in kept:
            path.unlink(missing_ok=True)


def _saved_in(folder: Path, results: Sequence[LogResult]) -> SavedResults:
    if (
        isinstance(results, SavedResults)
        and results.folder == folder.resolve()
        and not results.scale
    ):
        return results
    keys = [secrets.token_hex(12) for _ in range(len(results))]
    for key, result in zip(keys, results, strict=True):
        save_log_result(folder, result, key)
    return SavedResults(folder, keys)


def has_run(folder: Path) -> bool:
    return _index_path(folder).is_file()


def load_run(folder: Path) -> Run:
    if not has_run(folder):
        if (folder / "matches.csv").exists():
            raise InputError(folder, "holds matches; `episodes find --clips` cuts those out")
        cause = "holds no saved result" if folder.exists() else "no such folder"
        raise InputError(folder, f"{cause}; give the folder that `episodes segment -o` wrote")
    index = _store.load(_index_path(folder), _Index, RESULT)
    lease = Lease(manifest_path(_manifests(folder), index.keys).absolute())
    return replace(index.run, results=SavedResults(folder, index.keys, lease=lease))


def _index_path(folder: Path) -> Path:
    return folder / STORE / "result.zip"


def _manifests(folder: Path) -> Path:
    return folder / STORE / "manifests"
