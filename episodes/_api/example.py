"""What `find`'s arguments mean: which logs are searched, and where the example is."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from episodes._api.inputs import given_inputs
from episodes._api.result import Result
from episodes._arrays import SECOND
from episodes._errors import InputError, SettingsError
from episodes._log import Log
from episodes._ownership import STORE
from episodes._phrases import counted, some_of
from episodes._pipeline.finding import Wanted
from episodes._pipeline.inputs import Inputs, find_inputs, uniquely_named
from episodes._pipeline.loading import Input
from episodes._readers.source import Source
from episodes._results.episodes import episodes_of
from episodes._results.folder import has_run, skim
from episodes._results.run import LogResult
from episodes._settings.settings import Settings


@dataclass(frozen=True)
class Request:
    inputs: Inputs
    wanted: Wanted
    settings: Settings
    withhold: tuple[str, ...]
    """The channels that held the labels of a result."""


def request_of(source: Any, like: Any, settings: Settings) -> Request:
    """A result stands for its logs, and for the options that they were read with."""
    by_number = settings.get("episode") is not None
    _check(settings, by_number)
    is_several = isinstance(source, list | tuple)
    given = [_as_result(each, by_number) for each in (source if is_several else [source])]
    results = [each for each in given if isinstance(each, Result)]
    others = [each for each in given if not isinstance(each, Result)]
    like = _as_result(like, by_number)
    known = [like, *results] if isinstance(like, Result) else results
    if known:
        settings = settings.with_defaults(**known[0]._settings.given)

    inputs = Inputs([], [], [], [])
    if others or not results:
        inputs = find_inputs(given_inputs(others if is_several else source, settings), settings)
    inputs = _with(inputs, [log for result in results for log in _logs_of(result)])
    if isinstance(like, Result) and len(like) > 1:
        raise SettingsError(
            f"--like: the result has {len(like)} logs; give it among those to search, "
            f"and name one, such as {like.logs[0]}"
        )
    log = _example_log(like, source, inputs.logs, settings)
    searched = next((item for item in inputs.logs if _is_same(item, log)), None)
    if searched is None:
        inputs = _with(inputs, [log])
    wanted = Wanted(
        searched or inputs.logs[-1], settings.get("start"), settings.get("end"), bool(searched)
    )
    if by_number:
        wanted = _at_episode(wanted, log, known, settings)
    elif wanted.start is None and wanted.end is None and len(inputs.logs) == 1:
        raise SettingsError("give the example's --start and --end, or its --episode")
    withhold = {name for result in known for name in result._run.withheld}
    # A version 1 result names its label channel only among its settings.
    withhold |= {str(x) for result in known if (x := result._run.settings.get("labels"))}
    return Request(inputs, wanted, settings, tuple(sorted(withhold)))


def _check(settings: Settings, by_number: bool) -> None:
    if by_number and {"start", "end"} & settings.given.keys():
        raise SettingsError("give --episode, or --start and --end, not both")
    if settings.get("clips") and settings.get("output") is None:
        raise SettingsError("clips: give `output`, the folder to write them to")


def _as_result(given: Any, by_number: bool) -> Any:
    """A folder that holds logs beside a result is the result only for an episode's number."""
    if isinstance(given, str | os.PathLike) and os.path.isdir(given):  # noqa: PTH112 (any text)
        folder = Path(given)
        if has_run(folder) and (by_number or not (folder / STORE / "shared").exists()):
            return Result.load(folder)
    return given


def _logs_of(result: Result) -> Iterator[Input]:
    return (_log_of(result, log_result) for log_result in skim(result._run.results))


def _log_of(result: Result, log_result: LogResult) -> Input:
    log = result._in_memory.get(log_result.log) or log_result.source
    if log is None:
        raise InputError(log_result.log, "was not read from a file, so a saved result lacks it")
    return log


def _identity(log: Input) -> object:
    return (log.path.resolve(), log.part) if isinstance(log, Source) else id(log.channels)


def _is_same(first: Input, second: Input) -> bool:
    return first is second or _identity(first) == _identity(second)


def _with(inputs: Inputs, more: Sequence[Input]) -> Inputs:
    """Those that are not yet among the inputs come last."""
    if not more:
        return inputs
    distinct: dict[object, Input] = {}
    for log in (*inputs.logs, *more):
        distinct.setdefault(_identity(log), log)
    files = [file for log in more if isinstance(log, Source) for file in log.files]
    logs = uniquely_named(list(distinct.values()))
    return replace(inputs, logs=logs, files=[*inputs.files, *files])


def _example_log(like: Any, source: Any, logs: Sequence[Input], settings: Settings) -> Input:
    names = some_of(log.name for log in logs)
    if like is None or like is source:
        if len(logs) > 1:
            raise SettingsError(f"say which log holds the example with --like: one of {names}")
        return logs[0]
    if isinstance(like, Result):
        return next(_logs_of(like))
    if not isinstance(like, str | os.PathLike):
        return _in_memory(like, source, logs, settings)
    name = os.fspath(like)
    if named := [log for log in logs if log.name == name]:
        return named[0]
    if os.path.lexists(path := os.path.expanduser(name)):  # noqa: PTH111 (as for any input)
        alike = find_inputs([Path(path)], settings).logs
    else:
        alike = [log for log in logs if name in (Path(log.name).name, Path(log.name).stem)]
    if not alike:
        raise SettingsError(f"--like: {name} is no file, and none of the logs: {names}")
    if len(alike) > 1:
        raise SettingsError(f"--like: {name} could be {some_of(log.name for log in alike)}")
    return alike[0]


def _in_memory(like: Any, source: Any, logs: Sequence[Input], settings: Settings) -> Input:
    """One of the objects that were given to search, or another."""
    given = source if isinstance(source, Mapping) else {}
    if isinstance(source, list | tuple):
        given = {x.name if isinstance(x, Log) else f"log-{n}": x for n, x in enumerate(source, 1)}
    names = [str(name) for name, item in given.items() if item is like]
    if named := [log for log in logs if log.name in names]:
        return named[0]
    log, *others = given_inputs(like, settings)
    if others or not isinstance(log, Log):
        raise SettingsError("like: give one log, or its name")
    return log if isinstance(like, Log) else replace(log, name="example")


def _at_episode(
    wanted: Wanted, log: Input, results: Sequence[Result], settings: Settings
) -> Wanted:
    log_results = (
        log_result
        for result in results
        for log_result in skim(result._at(settings.get("scale"))._run.results)
        if _is_same(_log_of(result, log_result), log)
    )
    log_result = next(log_results, None)
    if log_result is None:
        raise SettingsError(
            f"--episode: no result for {log.name} was given; add the folder that `segment` wrote"
        )
    log_result.check_source()
    episodes, number = episodes_of(log_result), settings.get("episode")
    if number >= len(episodes):
        have = counted(len(episodes), "episode")
        raise SettingsError(f"--episode: {log.name} has {have}, numbered from 0")
    start, end = (int(times[number]) / SECOND for times in (episodes.starts, episodes.ends))
    return replace(wanted, start=start, end=end)
