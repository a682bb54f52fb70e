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
from episodes._results.outcome import Outcome, Run

DRAWN = ("traces", "other_traces", "path")
"""The fields of an outcome that only drawing needs."""


@dataclass(frozen=True)
class _Index:
    run: Run
    """Without its outcomes."""
    keys: tuple[str, ...]


@dataclass(eq=False)
class SavedOutcomes(Sequence[Outcome]):
    """Outcomes that are read from disk each time they are asked for."""

    folder: Path
    keys: Sequence[str]
    scale: Scale | None = None
    """The only scale to give. None gives all three."""
    lease: Lease | None = None
    """Keeps the files when another run is saved in the folder."""

    def __post_init__(self) -> None:
        self.folder = self.folder.resolve()

    def load(self, key: str, without: Sequence[str] = ()) -> Outcome:
        outcome = load_outcome(self.folder, key, without)
        return outcome.at_scale(self.scale) if self.scale else outcome

    def __len__(self) -> int:
        return len(self.keys)

    def __iter__(self) -> Iterator[Outcome]:
        return map(self.load, self.keys)

    @overload
    def __getitem__(self, index: int) -> Outcome: ...
    @overload
    def __getitem__(self, index: slice) -> "SavedOutcomes": ...
    def __getitem__(self, index: int | slice) -> "Outcome | SavedOutcomes":
        if isinstance(index, slice):
            return replace(self, keys=self.keys[index])
        return self.load(self.keys[index])


def outcome_path(folder: Path, key: str) -> Path:
    return folder / STORE / "logs" / f"{Path(key).name}.zip"


def save_outcome(folder: Path, outcome: Outcome, key: str) -> None:
    _store.save(outcome_path(folder, key), outcome, LOG_RESULT)


def load_outcome(folder: Path, key: str, without: Sequence[str] = ()) -> Outcome:
    path = outcome_path(folder, key)
    return _store.load(path, Outcome, LOG_RESULT, without=without)


def skim(outcomes: Sequence[Outcome]) -> Iterator[Outcome]:
    """For passes that draw nothing. Saved outcomes lack their traces, which are slow to read."""
    if isinstance(outcomes, SavedOutcomes):
        return (outcomes.load(key, without=DRAWN) for key in outcomes.keys)
    return iter(outcomes)


def run_at_scale(run: Run, scale: Scale | None) -> Run:
    """The run with that scale as its only one. None leaves it as it is."""
    if scale is None:
        return run
    if isinstance(run.outcomes, SavedOutcomes):
        return replace(run, outcomes=replace(run.outcomes, scale=scale))
    return replace(run, outcomes=[outcome.at_scale(scale) for outcome in run.outcomes])


def save_run(folder: Path, run: Run) -> None:
    """Make `run` the folder's result, and delete those of earlier ones that no one is reading."""
    saved = _saved_in(folder, run.outcomes)
    kept = set(saved.keys)
    if not _manifests(folder).exists():
        # Readers of a version 1 result can take no lease, so it stays for one more run.
        with contextlib.suppress(InputError):
            kept.update(_store.load(_index_path(folder), _Index, RESULT).keys)
    saved.lease = Lease(write_manifest(_manifests(folder), saved.keys))
    _store.save(_index_path(folder), _Index(replace(run, outcomes=()), tuple(saved.keys)), RESULT)
    kept |= leased_keys(_manifests(folder))
    for path in outcome_path(folder, "any").parent.glob("*.zip"):
        if path.stem not in kept:
            path.unlink(missing_ok=True)


def _saved_in(folder: Path, outcomes: Sequence[Outcome]) -> SavedOutcomes:
    if (
        isinstance(outcomes, SavedOutcomes)
        and outcomes.folder == folder.resolve()
        and not outcomes.scale
    ):
        return outcomes
    keys = [secrets.token_hex(12) for _ in range(len(outcomes))]
    for key, outcome in zip(keys, outcomes, strict=True):
        save_outcome(folder, outcome, key)
    return SavedOutcomes(folder, keys)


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
    return replace(index.run, outcomes=SavedOutcomes(folder, index.keys, lease=lease))


def _index_path(folder: Path) -> Path:
    return folder / STORE / "result.zip"


def _manifests(folder: Path) -> Path:
    return folder / STORE / "manifests"
