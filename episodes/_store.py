"""The one file format of models, saved results and the cache: a zip of JSON and `.npy` arrays.

A file holds data only. What it may contain is set by the type hints of the class asked for, so
loading one never imports or runs anything that the file names.
"""

import dataclasses
import json
import zipfile
from collections.abc import Callable, Collection, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from episodes._arrays import Array
from episodes._errors import InputError
from episodes._files import atomic
from episodes._serialise import FieldError, Flattener, rebuild

_Value = TypeVar("_Value")
_INDEX = "index.json"

Fields = dict[str, Any]
"""A stored object's fields, as JSON values."""
Change = tuple[str, Callable[[Fields], object]]
"""A stored class name, and a function that edits the fields of such an object in place."""


class Format:
    """A kind of file, and its migrations: from version 1 to 2, from 2 to 3, and so on."""

    def __init__(self, kind: str, *migrations: Sequence[Change]) -> None:
        self.kind = kind
        """Also the noun in error messages, such as "model"."""
        self.migrations = migrations
        self.version = len(migrations) + 1


def added(cls: str, /, **values: object) -> Change:
    """New fields, with the values that older files are to have. These cannot hold arrays."""
    return cls, lambda fields: fields.update({k: Flattener().flatten(v) for k, v in values.items()})


def renamed(cls: str, /, **names: str) -> Change:
    """Fields that were renamed, as `old="new"`."""
    return cls, lambda fields: fields.update(
        {new: fields.pop(old) for old, new in names.items() if old in fields}
    )


def save(path: Path, value: object, format: Format, *, compress: bool = False) -> None:
    """Write a dataclass atomically. Equal values give equal bytes."""
    flattener = Flattener()
    index = {"kind": format.kind, "version": format.version, "value": flattener.flatten(value)}

    def entry(name: str) -> zipfile.ZipInfo:
        info = zipfile.ZipInfo(name)  # Dated 1980, whenever it is written.
        info.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        return info

    with atomic(path, back_up=False) as draft, zipfile.ZipFile(draft, "w") as archive:
        archive.writestr(entry(_INDEX), json.dumps(index, separators=(",", ":")))
        for number, array in enumerate(flattener.arrays):
            with archive.open(entry(f"{number}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def load(path: Path, cls: type[_Value], format: Format, *, without: Collection[str] = ()) -> _Value:
    """Read what `save` wrote at this version or an earlier one.

    The fields named in `without` are not read, and take their defaults.
    """
    kind = format.kind
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(path, f"cannot open this {kind}: {error.strerror}") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            index = json.loads(archive.read(_INDEX))
            _check_heading(path, index, kind, format.version)
            index["value"]["fields"].update(_defaults(cls, without))
            for changes in format.migrations[index["version"] - 1 :]:
                _migrate(index["value"], changes)
            return rebuild(cls, index["value"], cache(lambda number: _read_array(archive, number)))
    except InputError:
        raise
    except FieldError as error:
        raise InputError(path, f"this {kind} is damaged: {error}") from error
    except MemoryError as error:
        raise InputError(path, f"this {kind} is damaged, or too large for memory") from error
    except Exception as error:  # Damage surfaces from zipfile, zlib, json and NumPy in many types.
        raise InputError(path, f"not a {kind} written by episodes, or a damaged one") from error


def holds(path: Path, format: Format) -> bool:
    """Whether this is a file of that kind, of any version."""
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(json.loads(archive.read(_INDEX))["kind"] == format.kind)
    except Exception:  # As in `load`.
        return False


def _check_heading(path: Path, index: dict[str, Any], kind: str, version: int) -> None:
    if index["kind"] != kind:
        raise InputError(path, f"not a {kind}: it holds a {index['kind']!r:.40}")
    if index["version"] < 1:
        raise ValueError("versions start at 1")
    if index["version"] > version:
        raise InputError(
            path,
            f"this {kind} is from a newer release (format {index['version']}, and this release "
            f"reads up to {version}); upgrade robot-episodes",
        )


def _defaults(cls: Any, names: Collection[str]) -> Fields:
    wanted = (field for field in dataclasses.fields(cls) if field.name in names)
    return {field.name: Flattener().flatten(field.default) for field in wanted}


def _migrate(flat: Any, changes: Sequence[Change]) -> None:
    for inner in flat.values() if isinstance(flat, dict) else flat:
        if isinstance(inner, dict | list):
            _migrate(inner, changes)
    if isinstance(flat, dict) and isinstance(flat.get("fields"), dict):
        for cls, change in changes:
            if flat.get("class") == cls:
                try:
                    change(flat["fields"])
                except KeyError as error:
                    raise FieldError(f"its {cls} lacks the field {error}") from error


def _read_array(archive: zipfile.ZipFile, number: int) -> Array:
    with archive.open(f"{number}.npy") as member:
        array = np.lib.format.read_array(member, allow_pickle=False)
        if member.read(1):  # The checksum is only tested at the member's end.
            raise ValueError("an array is longer than its header says")
    return array
