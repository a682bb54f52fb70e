"""From a run's results to the files that the user opens."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from episodes._evaluation.scores import Scores
from episodes._pipeline.batch import Batch
from episodes._pipeline.figures import FigureStyle, FigureStyles
from episodes._pipeline.keys import digest, unrepeatable
from episodes._pipeline.loading import Input
from episodes._pipeline.output import REPORT, OutputFolder
from episodes._reporting.summary.digest import Digest
from episodes._reporting.tables import Map, write_tables
from episodes._results.folder import load_log_result, skim
from episodes._results.run import Run
from episodes._settings.settings import Settings


def draw_all(
    batch: Batch,
    folder: OutputFolder,
    keys: Mapping[int, str],
    kinds: Mapping[str, str],
    styles: FigureStyles,
) -> dict[str, Path]:
    """Each log's figure, drawn from its saved result into the folder's work."""
    batch.progress.begin("Drawing")
    task = partial(_draw, folder, kinds)
    arguments = {log: (key, styles.of(batch.inputs[log].name)) for log, key in keys.items()}
    figures = batch.each(task, arguments)
    return {batch.inputs[log].name: path for log, path in figures.items()}


def _draw(
    folder: OutputFolder, kinds: Mapping[str, str], item: Input, key: str, style: FigureStyle
) -> Path:
    path = folder.work(digest(key, style), style.format)
    if not path.exists():
        style.draw(load_log_result(folder.path, key, without=["other_traces", "path"]), kinds, path)
    return path


def save(run: Run, scores: Scores | None, settings: Settings) -> None:
    """Write a finished run to `output`, as `segment` would have."""
    folder = OutputFolder(settings.get("output").absolute())
    inputs = [file for each in skim(run.results) if each.source for file in each.source.files]
    with folder.claimed(inputs):
        figures = None
        if settings.get("plots", True):
            styles = FigureStyles(settings, scores)
            figures = {}
            for result in run.results:
                style = styles.of(result.log)
                figures[result.log] = folder.work(unrepeatable(), style.format)
                style.draw(result, run.kinds, figures[result.log])
        publish(folder, run, scores, figures)
        folder.sweep(keep=())


def publish(
    folder: OutputFolder,
    run: Run,
    scores: Scores | None,
    figures: Mapping[str, Path] | None,
    map: Map = map,
) -> Digest:
    """Write the tables and, unless `figures` is None, the figures and the report."""

    def write(stage: Path) -> Digest:
        totals = write_tables(run, scores, stage, map)
        if figures is not None:
            from episodes._reporting.report import write_report

            write_report(run, scores, stage / REPORT)
        return totals

    return folder.publish(run, write, figures or {})
