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
from episodes._results.outcome import Outcome, Run
from episodes._settings.options import RANGE
from episodes._settings.settings import Settings


def relabelled(run: Run, settings: Settings, in_memory: Mapping[str, Log]) -> Run:
    """Logs are read again only where the labels are a channel, or a range was segmented."""
    labels = settings.get("labels")
    if is_per_step(labels) and len(run.outcomes) > 1:
        raise SettingsError("labels: a label for each step suits one log; name a channel or a file")
    outcomes, missing, were_inputs = [], [], set()
    for outcome in run.outcomes:
        log = _log_of(outcome, settings, in_memory)
        were_inputs |= {*_channels_with(labels, log)} & {*run.groups[outcome.group].channels}
        try:
            found = _placed(log, outcome, run, settings)
        except MissingLabelsError as error:
            missing.append(error)
        else:
            for note in found.notes:
                warnings.warn(f"{outcome.log}: {note}", stacklevel=3)
            outcomes.append(replace(outcome, labels=found, traces=()))
    if not outcomes:
        raise missing[0]
    warn_of_unused(labels, [outcome.log for outcome in outcomes], settings.reading)
    for unscored in missing:
        warnings.warn(f"not scored: {unscored}", stacklevel=3)
    if were_inputs:
        warnings.warn(
            f"{min(were_inputs)} was an input to the segmentation, which flatters the scores; "
            "give it to segment as `labels` to withhold it",
            stacklevel=3,
        )
    return replace(run, outcomes=outcomes)


def _placed(log: Log, outcome: Outcome, run: Run, settings: Settings) -> Labels:
    """Labels speak of the whole log, though only a range of it was segmented."""
    labels = settings.get("labels")
    fits_the_range = is_per_step(labels) and len(labels) == len(outcome.axis)
    if outcome.origin is None or fits_the_range or not (log.channels or log.text):
        return read_labels(labels, log, outcome.axis, settings.reading)
    between = Settings.resolve({o.name: run.settings.get(o.name) for o in RANGE}, RANGE).between
    loaded = Loader(settings.reading, settings.timeline, labels, between=between).load(log)
    if loaded.labels is None:
        raise MissingLabelsError(outcome.log, loaded.unlabelled)
    return loaded.labels


def _channels_with(labels: object, log: Log) -> list[str]:
    if isinstance(labels, str):
        return label_channels(log, labels)
    return copies_of(labels, log.channels) if is_per_step(labels) and log.channels[1:] else []


def _log_of(outcome: Outcome, settings: Settings, in_memory: Mapping[str, Log]) -> Log:
    labels = settings.get("labels")
    if outcome.log in in_memory:
        return in_memory[outcome.log]
    is_channel = isinstance(labels, str) and not label_files(labels)
    if not is_channel and (outcome.origin is None or outcome.source is None):
        return Log(
            outcome.log, (), len(outcome.axis), clock="saved" if outcome.axis.clocked else None
        )
    if outcome.source is None:
        raise InputError(
            outcome.log, "has no file to read a channel from; give the labels themselves"
        )
    outcome.check_source()
    return Loader(settings.reading, settings.timeline).read(outcome.source)
