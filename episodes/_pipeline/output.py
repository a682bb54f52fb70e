"""The output folder: marked as ours, changed only when a run is complete, and resumable.

Work is kept under `.episodes/work`, each file named by a key of all that it depends on. A rerun
finds there whatever still holds, and can find nothing that does not.
"""

import contextlib
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from episodes import _store
from episodes._errors import InputError, SettingsError
from episodes._files import atomic, safe_name
from episodes._results.folder import STORE, save_run
from episodes._results.outcome import Run

_Value = TypeVar("_Value")

_WORK = _store.Format("step of a run")  # Keys include the code, so work needs no migration.
REPORT = "report.html"
TIMELINES = "timelines"
_OUTPUTS = ("episodes.csv", "scales.csv", "kinds.csv", "scores.json", REPORT, TIMELINES, "export")


@dataclass(frozen=True)
class OutputFolder:
    path: Path

    def claim(self, inputs: Collection[Path]) -> None:
        """Mark the folder before anything is written, so that no search for logs takes outputs.

        A folder that holds the user's files too lists which of its entries are ours.
        """
        if self.path.exists() and not self.path.is_dir():
            raise SettingsError(f"--output: {self.path} is a file, not a folder")
        here = self.path.resolve()
        inside = [file for file in map(Path.resolve, inputs) if file.is_relative_to(here)]
        for file in inside:
            if file != here and file.relative_to(here).parts[0] in _OUTPUTS:
                raise SettingsError(f"--output: results would overwrite the input {file}")
        store = self.path / STORE
        is_foreign = not store.exists() and here.is_dir() and any(here.iterdir())
        if inside or is_foreign or (store / "shared").exists():
            _write_lines(store / "shared", _OUTPUTS)
        (store / "work").mkdir(parents=True, exist_ok=True)

    def release(self) -> None:
        """Take the mark back from a folder in which nothing came to be."""
        store = self.path / STORE
        if not any(path.is_file() and path.name != "shared" for path in store.rglob("*")):
            shutil.rmtree(store, ignore_errors=True)

    def work(self, key: str, suffix: str = "zip") -> Path:
        return self.path / STORE / "work" / f"{key}.{suffix}"

    def publish(self, run: Run, write: Callable[[Path], None], figures: Mapping[str, Path]) -> None:
        """Replace the earlier result. `write` fills a folder, and `figures` are by log.

        All is written out of sight first. Only renaming is left then, which a full disk survives.
        """
        stage = self.path / STORE / "stage"
        shutil.rmtree(stage, ignore_errors=True)
        try:
            stage.mkdir()
            write(stage)
            for log, figure in figures.items():
                _link(figure, stage / TIMELINES / f"{safe_name(log)}{figure.suffix}")
            names = [p.relative_to(stage).as_posix() for p in stage.rglob("*") if p.is_file()]
            self._swap_in(run, stage, names)
        finally:
            shutil.rmtree(stage, ignore_errors=True)

    def _swap_in(self, run: Run, stage: Path, names: list[str]) -> None:
        ledger = self.path / STORE / "published"
        earlier = ledger.read_text("utf-8").splitlines() if ledger.exists() else []
        stale = sorted(set(earlier) - set(names))
        _write_lines(ledger, [*names, *stale])
        save_run(self.path, run)
        for name in stale:
            parts = Path(name).parts
            if parts and parts[0] in _OUTPUTS and ".." not in parts:
                (self.path / name).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            (self.path / TIMELINES).rmdir()
        for name in names:
            (self.path / name).parent.mkdir(exist_ok=True)
            (stage / name).replace(self.path / name)
        _write_lines(ledger, names)

    def sweep(self, keep: Collection[str]) -> None:
        """Delete work that the present result does not rest on, and drafts of killed runs."""
        store = self.path / STORE
        unused = [path for path in (store / "work").iterdir() if path.stem not in keep]
        for path in [*unused, *store.rglob(".*.draft*")]:
            path.unlink(missing_ok=True)


def resumed(
    folder: OutputFolder | None, key: str, cls: type[_Value], compute: Callable[[], _Value]
) -> _Value:
    """What an earlier run computed under this key; else compute it, and keep it for the next."""
    if folder is None:
        return compute()
    with contextlib.suppress(InputError):
        return _store.load(folder.work(key), cls, _WORK)
    value = compute()
    _store.save(folder.work(key), value, _WORK)
    return value


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    with atomic(path) as draft:
        draft.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(exist_ok=True)
    try:
        os.link(source, target)
    except OSError:  # Not every file system has hard links.
        shutil.copyfile(source, target)
