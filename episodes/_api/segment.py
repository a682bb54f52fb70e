"""`episodes.segment`."""

from functools import partial

from typing_extensions import Unpack

from episodes._api.inputs import AnySource, given_inputs, warn_of
from episodes._api.keywords import AnyPath, SegmentKeywords
from episodes._api.model import Model
from episodes._api.result import Result
from episodes._log import Log
from episodes._pipeline import run
from episodes._pipeline.fitted import Fitted
from episodes._pipeline.inputs import find_inputs
from episodes._pipeline.keys import stamp, unrepeatable
from episodes._pipeline.options import recipe_of, under_model
from episodes._pipeline.preview import preview
from episodes._readers.unmatched import notes_of_run
from episodes._settings.options import SEGMENT
from episodes._settings.settings import Settings


def segment(
    source: AnySource, *, model: Model | AnyPath | None = None, **options: Unpack[SegmentKeywords]
) -> Result:
    """Cut logs into episodes.

    `source` is a file or folder, a `Log`, a DataFrame, an array or a text, or a list of them.
    The keywords are the options of `episodes segment`. The usual ones:

        length="5s"     how long an episode typically lasts; a number means steps
        labels="state"  a channel, an interval file or a label for each step, to score against
        model=model     a `Model` or its file, applied in place of learning from these logs
        output="out"    a folder for the tables, timelines and report

    Nothing is written without `output`. A log that cannot be used is named in a
    `SkippedLogWarning` and in `Result.failures`; if none can be, `InputError` is raised.
    """
    path = None if isinstance(model, Model) else model
    settings = Settings.resolve({**options, "model": path}, SEGMENT)
    applied = _applied(model, settings)
    if applied:
        settings = under_model(settings, applied.fitted)
    else:
        recipe_of(settings)  # A wrong call is refused before any log is opened.
    inputs = find_inputs(given_inputs(source, settings), settings)
    in_memory = {log.name: log for log in inputs.logs if isinstance(log, Log)}
    if not applied and (found := preview(inputs, settings)):
        return Result._pending(found, partial(run.segment, inputs, settings, None), in_memory)
    done = run.segment(inputs, settings, applied)
    warn_of(done.run.failures)
    result = Result._of(done.run, in_memory, inputs.ignored)
    result.scores, result._digest = done.scores, done.digest
    result.notes = notes_of_run(done.notes, len(done.run.outcomes))
    return result


def _applied(model: Model | AnyPath | None, settings: Settings) -> run.Applied | None:
    if isinstance(model, Model):
        return run.Applied(model._fitted, unrepeatable())
    if path := settings.get("model"):
        return run.Applied(Fitted.load(path), stamp([path]))
    return None
