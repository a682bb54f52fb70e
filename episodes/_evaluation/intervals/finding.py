"""Which intervals belong to which log."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath

from episodes._errors import InputError
from episodes._evaluation.intervals.reading import Interval, IntervalFile, read_intervals
from episodes._evaluation.labels import MissingLabelsError
from episodes._files import safe_name
from episodes._label_table import LabelTable
from episodes._phrases import counted, some_of
from episodes._readers.options import ReadOptions

_SUFFIXES = (".txt", ".tsv", ".csv", ".lab", ".xlsx")
_TAGS = (".labels", "_labels", "-labels", "")
_LARGEST_FILE = 4 << 20
"""In a folder, a larger file is a log that lies beside the labels."""


def intervals_for(
    log: str, path: Path | LabelTable, options: ReadOptions
) -> tuple[IntervalFile, list[Interval]]:
    """`path` is an interval file, or a folder of them that are named after their logs."""
    if isinstance(path, Path) and path.is_dir():
        path = _file_for(log, path, options)
    file = read_intervals(path, options)
    if len(file.logs) == 1 and ("log" not in file.layout.columns or "" in file.logs):
        return file, next(iter(file.logs.values()))
    for stem in _stems(log):
        if stem in file.logs:
            return file, file.logs[stem]
        parts = _parts(stem)
        alike = _keys_by_file_name(file).get(parts[-1:], ())
        keys = [key for key in alike if _end_alike(_parts(key), parts)]
        if len(keys) > 1:
            raise MissingLabelsError(
                log, f"{file.path} names several logs like it: {', '.join(keys[:3])}"
            )
        if keys:
            return file, file.logs[keys[0]]
    named = ", ".join(list(file.logs)[:3]) + (", ..." if len(file.logs) > 3 else "")
    raise MissingLabelsError(log, f"{file.path} has no rows for it, only for {named}")


def unused_intervals(
    logs: Sequence[str], path: Path | LabelTable, options: ReadOptions
) -> str | None:
    """A note on the rows, or the files of a folder, that name none of these logs.

    None also where no log has any, which is an error of its own.
    """
    used: dict[Path | LabelTable, set[int]] = defaultdict(set)
    for log in logs:
        with suppress(InputError):
            file, intervals = intervals_for(log, path, options)
            used[file.path].add(id(intervals))
    if not used:
        return None
    if isinstance(path, Path) and path.is_dir():
        names = [each.name for each in interval_files(path) if each not in used]
        what = counted(len(names), "file is", "files are") + " named after"
    else:
        unused = {log: own for log, own in file.logs.items() if id(own) not in used[path]}
        names = [log or "no name" for log in unused]
        what = counted(sum(map(len, unused.values())), "row names", "rows name")
    return f"{path}: {what} no log of this run ({some_of(names)})" if names else None


def interval_files(folder: Path) -> tuple[Path, ...]:
    candidates = (path for path in folder.rglob("*") if path.suffix in _SUFFIXES)
    return tuple(sorted(path for path in candidates if _holds_intervals(path, ReadOptions())))


def _file_for(log: str, folder: Path, options: ReadOptions) -> Path:
    stems = [*_stems(log), safe_name(log), *_stems(PurePosixPath(log).name)]
    paths = [folder / f"{stem}{tag}{end}" for stem in stems for tag in _TAGS for end in _SUFFIXES]
    present = [path for path in paths if path.is_file()]
    for path in present:
        if _holds_intervals(path, options):
            return path
    for path in present:
        if path.name != PurePosixPath(log).name:
            return path  # Reading it tells the user what is wrong with it.
    raise MissingLabelsError(
        log, f"{folder} has no interval file for it, such as {_stems(log)[-1]}.txt"
    )


def _holds_intervals(path: Path, options: ReadOptions) -> bool:
    """Stricter than reading, since a table with a time column is more likely a log."""
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_FILE:
            return False
        layout = read_intervals(path, options).layout
    except InputError:
        return False
    return layout.from_media or (layout.named and "start" in layout.columns)


def _stems(log: str) -> list[str]:
    """The name; then the name without its extension, or the part's name in `file#part`."""
    path = PurePosixPath(log)
    if part := re.fullmatch(r".+\.\w+#([^/]*[^\W\d][^/]*)", log):
        return [log, part[1], log.rpartition("#")[0].rpartition(".")[0]]
    if path.suffix in (".gz", ".zstd", ".active"):
        path = path.with_suffix("")
    return list(dict.fromkeys([log, str(path), str(path.with_suffix("")) if path.name else log]))


def _parts(name: str) -> tuple[str, ...]:
    return PurePosixPath(name.replace("\\", "/").casefold()).parts


def _end_alike(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    return first[-len(second) :] == second[-len(first) :]


@lru_cache(maxsize=4)
def _keys_by_file_name(file: IntervalFile) -> dict[tuple[str, ...], list[str]]:
    keys = defaultdict(list)
    for key in file.logs:
        keys[_parts(key)[-1:]].append(key)
    return dict(keys)
