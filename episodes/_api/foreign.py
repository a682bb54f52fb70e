"""Another tool's boundaries, set on the steps of their logs."""

import warnings
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from episodes._api.inputs import AnySource, given_inputs
from episodes._errors import InputError, SettingsError
from episodes._evaluation import sources
from episodes._evaluation.case import Case
from episodes._evaluation.intervals.placing import boundaries_from_file, labels_from_file
from episodes._evaluation.intervals.standing_in import logs_named_in, stand_in_axis
from episodes._evaluation.labels import MissingLabelsError
from episodes._log import Log, Skipped
from episodes._pipeline.inputs import find_inputs
from episodes._pipeline.loading import Input, Loader
from episodes._readers.options import ReadOptions
from episodes._settings.settings import Settings
from episodes._settings.values import whole
from episodes._timeline.timeline import clockless_axis

_NONE = np.array([], dtype=np.int64)
_NO_LABELS = "there are no labels to score against; give --labels"
_Labelled = Callable[[], Case]
"""Reads one log's steps and labels, as a case that has no boundaries yet."""


def cases(
    found: Path | Collection[int], log: AnySource | None, steps: int | None, settings: Settings
) -> tuple[list[Case], list[Skipped]]:
    """The logs that could be scored, and those that could not. One without labels is neither."""
    failures: list[Skipped] = []
    if log is None:
        logs = list(_without_logs(found, steps, settings))
    elif steps is None:
        logs, failures = _of_logs(log, found, settings)
    else:
        raise SettingsError("give `log` or `steps`, not both")
    if len(logs) > 1 and not isinstance(found, Path):
        raise SettingsError(f"a list of boundaries suits one log, and `log` holds {len(logs)}")
    done, errors = [], []
    for labelled in logs:
        try:
            done.append(_with_boundaries(labelled(), found, settings))
        except InputError as error:
            errors.append(error)
    if not done:
        raise errors[0]
    for fault in errors:
        if isinstance(fault, MissingLabelsError):
            warnings.warn(f"{fault} (not scored)", stacklevel=3)
        else:
            failures.append(Skipped(fault.source, fault.cause))
    return done, failures


def _of_logs(
    log: AnySource, found: object, settings: Settings
) -> tuple[list[_Labelled], list[Skipped]]:
    inputs = find_inputs(given_inputs(log, settings), settings)
    own = {file.resolve() for file in sources.label_files(found)}
    logs = [item for item in inputs.logs if isinstance(item, Log) or item.path.resolve() not in own]
    if not logs:
        raise InputError(found, "was given as the boundaries, and there is no other log")
    loader = Loader(settings.reading, settings.timeline, settings.get("labels"))
    return [partial(_read, loader, item) for item in logs], list(inputs.failures)


def _read(loader: Loader, item: Input) -> Case:
    loaded = loader.load(item)
    if loaded.labels is None:
        if not loaded.unlabelled:
            raise SettingsError(_NO_LABELS)
        raise MissingLabelsError(item.name, loaded.unlabelled)
    timeline = loaded.timeline
    return Case(item.name, timeline.axis, _NONE, loaded.labels, text=timeline.lines is not None)


def _without_logs(found: object, steps: int | None, settings: Settings) -> Iterator[_Labelled]:
    labels, options = settings.get("labels"), settings.reading
    if labels is None:
        raise SettingsError(_NO_LABELS)
    if sources.is_per_step(labels):
        if steps is None and sources.are_boundaries(labels):
            raise SettingsError("boundaries do not say where the log ends; give `steps` or `log`")
        yield partial(_of_sequence, labels, len(labels) if steps is None else steps)
    elif isinstance(found, Path) and steps is None and sources.label_files(labels):
        for log in logs_named_in(found, options):
            yield partial(_of_files, log, found, Path(labels), options)
    else:
        raise SettingsError(f"to find the labels {labels!r}, give the log as well")


def _of_sequence(labels: object, steps: int) -> Case:
    whole(1)(steps, "steps")
    axis = clockless_axis(steps)
    return Case("log", axis, _NONE, sources.labels_from_sequence(labels, "the log", steps))


def _of_files(log: str, found: Path, labels: Path, options: ReadOptions) -> Case:
    axis = stand_in_axis(log, [found, labels], options)
    if axis.clocked:
        warnings.warn(
            f"without the log, a step is taken as {axis.step_seconds:.3g} s", stacklevel=4
        )
    return Case(log, axis, _NONE, labels_from_file(labels, log, axis, options))


def _with_boundaries(case: Case, found: Path | Collection[int], settings: Settings) -> Case:
    notes = case.labels.notes
    if isinstance(found, Path):
        boundaries, kinds, more = boundaries_from_file(found, case.log, case.axis, settings.reading)
        case, notes = replace(case, boundaries=boundaries, kinds=kinds), notes + more
    else:
        case = replace(case, boundaries=sources.checked_boundaries(found, "found", len(case.axis)))
    for note in notes:
        warnings.warn(note, stacklevel=4)
    return case
