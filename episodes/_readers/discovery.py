"""Finding the logs among files and folders."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from episodes._errors import InputError
from episodes._log import Skipped
from episodes._readers import lerobot_layout, ros
from episodes._readers.delimited.grouping import group_tables
from episodes._readers.delimited.intervals import holds_intervals
from episodes._readers.delimited.layout import Layout
from episodes._readers.options import ReadOptions
from episodes._readers.parts import file_of_part, part_named, sources_in, why_no_log
from episodes._readers.recognition import claims_to_be_log, may_be_log, recognise
from episodes._readers.source import Source
from episodes._readers.unpacking import inner_name

_OUR_FOLDER = ".episodes"
_OUR_EXPORT = re.compile(r"\.episodes\.(mcap|bag|csv)$|\.labels\.txt$|^episodes\.(json|parquet)$")
_TEXT_SUFFIXES = {"", ".txt", ".text", ".md", ".rst", ".utf8"}
_SOURCE_CODE = re.compile(
    r"\.(ya?ml|toml|ini|cfg|conf|rviz|py|ipynb|sh|m|r|c|cpp|h|hpp|js|tex|obj|ply|pcd|stl|pgm)$",
    re.IGNORECASE,
)
"""Settings, programs and models, whose lines of numbers can look like a table."""
_PAPERWORK = re.compile(
    r"(read_?me|licen[cs]e|copying|copyright|notice|changelog|authors|contributing|citation"
    r"|requirements|cmakelists|makefile|dockerfile|manifest|(md5|sha\d*)sums)(?![a-z])",
    re.IGNORECASE,
)


@dataclass
class _Found:
    """What lies under one given path. Everything is named by its path until the search is over."""

    sources: list[Source] = field(default_factory=list)
    failures: list[Skipped] = field(default_factory=list)
    ignored: list[Skipped] = field(default_factory=list)
    doubtful: set[Path] = field(default_factory=set)


def discover(
    paths: Sequence[Path], options: ReadOptions
) -> tuple[list[Source], list[Skipped], list[Skipped]]:
    """The logs, sorted by their unique names; the inputs that failed; the files passed over."""
    named: dict[object, tuple[Path, Source]] = {}
    failures: dict[Skipped, None] = {}
    ignored: dict[Skipped, None] = {}
    for path in paths:
        found = _search(path, options)
        for source in found.sources:
            identity = (tuple(map(os.path.abspath, source.files)), source.part)
            named.setdefault(identity, (path, source))
        failures.update(dict.fromkeys(found.failures))
        ignored.update(dict.fromkeys(found.ignored))
    return _with_unique_names(list(named.values())), list(failures), list(ignored)


def _search(path: Path, options: ReadOptions) -> _Found:
    found = _Found()
    try:
        if path.is_dir():
            _search_folder(path, options, found, visited=set())
            _drop_notes(found)
            if not found.sources and not found.failures:
                raise InputError(path, _why_none(path, found.ignored))
        elif path.is_file():
            _given_file(path, options, found)
        elif file := file_of_part(path):
            found.sources.append(part_named(path, file, recognise(file, options).format, options))
        else:
            raise InputError(path, "is not a regular file" if path.exists() else "does not exist")
    except (InputError, OSError) as error:
        found.failures.append(_skipped(path, error))
    return found


def _given_file(path: Path, options: ReadOptions, found: _Found) -> None:
    if bag := ros.recognise(path):
        found.sources.append(replace(bag, name=str(path)))
        return
    sources, ignored = sources_in(path, recognise(path, options).format, options)
    if not sources:
        raise InputError(path, why_no_log(path, ignored))
    found.sources += sources
    found.ignored += ignored


def _search_folder(folder: Path, options: ReadOptions, found: _Found, visited: set[Path]) -> None:
    if folder.resolve() in visited:
        return
    visited.add(folder.resolve())
    entries = _entries(folder)
    if not entries:
        return
    if lerobot_layout.is_root(folder):
        entries = [folder / "data"]
    elif bag := ros.recognise(folder):
        found.sources.append(replace(bag, name=str(folder)))
        entries = [entry for entry in entries if entry not in bag.files]
    tables: dict[Path, Layout] = {}
    for entry in entries:
        try:
            if entry.is_dir():
                _search_folder(entry, options, found, visited)
            elif layout := _search_file(entry, options, found):
                tables[entry] = layout
        except (InputError, OSError) as error:
            expected = claims_to_be_log(entry) or entry.is_dir() or isinstance(error, OSError)
            (found.failures if expected else found.ignored).append(_skipped(entry, error))
    found.sources += group_tables(folder, tables)


def _search_file(path: Path, options: ReadOptions, found: _Found) -> Layout | None:
    """Put a file on one of the lists, or return its layout if it may be one topic of a log."""
    if not path.is_file():
        raise InputError(path, "is not a regular file")
    if _OUR_EXPORT.search(path.name):
        found.ignored.append(Skipped(str(path), "is an export of episodes"))
        return None
    if bag := ros.recognise(path):
        found.sources.append(replace(bag, name=str(path)))
        return None
    content = recognise(path, options)
    if content.is_doubtful:
        found.doubtful.add(path)
    if reason := _reason_to_ignore(path, content.format, content.layout):
        found.ignored.append(Skipped(str(path), reason))
    elif content.layout:
        return content.layout
    else:
        _add_parts(path, content.format, options, found)
    return None


def _add_parts(path: Path, content: str, options: ReadOptions, found: _Found) -> None:
    """A workbook in a folder may well be paperwork, so it is no failure if it cannot be opened."""
    try:
        sources, ignored = sources_in(path, content, options)
    except InputError as error:
        (found.ignored if content == "excel" else found.failures).append(_skipped(path, error))
    else:
        found.sources += sources
        found.ignored += ignored


def _why_none(folder: Path, ignored: list[Skipped]) -> str:
    if (folder / _OUR_FOLDER).exists():
        return "holds results, not logs"
    likely = (each for each in ignored if may_be_log(Path(each.name)))
    return next((f"holds no logs; {Path(e.name).name} {e.reason}" for e in likely), "holds no logs")


def _reason_to_ignore(path: Path, content: str, layout: Layout | None) -> str | None:
    if _SOURCE_CODE.search(path.name) or (layout and path.suffix.lower() == ".md"):
        return "is not a log"
    if layout and holds_intervals(path, layout):
        return "holds labelled intervals, not a log"
    if _PAPERWORK.match(path.name) and not (layout and layout.names_a_clock):
        return "is not a log" if layout or content == "text" else None
    if content == "text" and inner_name(path).suffix.lower() not in _TEXT_SUFFIXES:
        return None if claims_to_be_log(path) else "is not a log"
    return None


def _entries(folder: Path) -> list[Path]:
    """What a folder holds, but for hidden files and the results of an earlier run."""
    ours = {"__MACOSX", "__pycache__"}
    if (folder / _OUR_FOLDER).exists():
        listing = folder / _OUR_FOLDER / "shared"
        if not listing.is_file():
            return []
        ours.update(listing.read_text("utf-8", errors="replace").splitlines())
    entries = folder.iterdir()
    return sorted(e for e in entries if not e.name.startswith((".", "~$")) and e.name not in ours)


def _drop_notes(found: _Found) -> None:
    """Texts and JSON arrays are logs only in a folder that holds no other kind."""
    for what, notes in (
        ("a text", {source for source in found.sources if source.format == "text"}),
        ("a JSON array", {source for source in found.sources if source.path in found.doubtful}),
    ):
        if len(notes) < len(found.sources):
            dropped = [source.name for source in found.sources if source in notes]
            found.sources = [source for source in found.sources if source not in notes]
            found.ignored += [Skipped(name, f"is {what} beside other logs") for name in dropped]


def _skipped(path: Path, error: InputError | OSError) -> Skipped:
    if isinstance(error, InputError):
        return Skipped(str(path), error.cause)
    return Skipped(str(path), f"cannot be read: {error.strerror or error}")


def _with_unique_names(found: list[tuple[Path, Source]]) -> list[Source]:
    """Name logs relative to the path given, and by more of their path only where names meet."""
    parts = [Path(os.path.abspath(source.name)).parts for _, source in found]  # noqa: PTH100
    depths = [
        max(1, len(own) - len(Path(os.path.abspath(given)).parts))  # noqa: PTH100
        for own, (given, _) in zip(parts, found, strict=True)
    ]
    while True:
        names = [_printable(own[-depth:]) for own, depth in zip(parts, depths, strict=True)]
        uses = Counter(names)
        clashes = [
            i for i, name in enumerate(names) if uses[name] > 1 and depths[i] < len(parts[i])
        ]
        if not clashes:
            break
        for i in clashes:
            depths[i] += 1
    sources = (replace(source, name=name) for name, (_, source) in zip(names, found, strict=True))
    return sorted(sources, key=lambda source: source.name)


def _printable(parts: Iterable[str]) -> str:
    """Bytes of a file name that are not UTF-8 are spelled out, so that it can be written."""
    return os.fsencode(Path(*parts).as_posix()).decode(errors="backslashreplace")
