"""The folder of a ROS 2 bag: which files belong to it, and what its metadata promises."""

import re
from pathlib import Path, PureWindowsPath

from episodes._readers.ros.containers.messages import Survey
from episodes._readers.ros.containers.splits import follow_on, time_span
from episodes._readers.ros.containers.storage import start_of

METADATA = "metadata.yaml"

_ROOT_KEY = "rosbag2_bagfile_information"
_PART = re.compile(r"(?P<stem>.*?)(?:_(?P<number>\d+))?\.(?P<storage>db3|mcap)(?:\.zstd?)?")
_SQLITE_ENDINGS = ("-wal", "-shm", "-journal")
_MAX_METADATA_BYTES = 2**24


def is_metadata(path: Path) -> bool:
    return path.name == METADATA and path.is_file() and _ROOT_KEY.encode() in start_of(path, 4096)


def bag_files(folder: Path) -> list[Path]:
    """All the files of the bag that this folder is; none if it is not one."""
    entries = [path for path in folder.iterdir() if not path.name.startswith(".")]
    parts = parts_among(entries)
    names = {METADATA} | {part.name + ending for part in parts for ending in ("", *_SQLITE_ENDINGS)}
    files = sorted(path for path in entries if path.name in names and path.is_file())
    if is_metadata(folder / METADATA):
        return files
    return files if len(files) == len(entries) and _are_one_recording(parts, folder) else []


def parts_among(paths: list[Path]) -> list[Path]:
    """The storage files in order, leaving out a packed one that also lies there unpacked."""
    found = {path: match for path in paths if (match := _PART.fullmatch(path.name))}
    parts = [path for path in found if path.is_file() and path.with_suffix("") not in found]
    return sorted(parts, key=lambda path: (found[path]["stem"], int(found[path]["number"] or 0)))


def parts_to_read(folder: Path, files: list[Path], survey: Survey) -> list[Path]:
    """Check the files against the metadata, which may be absent, damaged or out of date."""
    parts = parts_among(files)
    listed, survey.declared = _metadata(folder / METADATA)
    if not listed:
        survey.notes.append(f"no usable {METADATA}; all the bag's files were read")
        return parts
    present = {_unpacked_name(part.name) for part in parts}
    if not present & set(listed) and len(present) == len(listed):
        return parts  # The files were renamed.
    survey.damage.extend(f"{name} is missing" for name in listed if name not in present)
    strays = [part for part in parts if _unpacked_name(part.name) not in listed]
    survey.notes.extend(f"{part.name} is not listed in {METADATA}: not read" for part in strays)
    return [part for part in parts if part not in strays]


def _metadata(path: Path) -> tuple[list[str], int | None]:
    """The names of the files and the number of messages."""
    from ruamel.yaml import YAML

    try:
        information = YAML(typ="safe").load(start_of(path, _MAX_METADATA_BYTES))[_ROOT_KEY]
        # Some versions list each file with the folder's name before it.
        names = [PureWindowsPath(each).name for each in information["relative_file_paths"]]
        return [_unpacked_name(name) for name in names], int(information["message_count"])
    except Exception:  # Damaged YAML fails in many ways, and the files can do without it.
        return [], None


def _unpacked_name(name: str) -> str:
    return re.sub(r"\.zstd?$", "", name)


def _are_one_recording(parts: list[Path], folder: Path) -> bool:
    """Numbered files may as well be separate runs; a split recording has no gaps between them."""
    names = [match for part in parts if (match := _PART.fullmatch(part.name))]
    if len({(name["stem"], name["storage"]) for name in names}) != 1:
        return False
    if [name["number"] for name in names] != [str(number) for number in range(len(names))]:
        return False
    if len(parts) == 1:
        return names[0]["stem"] == folder.resolve().name
    return follow_on([time_span(part) for part in parts])
