"""Finding a type's definition: in the log, in the user's folders, or among the common types."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, partial
from importlib.resources import files
from pathlib import Path

from episodes._decoding import decode_text
from episodes._errors import InputError
from episodes._readers.ros.containers.messages import Connection, text_of
from episodes._readers.ros.definitions.idl import parse_idl
from episodes._readers.ros.definitions.parsing import (
    feedback_message,
    from_rosbags,
    parse_msg,
    split_definitions,
)
from episodes._readers.ros.definitions.schema import (
    Fields,
    Schema,
    Types,
    UndecodableError,
    resolve,
    type_name,
)

_FILES = {
    "": ".msg",
    "_FeedbackMessage": ".action",
    "_Feedback": ".action",
    "_Event": ".srv",
    "_Request": ".srv",
    "_Response": ".srv",
}
"""The kind of file that defines a type, by the ending that ROS adds to the file's name."""
_MAX_VERSIONS = 5
_HEADER = "std_msgs/Header"


class Library:
    def __init__(self, folders: tuple[Path, ...]) -> None:
        for folder in folders:
            if not folder.exists():
                raise InputError(folder, "no such folder of definitions")
        self._folders = folders

    def schemas(self, connection: Connection) -> Iterator[Schema]:
        """The layouts that the messages may have, the most trusted first; at least one."""
        root, cdr = type_name(connection.type), connection.encoding == "cdr"
        seen: list[Schema] = []
        faults: list[UndecodableError] = []
        try:
            embedded = _embedded(connection)
        except UndecodableError as fault:
            embedded, faults = {}, [fault]
        # A wrong definition in the log gives way to the user's, but never to a guess of ours.
        for trusted in (embedded, {}) if self._path_of(root) else (embedded,):
            for age in range(_MAX_VERSIONS):
                try:
                    schema = resolve(root, partial(self._find, trusted, cdr, age), cdr=cdr)
                except UndecodableError as fault:
                    faults.append(fault)
                    continue
                if schema not in seen:
                    seen.append(schema)
                    yield schema
        if not seen:
            raise faults[0]

    def _find(self, embedded: Types, cdr: bool, age: int, name: str) -> Fields | None:
        if name in embedded:
            return embedded[name]
        if path := self._path_of(name):
            defined = f"{name.partition('/')[0]}/{path.stem}"
            try:
                types = dict(
                    parse_msg(decode_text(path.read_bytes(), path, None), defined, ros2=cdr)
                )
            except UndecodableError as fault:
                raise UndecodableError(f"{fault} ({path})") from fault
            if name in types:
                return types[name]
        if name.endswith("/Header") and name != _HEADER:  # Early ROS 2 allowed ROS 1's spelling.
            return self._find(embedded, cdr, age, _HEADER)
        versions = _common_types(cdr).get(name)
        return versions[min(age, len(versions) - 1)] if versions else None

    def _path_of(self, name: str) -> Path | None:
        """The file in a folder named for the package, or else the only one of that name."""
        package, _, stem = name.partition("/")
        names = (
            stem.removesuffix(end) + kind for end, kind in _FILES.items() if stem.endswith(end)
        )
        paths = next((self._files[each] for each in names if each in self._files), [])
        if in_package := [path for path in paths if package in path.parts[-3:-1]]:
            return in_package[0]
        # Someone's own Pose.msg must not stand in for geometry_msgs/Pose.
        return paths[0] if len(paths) == 1 and name not in _common_types(True) else None

    @cached_property
    def _files(self) -> dict[str, list[Path]]:
        found = defaultdict(list)
        for folder in map(Path.resolve, self._folders):
            for path in sorted(folder.rglob("*")) if folder.is_dir() else [folder]:
                if path.suffix in _FILES.values() and path.is_file():
                    found[path.name].append(path)
        return dict(found)


def _embedded(connection: Connection) -> Types:
    text = text_of(connection.schema).rstrip("\0")
    if not text.strip():
        return {}
    if connection.schema_encoding in ("ros2idl", "omgidl"):
        types = parse_idl("\n".join(split_definitions(text)[::2]))
        action = type_name(connection.type).removesuffix("_FeedbackMessage")
        if f"{action}_Feedback" in types:
            types.setdefault(f"{action}_FeedbackMessage", feedback_message(action))
        return types
    types = dict(parse_msg(text, connection.type, ros2=connection.encoding == "cdr"))
    if "roslib/Header" in types:  # Where the header was defined until 2010.
        types.setdefault("std_msgs/Header", types["roslib/Header"])
    return types


@cache
def _common_types(cdr: bool) -> dict[str, list[Fields]]:
    """Every known version of each type, the newest first."""
    from rosbags.typesys import Stores, get_typestore

    versions: dict[str, list[Fields]] = defaultdict(list)
    for store in reversed(Stores):
        if store.name.startswith("ROS2" if cdr else "ROS1"):
            for name, (_, raw) in get_typestore(store).fielddefs.items():
                if (fields := from_rosbags(raw)) not in versions[type_name(name)]:
                    versions[type_name(name)].append(fields)
    ours = files(__package__).joinpath("layouts.txt").read_text(encoding="utf-8")
    for name, fields in parse_msg(ours, "episodes/Preamble"):
        versions[name].append(fields)
    return dict(versions)
