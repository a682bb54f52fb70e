"""What a caller's `source` means: paths, or data in memory."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from episodes import _readers
from episodes._api.keywords import SupportsArray
from episodes._arrays import SECOND
from episodes._errors import InputError, SkippedLogWarning
from episodes._log import Log, Skipped
from episodes._readers.joining.runs import joined, seem_joinable
from episodes._readers.memory import from_memory, is_arrow_table
from episodes._readers.selection import NOT_SELECTED, wants_channel
from episodes._readers.unmatched import noting_unmatched
from episodes._settings.settings import Settings

AnySource = str | os.PathLike[str] | Log | SupportsArray | Iterable[Any]
"""A path, a `Log`, a table, a dict of columns, an array or a text; or a list of them."""

_PATH_SHAPES = re.compile(
    r"""
      .* \. [A-Za-z]\w{1,7}     # ends in a suffix
    | .* \. [A-Za-z]\w{1,7} \# .+   # or in a part of such a file
    | \S* [/\\] \S*             # has folders and no spaces
    | ( [.~]* | [A-Za-z]: ) [/\\] .*
    | \S{0,11}                  # one word, too short to learn from
    | \S* [^\W_] [_-] [^\W_] \S*
    | (?! .* [.,;:!?] (\s|$) ) (    # or is no sentence, and is
        (?= .* [/\\] ) \S+ (\ \S+){1,11}    # folders with spaces,
      | (?= .* [\d_] ) \S+ (\ \S+){1,4}     # a numbered name,
      | (?= .* [A-Z] ) \S+ (\ \S+){1,2}     # or a short title
    )
    """,
    re.VERBOSE,
)
_FEW_WORDS = re.compile(r"\w+( \w+){1,2}")
_LONGEST_PATH = 255


def given_inputs(source: AnySource, settings: Settings) -> list[Path | Log]:
    if isinstance(source, Mapping) and source and all(map(_is_one_log, source.values())):
        return [_named(each, settings, str(name)) for name, each in source.items()]
    if not (isinstance(source, Sequence | os.PathLike) or _is_data(source)):
        source = _as_list(source)
    if isinstance(source, list | tuple) and _holds_logs(source):
        return [_one(each, settings, f"log-{n}") for n, each in enumerate(source, 1)]
    return [_one(source, settings, "log")]


def one_log(source: AnySource, settings: Settings) -> Log:
    """Read a source that stands for exactly one log."""
    given = given_inputs(source, settings)
    paths = [item for item in given if isinstance(item, Path)]
    if len(given) > 1 and not (settings.reading.join and len(paths) == len(given)):
        raise InputError("the list", f"holds {len(given)} logs; give one of them")
    if isinstance(given[0], Log):
        return noting_unmatched(given[0], settings.reading)
    sources, failures, _ = _readers.discover(paths, settings.reading)
    sources = joined(sources, settings.reading) if settings.reading.join else sources
    if len(sources) == 1:
        warn_of(failures)
        return noting_unmatched(_readers.read(sources[0], settings.reading), settings.reading)
    if failures and not sources:
        raise InputError(failures[0].name, failures[0].reason)
    advice = None if settings.reading.join else seem_joinable(sources, settings.reading)
    cause = f"holds {len(sources)} logs, where one is needed" + (f": {advice}" if advice else "")
    raise InputError(given[0] if len(given) == 1 else "the list", cause)


def warn_of(failures: Sequence[Skipped], stacklevel: int = 3) -> None:
    for failure in failures:
        warnings.warn(f"{failure.name}: {failure.reason}", SkippedLogWarning, stacklevel)


def _as_list(source: Any) -> list[Any]:
    """Such as what `Path.glob` yields, in no order of its own."""
    if not isinstance(source, Iterable):
        kind = type(source).__name__
        raise TypeError(f"expected a path, Log, DataFrame, array or str, not {kind}")
    _refuse_open_file(source)
    items = list(source)
    return sorted(items) if all(isinstance(item, Path) for item in items) else items


def _refuse_open_file(source: Any) -> None:
    """Its lines would pass for a list of texts."""
    if hasattr(type(source), "readline") or hasattr(source, "fileno"):
        raise TypeError(
            "expected a path, not an open file; give its name, or what was read from it"
        )


def _holds_logs(items: Sequence[Any]) -> bool:
    """As against the rows or the symbols of one log."""
    if not items:
        raise InputError("the list", "is empty")
    _refuse_open_file(items[0])
    if all(isinstance(item, str) for item in items):
        symbols_recur = len(set(items)) < len(items)
        return not symbols_recur or all(map(os.path.lexists, items))
    return all(
        isinstance(item, str | os.PathLike) or _is_one_log(item) or getattr(item, "ndim", 0) > 0
        for item in items
    )


def _is_data(source: Any) -> bool:
    return isinstance(source, Mapping) or _is_one_log(source) or hasattr(source, "__array__")


def _is_one_log(item: Any) -> bool:
    """A `Log` or a table. A dict is a table if it holds columns, and a row if it holds values."""
    if isinstance(item, Mapping):
        return all(hasattr(each, "__len__") and not isinstance(each, str) for each in item.values())
    return isinstance(item, Log) or hasattr(type(item), "columns") or is_arrow_table(item)


def _named(source: Any, settings: Settings, name: str) -> Log:
    log = _one(source, settings, name)
    assert isinstance(log, Log)
    return replace(log, name=name)


def _one(source: Any, settings: Settings, name: str) -> Path | Log:
    if isinstance(source, Log):
        return _selected(_checked(source), settings)
    if isinstance(source, os.PathLike) or (isinstance(source, str) and _is_path(source, settings)):
        if source == "":
            raise InputError("''", "is empty")
        return Path(os.path.expanduser(source))  # noqa: PTH111 (Path's raises for an unknown ~name)
    if hasattr(type(source), "collect"):
        raise TypeError("expected a table, not a lazy query; call its collect() first")
    return from_memory(source, settings.reading, name)


def _is_path(given: str, settings: Settings) -> bool:
    """A string that names nothing is a text, unless it looks like a mistyped path."""
    if os.path.lexists(given):
        return True
    if settings.get("format") == "text" and not Path(given).suffix[1:].isalnum():
        return False
    if len(given) > _LONGEST_PATH or "\n" in given or "\0" in given:
        return False
    if _PATH_SHAPES.fullmatch(given):
        return True
    if _FEW_WORDS.fullmatch(given):
        advice = 'give format="text" if it is one'
        warnings.warn(f"{given!r} names no file and is taken as a text; {advice}", stacklevel=5)
    return False


def _checked(log: Log) -> Log:
    """A log that the caller put together. Times that do not count its records are a clock."""
    for channel in log.channels:
        if channel.values.ndim != 1 or channel.values.shape != channel.times.shape:
            raise InputError(log.name, f"{channel.name} needs one value for each of its times")
    clocks = {id(channel.times): channel for channel in log.channels}.values()
    for channel in clocks:
        if np.any(channel.times[1:] < channel.times[:-1]):
            raise InputError(log.name, f"the times of {channel.name} run backwards; sort them")
    timed = [channel.times for channel in clocks if len(channel.times)]
    if log.clock is None and any(
        np.any(times % SECOND)
        or times[0] < 0
        or times[-1] // SECOND >= max(log.records, len(times))
        for times in timed
    ):
        return replace(log, clock="given")
    return log


def _selected(log: Log, settings: Settings) -> Log:
    options = settings.reading
    kept = dict.fromkeys(c for c in log.channels if wants_channel(c.name, c.topic, options))
    left_out = [Skipped(c.name, NOT_SELECTED) for c in log.channels if c not in kept]
    return (
        replace(log, channels=tuple(kept), skipped=(*log.skipped, *left_out)) if left_out else log
    )
