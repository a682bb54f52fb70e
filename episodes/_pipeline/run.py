"""The two jobs, `fit` and `segment`, as sequences of the same passes."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from episodes._errors import SettingsError
from episodes._evaluation.scores import Scores
from episodes._evaluation.sources import is_per_step, label_files
from episodes._log import Skipped
from episodes._model.model import PredictOptions
from episodes._pipeline.batch import Batch, open_batch
from episodes._pipeline.figures import FigureStyles
from episodes._pipeline.fit_groups import Learner
from episodes._pipeline.inputs import Inputs
from episodes._pipeline.keys import digest, stamp, unrepeatable
from episodes._pipeline.loading import Loader
from episodes._pipeline.model_file import ModelFile, require_storable
from episodes._pipeline.options import fit_options, remembered
from episodes._pipeline.output import OutputFolder
from episodes._pipeline.publishing import draw_all, publish
from episodes._pipeline.segmenting import LogStatus, Segmenter
from episodes._pipeline.survey import Summary, require_labels, survey, warn_of_notes
from episodes._pipeline.workers import InProcess
from episodes._reporting.summary.digest import Digest
from episodes._results.folder import SavedResults
from episodes._results.run import Group, LogResult, Run
from episodes._results.scoring import score_run
from episodes._settings.options import RUNNING, SEGMENT
from episodes._settings.settings import Settings

_MAX_CACHED_VALUES = 8_000_000
"""Values of timelines that a run in one process holds between its passes."""


@dataclass(frozen=True, eq=False)
class Applied:
    """A model, and a key that stands for it."""

    fitted: ModelFile
    key: str


@dataclass(frozen=True, eq=False)
class Finished:
    """A run, and what would otherwise take another pass over its results to learn."""

    run: Run
    scores: Scores | None
    notes: dict[str, tuple[str, ...]]
    digest: Digest | None
    """None where no tables were written."""


def fit(inputs: Inputs, settings: Settings) -> tuple[ModelFile, tuple[Skipped, ...], list[Skipped]]:
    """The model, the logs that failed, and those that lack the labels asked for."""
    options = fit_options(settings)
    if settings.get("output"):
        require_storable(remembered(settings))
    with open_batch(inputs, settings, passes=2) as batch:
        loader = _loader(batch, settings)
        summaries = survey(batch, loader, None)
        learner = Learner(batch, loader, options, None, teaching=loader.labels is not None)
        learner.learn(summaries)
    warn_of_notes({batch.inputs[log].name: each.notes for log, each in summaries.items()})
    unlabelled = [
        Skipped(batch.inputs[log].name, summary.unlabelled)
        for log, summary in summaries.items()
        if summary.unlabelled
    ]
    fitted = ModelFile(tuple(learner.groups), remembered(settings), _withheld(summaries))
    return fitted, batch.failures, unlabelled


def segment(inputs: Inputs, settings: Settings, model: Applied | None) -> Finished:
    """Segment with the model, or with one learned from the logs. Only `output` is written to."""
    if settings.get("output") is None:
        return _segment(inputs, settings, model, None)
    folder = OutputFolder(settings.get("output").absolute())
    with folder.claimed(inputs.files):
        return _segment(inputs, settings, model, folder)


def _segment(
    inputs: Inputs, settings: Settings, model: Applied | None, folder: OutputFolder | None
) -> Finished:
    drawing = folder is not None and settings.get("plots", True)
    passes = (1 if model else 3) + drawing
    shared = [folder.work("").parent] if folder else []
    with open_batch(inputs, settings, passes, drawing=drawing, shared=shared) as batch:
        loader = _loader(batch, settings, model)
        group_of: Mapping[int, int] = {}
        work: set[str] = set()
        if model is None:
            model, group_of, work = _learn(batch, loader, settings, folder)
        statuses = _apply(batch, loader, settings, model, group_of, folder)
        run = _run(batch, statuses, model.fitted, settings, folder)
        run = replace(run, inputs=tuple(str(path.absolute()) for path in inputs.paths))
        scores = totals = None
        if any(status.labelled for status in statuses.values()):
            scores = score_run(run, settings.tolerance, settings.matching)
        if folder:
            figures = None
            if drawing:
                keys = {log: status.key for log, status in statuses.items()}
                figures = draw_all(batch, folder, keys, run.kinds, FigureStyles(settings, scores))
                work |= {figure.stem for figure in figures.values()}
                run = replace(run, failures=batch.failures)
            batch.progress.begin("Writing")
            totals = publish(folder, run, scores, figures, batch.in_order)
            folder.sweep(keep=work)
    notes = {batch.inputs[log].name: each.notes for log, each in statuses.items() if each.notes}
    return Finished(run, scores, notes, totals)


def _loader(batch: Batch, settings: Settings, model: Applied | None = None) -> Loader:
    labels = settings.get("labels")
    if is_per_step(labels) and len(batch.inputs) > 1:
        raise SettingsError("labels: a label for each step suits one log; name a channel or a file")
    files = label_files(labels)
    if files and settings.get("scheduler"):
        labels = str(Path(labels).absolute())
    room: float = 0
    if isinstance(batch.workers, InProcess) and model is None:
        room = math.inf if len(batch.inputs) == 1 else _MAX_CACHED_VALUES
    withhold = model.fitted.withheld if model else ()
    cache = settings.get("cache", False)
    timeline = replace(settings.timeline, interpret=model.fitted.interpret if model else True)
    return Loader(
        settings.reading, timeline, labels, stamp(files), withhold, cache, room, settings.between
    )


def _learn(
    batch: Batch, loader: Loader, settings: Settings, folder: OutputFolder | None
) -> tuple[Applied, Mapping[int, int], set[str]]:
    """The model, each log's group, and the keys of the work that went into them."""
    options = fit_options(settings)
    repeatable = not any(map(callable, options.voting.experts))
    summaries = survey(batch, loader, folder)
    learner = Learner(batch, loader, options, folder if repeatable else None)
    learner.learn(summaries)
    key = digest(learner.keys) if repeatable else unrepeatable()
    model = Applied(ModelFile(tuple(learner.groups), {}, _withheld(summaries)), key)
    return model, learner.group_of, {*learner.keys, *(each.key for each in summaries.values())}


def _withheld(summaries: Mapping[int, Summary]) -> tuple[str, ...]:
    return tuple(sorted({name for summary in summaries.values() for name in summary.withheld}))


def _apply(
    batch: Batch,
    loader: Loader,
    settings: Settings,
    model: Applied,
    group_of: Mapping[int, int],
    folder: OutputFolder | None,
) -> dict[int, LogStatus]:
    batch.progress.begin("Segmenting")
    segmenter = Segmenter(loader, model.fitted, model.key, settings.share(PredictOptions), folder)
    statuses = batch.each(segmenter, {log: (group_of.get(log),) for log in batch.remaining})
    batch.require_some()
    require_labels({batch.inputs[log].name: each.unlabelled for log, each in statuses.items()})
    return statuses


def _run(
    batch: Batch,
    statuses: Mapping[int, LogStatus],
    fitted: ModelFile,
    settings: Settings,
    folder: OutputFolder | None,
) -> Run:
    results: Sequence[LogResult]
    if folder:
        results = SavedResults(folder.path, [status.key for status in statuses.values()])
    else:
        results = [status.result for status in statuses.values() if status.result]
    sizes = Counter(status.group for status in statuses.values())
    groups = [
        Group(sizes[index], group.layout.channels, group.model.method)
        for index, group in enumerate(fitted.groups)
    ]
    telling = [option for option in SEGMENT if option not in RUNNING and option.name != "output"]
    in_force = settings.with_defaults(method="auto").as_config(telling)
    labels, withheld = settings.get("labels"), fitted.withheld
    if isinstance(labels, str) and not label_files(labels) and labels not in withheld:
        withheld += (labels,)
    return Run(results, fitted.kinds, tuple(groups), batch.failures, in_force, withheld=withheld)
