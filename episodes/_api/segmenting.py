"""What `episodes.segment` and `Model.segment` both do."""

from collections.abc import Mapping
from functools import partial

from episodes._api.inputs import AnySource, given_inputs, warn_of
from episodes._api.keywords import AnyPath
from episodes._api.result import Result
from episodes._log import Log
from episodes._pipeline import run
from episodes._pipeline.inputs import find_inputs
from episodes._pipeline.keys import stamp, unrepeatable
from episodes._pipeline.model_file import ModelFile
from episodes._pipeline.options import fit_options, under_model
from episodes._pipeline.preview import preview
from episodes._readers.unmatched import notes_of_run
from episodes._settings.options import SEGMENT
from episodes._settings.settings import Settings


def segment_with(
    source: AnySource, model: ModelFile | AnyPath | None, options: Mapping[str, object]
) -> Result:
    path = None if isinstance(model, ModelFile) else model
    settings = Settings.resolve({**options, "model": path}, SEGMENT)
    applied = _applied(model, settings)
    if applied:
        settings = under_model(settings, applied.fitted)
    else:
        fit_options(settings)  # A wrong call is refused before any log is opened.
    inputs = find_inputs(given_inputs(source, settings), settings)
    in_memory = {log.name: log for log in inputs.logs if isinstance(log, Log)}
    if not applied and (found := preview(inputs, settings)):
        return Result._pending(found, partial(run.segment, inputs, settings, None), in_memory)
    done = run.segment(inputs, settings, applied)
    warn_of(done.run.failures, stacklevel=4)
    result = Result._of(done.run, in_memory, inputs.ignored)
    result.scores, result._digest = done.scores, done.digest
    result.notes = notes_of_run(done.notes, len(done.run.results))
    return result


def _applied(model: ModelFile | AnyPath | None, settings: Settings) -> run.Applied | None:
    if isinstance(model, ModelFile):
        return run.Applied(model, unrepeatable())
    if path := settings.get("model"):
        return run.Applied(ModelFile.load(path), stamp([path]))
    return None
