"""Giving a finished run labels that it was not segmented with."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

from episodes._errors import InputError, SettingsError
from episodes._evaluation.copies import copies_of
from episodes._evaluation.labels import Labels, MissingLabelsError
from episodes._evaluation.sources import (
    is_per_step,
    label_channels,
    label_files,
    read_labels,
    warn_of_unused,
)
from episodes._log import Log
from episodes._pipeline.loading import Loader
from episodes._results.run import LogResult, Run
from episodes._settings.options import RANGE
from episodes._settings.settings import Settings


def relabelled(run: Run, settings: Settings, in_memory: Mapping[str, Log]) -> Run:
    """Logs are read again only where the labels are a channel, or a range was segmented."""
    labels = settings.get("labels")
    if is_per_step(labels) and len(run.results) > 1:
        raise SettingsError("labels: a label for each step suits one log; name a channel or a file")
    results, missing, were_inputs = [], [], set()
    for result in run.results:
        log = _log_of(result, settings, in_memory)
        were_inputs |= {*_channels_with(labels, log)} & {*run.groups[result.group].channels}
        try:
            found = _placed(log, result, run, settings)
        except MissingLabelsError as error:
            missing.append(error)
        else:
            for note in found.notes:
                warnings.warn(f"{result.log}: {note}", stacklevel=3)
            results.append(replace(result, labels=found, traces=()))
    if not results:
        raise missing[0]
    warn_of_unused(labels, [result.log for result in results], settings.reading)
    for unscored in missing:
        warnings.warn(f"not scored: {unscored}", stacklevel=3)
    if were_inputs:
        warnings.warn(
            f"{min(were_inputs)} was an input to the segmentation, which flatters the scores; "
            "give it to segment as `labels` to withhold it",
            stacklevel=3,
        )
    return replace(run, results=results)


def _placed(log: Log, result: LogResult, run: Run, settings: Settings) -> Labels:
    """Labels speak of the whole log, though only a range of it was segmented."""
    labels = settings.get("labels")
    fits_the_range = is_per_step(labels) and len(labels) == len(result.axis)
    if result.origin is None or fits_the_range or not (log.channels or log.text):
        return read_labels(labels, log, result.axis, settings.reading)
    between = Settings.resolve({o.name: run.settings.get(o.name) for o in RANGE}, RANGE).between
    loaded = Loader(settings.reading, settings.timeline, labels, between=between).load(log)
    if loaded.labels is None:
        raise MissingLabelsError(result.log, loaded.unlabelled)
    return loaded.labels


def _channels_with(labels: object, log: Log) -> list[str]:
    if isinstance(labels, str):
        return label_channels(log, labels)
    return copies_of(labels, log.channels) if is_per_step(labels) and log.channels[1:] else []


def _log_of(result: LogResult, settings: Settings, in_memory: Mapping[str, Log]) -> Log:
    labels = settings.get("labels")
    if result.log in in_memory:
        return in_memory[result.log]
    is_channel = isinstance(labels, str) and not label_files(labels)
    if not is_channel and (result.origin is None or result.source is None):
        return Log(result.log, (), len(result.axis), clock="saved" if result.axis.clocked else None)
    if result.source is None:
        raise InputError(
            result.log, "has no file to read a channel from; give the labels themselves"
        )
    result.check_source()
    return Loader(settings.reading, settings.timeline).read(result.source)
