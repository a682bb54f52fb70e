"""The output folder: marked as ours, changed only when a run is complete, and resumable.

Work is kept under `.episodes/work`, each file named by a key of all that it depends on. A rerun
finds there whatever still holds, and can find nothing that does not.
"""

import contextlib
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from episodes import _store
from episodes._errors import InputError, SettingsError
from episodes._files import atomic, safe_name
from episodes._locks import LOCK, locked
from episodes._ownership import BACKUP, STORE, VERSION_1_FILES, put_in_place, remove
from episodes._results.folder import save_run
from episodes._results.run import Run

_Value = TypeVar("_Value")

_WORK = _store.Format("step of a run")  # Keys include the code, so work needs no migration.
REPORT = "report.html"
TIMELINES = "timelines"
MATCH_TABLE, MATCH_PAGE, MATCH_CLIPS = "matches.csv", "matches.html", "match-clips"
_RESULTS = (
    *("episodes.csv", "scales.csv", "kinds.csv", "scores.json", REPORT, TIMELINES),
    *(MATCH_TABLE, MATCH_PAGE, MATCH_CLIPS),
)
_OUTPUTS = (*_RESULTS, "export")
_MARKS = ("shared", LOCK)


@dataclass(frozen=True)
class OutputFolder:
    path: Path

    @contextlib.contextmanager
    def claimed(self, inputs: Collection[Path]) -> Iterator[None]:
        """Hold the folder for one run. If that fails with nothing written, no trace is left."""
        self._mark(inputs)
        with locked(self.path):
            try:
                yield
            except Exception:
                self._unmark()
                raise

    def _mark(self, inputs: Collection[Path]) -> None:
        """Mark the folder before anything is written, so that no search for logs takes outputs.

        A folder that holds the user's files too lists which of its entries are ours.
        """
        if self.path.exists() and not self.path.is_dir():
            raise SettingsError(f"--output: {self.path} is a file, not a folder")
        here = self.path.resolve()
        inside = [file for file in map(Path.resolve, inputs) if file.is_relative_to(here)]
        for file in inside:
            if file != here and file.relative_to(here).parts[0] in _RESULTS:
                raise SettingsError(f"--output: results would overwrite the input {file}")
        store = self.path / STORE
        is_foreign = not store.exists() and here.is_dir() and any(here.iterdir())
        if inside or is_foreign or (store / "shared").exists():
            self._list_our_entries()
        (store / "work").mkdir(parents=True, exist_ok=True)

    def _list_our_entries(self) -> None:
        backups = (self.path.glob(f"{Path(name).stem}{BACKUP}*") for name in _OUTPUTS)
        names = [*_OUTPUTS, *sorted(path.name for found in backups for path in found)]
        _write_lines(self.path / STORE / "shared", names)

    def _unmark(self) -> None:
        store = self.path / STORE
        if not any(path.is_file() and path.name not in _MARKS for path in store.rglob("*")):
            shutil.rmtree(store, ignore_errors=True)

    def work(self, key: str, suffix: str = "zip") -> Path:
        return self.path / STORE / "work" / f"{key}.{suffix}"

    def publish(
        self, run: Run, write: Callable[[Path], _Value], figures: Mapping[str, Path]
    ) -> _Value:
        """Replace the earlier result. `write` fills a folder, and `figures` are by log.

        All is written out of sight first. Only renaming is left then, which a full disk survives.
        """
        stage = self.path / STORE / "stage"
        shutil.rmtree(stage, ignore_errors=True)
        try:
            stage.mkdir()
            written = write(stage)
            for log, figure in figures.items():
                _link(figure, stage / TIMELINES / f"{safe_name(log)}{figure.suffix}")
            names = [p.relative_to(stage).as_posix() for p in stage.rglob("*") if p.is_file()]
            self._swap_in(run, stage, names)
            return written
        finally:
            shutil.rmtree(stage, ignore_errors=True)

    def _swap_in(self, run: Run, stage: Path, names: list[str]) -> None:
        ledger, old_ledger = (self.path / STORE / name for name in ("files", VERSION_1_FILES))
        earlier = (path.read_text("utf-8") for path in (ledger, old_ledger) if path.exists())
        stale = sorted({name for text in earlier for name in text.splitlines()} - set(names))
        _write_lines(ledger, [*names, *stale])
        save_run(self.path, run)
        for name in stale:
            parts = Path(name).parts
            if parts and parts[0] in _OUTPUTS and ".." not in parts:
                remove(self.path / name)
        with contextlib.suppress(OSError):
            (self.path / TIMELINES).rmdir()
        for name in names:
            (self.path / name).parent.mkdir(exist_ok=True)
            put_in_place(stage / name, self.path / name)
        _write_lines(ledger, names)
        old_ledger.unlink(missing_ok=True)
        if (self.path / STORE / "shared").exists():
            self._list_our_entries()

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
