"""The files of a search: its table, its page and its clips."""

import contextlib
from collections.abc import Mapping
from pathlib import Path

from episodes._cells import cell
from episodes._errors import InputError
from episodes._evaluation.times import seconds_text
from episodes._export.clips import cut
from episodes._files import atomic_text, safe_name
from episodes._log import Log, Skipped
from episodes._ownership import STORE, remove
from episodes._pipeline.loading import Input
from episodes._pipeline.output import MATCH_CLIPS, MATCH_PAGE, MATCH_TABLE
from episodes._readers.options import ReadOptions
from episodes._results.matches import COLUMNS, Matches
from episodes._settings.settings import Settings


def write_matches(
    found: Matches, folder: Path, logs: Mapping[str, Input], settings: Settings
) -> list[Skipped]:
    """Replace those of an earlier search. Returns the logs whose clips could not be cut."""
    name = settings.get("name", "match")
    _write_table(found, name, folder / MATCH_TABLE)
    if settings.get("plots", True):
        from episodes._reporting.matches import write_page

        write_page(found, folder / MATCH_PAGE)
    else:
        remove(folder / MATCH_PAGE)
    _remove_clips(folder)
    if not settings.get("clips", False):
        return []
    return _write_clips(found, folder, logs, settings.reading)


def _write_table(found: Matches, name: str, path: Path) -> None:
    """With a column of labels, so that `--labels` reads it as it is."""
    with atomic_text(path) as file:
        file.write(",".join([*COLUMNS, "label"]) + "\n")
        for match in found.best:
            times = ",".join(map(seconds_text, (match.start, match.end, match.end - match.start)))
            file.write(f"{cell(match.log)},{times},{round(match.score, 3)},{cell(name)}\n")


def _write_clips(
    found: Matches, folder: Path, logs: Mapping[str, Input], options: ReadOptions
) -> list[Skipped]:
    """Each is named by its rank and its log."""
    clips: dict[str, list[tuple[int, int, Path]]] = {}
    digits = max(2, len(str(len(found.best))))
    for rank, match in enumerate(found.best, 1):
        stem = safe_name(f"{rank:0{digits}}-{Path(match.log).stem}")
        clips.setdefault(match.log, []).append(
            (match.start, match.end, folder / MATCH_CLIPS / stem)
        )
    failures, written = [], []
    for log, wanted in clips.items():
        source = logs[log]
        if isinstance(source, Log):
            failures.append(Skipped(log, "was not read from a file, so there is none to cut"))
            continue
        try:
            written += cut(source, options, sorted(wanted))
        except InputError as error:
            failures.append(Skipped(log, f"no clips: {error.cause}"))
    with atomic_text(folder / STORE / MATCH_CLIPS) as ledger:
        files = (file for path in written for file in (path, *path.rglob("*")))
        ledger.writelines(f"{file.relative_to(folder).as_posix()}\n" for file in files)
    return failures


def _remove_clips(folder: Path) -> None:
    """Those of an earlier search, whose ranks no longer hold. The user's own files stay."""
    ledger = folder / STORE / MATCH_CLIPS
    if not ledger.exists():
        return
    ours = set(ledger.read_text("utf-8").splitlines())
    for path in sorted((folder / MATCH_CLIPS).rglob("*"), reverse=True):
        if path.is_file() and path.relative_to(folder).as_posix() in ours:
            remove(path)
            for emptied in (path.parent, folder / MATCH_CLIPS):
                with contextlib.suppress(OSError):
                    emptied.rmdir()
    ledger.unlink()
