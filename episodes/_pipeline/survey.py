"""The first pass: a few facts about each log, enough to group the logs and plan the sample."""

import warnings
from dataclasses import dataclass, replace
from functools import partial

from episodes._errors import InputError
from episodes._phrases import note_lines
from episodes._pipeline.batch import Batch
from episodes._pipeline.grouping import Layout
from episodes._pipeline.loading import Input, Loader
from episodes._pipeline.output import OutputFolder, resumed
from episodes._pipeline.sampling import Stretch, labelled_stretches
from episodes._readers.unmatched import notes_of_run


@dataclass(frozen=True)
class Summary:
    key: str
    layout: Layout
    steps: int
    labelled: tuple[Stretch, ...]
    withheld: tuple[str, ...]
    unlabelled: str
    notes: tuple[str, ...]


def survey(batch: Batch, loader: Loader, folder: OutputFolder | None) -> dict[int, Summary]:
    layouts: dict[Layout, Layout] = {}

    def sharing_layouts(summary: Summary) -> Summary:
        return replace(summary, layout=layouts.setdefault(summary.layout, summary.layout))

    batch.progress.begin("Reading")
    task = partial(_summarise, loader, folder)
    summaries = batch.each(task, dict.fromkeys(batch.remaining, ()), on_arrival=sharing_layouts)
    batch.require_some()
    require_labels({batch.inputs[log].name: each.unlabelled for log, each in summaries.items()})
    return summaries


def require_labels(unlabelled: dict[str, str]) -> None:
    """Some logs may lack the labels that were asked for. If all do, the name is mistyped."""
    if all(unlabelled.values()):
        raise InputError(*next(iter(unlabelled.items())))


def warn_of_notes(notes: dict[str, tuple[str, ...]]) -> None:
    """For `fit`, whose model has no place for what was noted of its logs."""
    told = [(log, note) for log, own in notes_of_run(notes, len(notes)).items() for note in own]
    for line in note_lines(told):
        warnings.warn(line, stacklevel=4)


def _summarise(loader: Loader, folder: OutputFolder | None, item: Input) -> Summary:
    key = loader.key(item)

    def compute() -> Summary:
        loaded = loader.load(item)
        steps = len(loaded.timeline.axis)
        labelled = labelled_stretches(loaded.labels, steps)
        layout = Layout.of(loaded.timeline)
        notes = (*loaded.timeline.notes, *(loaded.labels.notes if loaded.labels else ()))
        return Summary(key, layout, steps, labelled, loaded.withheld, loaded.unlabelled, notes)

    return resumed(folder, key, Summary, compute)
