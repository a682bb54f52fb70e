"""Where a LeRobot data set keeps its recordings and its metadata."""

import json
from pathlib import Path
from typing import Any

from episodes._errors import InputError
from episodes._readers.source import RECORDING, Source

INFO = "meta/info.json"
NAMED_INDICES = {"task_index": "tasks", "subtask_index": "subtasks"}
"""Columns of indices, and the stem of the file under `meta` that names each."""


def is_root(folder: Path) -> bool:
    if not ((folder / INFO).is_file() and (folder / "data").is_dir()):
        return False
    try:
        return "codebase_version" in read_info(folder)
    except InputError:
        return False


def root_above(file: Path) -> Path | None:
    """The data set that a Parquet file is part of, if any."""
    for folder in file.absolute().parents[:3]:
        if folder.name == "data" and is_root(folder.parent):
            return folder.parent
    return None


def read_info(root: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((root / INFO).read_bytes()))
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError(root / INFO, f"is damaged: {error}") from None


def recordings(root: Path, file: Path) -> list[Source]:
    """Version 2 has a file for each recording. Version 3 has many in a file, named `file#3`."""
    named = (root / "meta").glob("*tasks.*")
    files = (file, root / INFO, *sorted(named))
    if file.name.startswith("episode_"):
        return [Source(str(file), "lerobot", file, files)]

    from episodes._readers.parquet import distinct_integers

    parts = distinct_integers(file, RECORDING)
    if not parts:
        return [Source(str(file), "lerobot", file, files)]
    digits = len(str(parts[-1]))
    return [Source(f"{file}#{part:0{digits}}", "lerobot", file, files, part) for part in parts]
