"""The logs in one file, which may hold several: recordings, demonstrations or sheets."""

from dataclasses import replace
from pathlib import Path

from episodes._errors import InputError
from episodes._log import Skipped
from episodes._phrases import some_of
from episodes._readers import lerobot_layout
from episodes._readers.options import ReadOptions
from episodes._readers.registry import FORMATS, reader
from episodes._readers.source import Part, Source


def sources_in(
    path: Path, content: str, options: ReadOptions
) -> tuple[list[Source], list[Skipped]]:
    """The logs of a file in the format `content`, named `file#part` if several; and the rest."""
    if content == "parquet" and (root := lerobot_layout.root_above(path)):
        return lerobot_layout.recordings(root, path), []
    if not FORMATS[content].general:
        return [Source(str(path), content, path, (path,))], []
    parts: list[Part] = reader(content, path).parts(path, options)
    logs = [part for part in parts if not part.ignored]
    sources = [
        Source(_name(path, part) if len(logs) > 1 else str(path), content, path, (path,), part.key)
        for part in logs
    ]
    return sources, [Skipped(_name(path, part), part.ignored) for part in parts if part.ignored]


def file_of_part(path: Path) -> Path | None:
    """The file, if `path` is like `lift.hdf5#demo_3`."""
    names = (path.name[:at] for at, mark in enumerate(path.name) if mark == "#" and at)
    return next((file for name in names if (file := path.parent / name).is_file()), None)


def part_named(path: Path, file: Path, content: str, options: ReadOptions) -> Source:
    sources, ignored = sources_in(file, content, replace(options, join=False))
    wanted = path.name.removeprefix(f"{file.name}#")
    for source in sources:
        if source.name == str(path) or str(source.part).rpartition("/")[2] == wanted:
            return replace(source, name=str(path))
    known = [each.name.removeprefix(f"{file}#") for each in sources if each.name != str(file)]
    cause = f"does not exist; the file has {some_of(known)}" if known else "does not exist"
    raise InputError(path, next((each.reason for each in ignored if each.name == str(path)), cause))


def why_no_log(path: Path, ignored: list[Skipped]) -> str:
    part = ignored[0].name.removeprefix(str(path)).removeprefix("#")
    return f"holds no log; {part} {ignored[0].reason}" if part else ignored[0].reason


def _name(path: Path, part: Part) -> str:
    return f"{path}#{part.name}" if part.name else str(path)
