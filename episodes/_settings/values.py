"""Parsers for option values, as typed on a command line or given in Python or TOML.

Each takes the value and the option's name as the user wrote it, and accepts its own result.
"""

import codecs
import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path

from episodes._errors import SettingsError
from episodes._label_table import LabelTable
from episodes._span import Span

Parser = Callable[[object, str], object]


def _refuse(given: object, option: str, wanted: str) -> SettingsError:
    return SettingsError(f"{option}: {given!r:.60} is not {wanted}")


def flag(given: object, option: str) -> bool:
    if not isinstance(given, bool):
        raise _refuse(given, option, "true or false")
    return given


def text(given: object, option: str) -> str:
    if not isinstance(given, str) or not given:
        raise _refuse(given, option, "a name")
    return given


def path(given: object, option: str) -> Path:
    if not isinstance(given, str | os.PathLike) or given == "" or "\0" in str(given):
        raise _refuse(given, option, "a path")
    return Path(os.path.expanduser(given))  # noqa: PTH111 (Path's raises for an unknown ~name)


def encoding(given: object, option: str) -> str:
    try:
        b"a".decode(codecs.lookup(text(given, option)).name, "ignore")
    except (LookupError, ValueError):
        raise _refuse(given, option, "a text encoding, such as utf-8 or cp1252") from None
    return str(given)


def delimiter(given: object, option: str) -> str:
    character = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(given).lower(), given)
    if not isinstance(character, str) or len(character) != 1 or character in '\r\n"':
        raise _refuse(given, option, "one character, tab or space")
    return character


def tolerance(given: object, option: str) -> Span:
    span = Span.parse(given, option)
    if span.unit == "steps" and span.amount % 1:
        raise SettingsError(f"{option}: steps are whole; for a time, write {span}s")
    return span


def length(given: object, option: str) -> Span:
    span = Span.parse(given, option)
    if span.amount <= 0 or (span.unit == "steps" and span.amount < 1):
        raise SettingsError(f"{option}: must be a time above zero (such as 0.5s) or 1 step or more")
    return span


def rate(given: object, option: str) -> float:
    readable = isinstance(given, str | Real) and not isinstance(given, bool)
    try:
        hertz = float(str(given).lower().removesuffix("hz")) if readable else math.nan
    except ValueError:
        hertz = math.nan
    if not 1e-9 <= hertz <= 1e9:
        raise _refuse(given, option, "a number of steps per second, above zero")
    return hertz


def whole(least: int, most: int | None = None, *, word: str | None = None) -> Parser:
    """A whole number in a range, or the one `word` that may stand for it."""
    bounds = f"from {least} to {most}" if most else f"of {least} or more"
    wanted = f"a whole number {bounds}" + (f", or {word}" if word else "")

    def parse(given: object, option: str) -> object:
        if isinstance(given, str) and given.lower() == word:
            return word
        readable = isinstance(given, str | Integral) and str(given).strip().isdecimal()
        if not readable or not least <= float(str(given)) <= (most or 2**31):
            raise _refuse(given, option, wanted)
        return int(str(given))

    return parse


def choice(*choices: str) -> Parser:
    def parse(given: object, option: str) -> str:
        if not isinstance(given, str) or given.lower() not in choices:
            raise _refuse(given, option, f"one of {', '.join(map(repr, choices))}")
        return given.lower()

    return parse


def method(given: object, option: str) -> object:
    from episodes._methods.table import METHODS  # Too slow to import for `--help`.

    return choice(*(name for name, each in METHODS.items() if each.selectable))(given, option)


def several(parse_one: Parser) -> Parser:
    """A list of values; a single one counts as a list of one."""

    def parse(given: object, option: str) -> tuple[object, ...]:
        if isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping):
            return tuple(parse_one(item, option) for item in given)
        return (parse_one(given, option),)

    return parse


def expert(given: object, option: str) -> object:
    return given if callable(given) else text(given, option)


def labels(given: object, option: str) -> object:
    """A channel's name or a file's path, as a string; a table of intervals; or a label for each
    step, as it is."""
    if isinstance(given, str | os.PathLike):
        return text(os.fspath(given), option)
    if isinstance(given, LabelTable):
        return given
    if hasattr(type(given), "columns") or (isinstance(given, dict) and "start" in given):
        return LabelTable.of(given)
    if not hasattr(given, "__len__") or isinstance(given, bytes | Mapping):
        raise _refuse(given, option, "a channel, intervals or a label for each step")
    return given
