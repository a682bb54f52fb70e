"""The commands that the report offers, which read the logs as the run did."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from episodes._readers.source import MIXED, Source
from episodes._results.run import Run
from episodes._settings.options import INSPECT, OPTIONS


@dataclass(frozen=True)
class Commands:
    find: str
    """To be followed by --like, --start and --end. Empty if the logs are not in files."""
    fit: str
    segment: str


def commands_for(run: Run, sources: Iterable[Source]) -> Commands:
    """`sources` are for a result that does not say what was given."""
    paths = run.inputs or tuple(dict.fromkeys(map(_given_as, sources)))
    logs = " ".join([*(map(quoted, paths) if paths else ["LOGS"]), *_reading_flags(run)])
    return Commands(
        find=f"episodes find {logs}" if paths else "",
        fit=f"episodes fit {logs} --labels labels.csv -o robot.model",
        segment=f"episodes segment {logs} --model robot.model -o taught",
    )


def _given_as(source: Source) -> str:
    """The path under which the log gets its name: the file, or the folder that it is named from."""
    folders = source.name.count("/")
    is_one_of_many = len(source.files) > 1 and source.path in source.files
    is_joined = is_one_of_many and (source.format == MIXED or "*" in source.name)
    is_in_folder = (folders or is_joined) and folders < len(source.path.parents)
    return str(source.path.parents[folders] if is_in_folder else source.path)


def quoted(text: str) -> str:
    """As one word for this system's shell, and with no character that would steer a terminal."""
    if os.name == "nt":
        word = subprocess.list2cmdline([text])
        return f'"{word}"' if word == text and any(sign in text for sign in "&|<>^();,'") else word
    if text.isprintable():
        return shlex.quote(text)
    return "$'" + "".join(map(_escaped, text)) + "'"


def _escaped(character: str) -> str:
    if character.isprintable() and character not in "\\'":
        return character
    return "".join(f"\\x{byte:02x}" for byte in character.encode(errors="surrogateescape"))


def _reading_flags(run: Run) -> Iterator[str]:
    for option in INSPECT:
        value = run.settings.get(option.name)
        if option.metavar is None:
            yield from [option.flag] if value else []
        elif value is not None:
            values = value if isinstance(value, list | tuple) else [value]
            yield from (f"{option.flag} {quoted(str(each))}" for each in values)
    # A channel that held the answers must not become an input now that the labels are a file.
    yield from (f"{OPTIONS['exclude'].flag} {quoted(name)}" for name in run.withheld)
