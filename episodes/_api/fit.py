"""`episodes.fit`."""

from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import AnySource, given_inputs, warn_of
from episodes._api.keywords import FitKeywords
from episodes._api.model import Model
from episodes._pipeline import run
from episodes._pipeline.inputs import find_inputs
from episodes._pipeline.model_file import check_model_path
from episodes._pipeline.options import fit_options
from episodes._settings.options import FIT
from episodes._settings.settings import Settings


@documented(FIT)
def fit(source: AnySource, **options: Unpack[FitKeywords]) -> Model:
    """Learn a model from logs, so that `segment(..., model=)` cuts and names others alike.

    `source` and the keywords are as for `segment`. With `labels`, the model is taught which
    changes count and what the kinds are called; not every log needs them. With `output`, it is
    also saved to that file.
    """
    settings = Settings.resolve(options, FIT)
    fit_options(settings)  # A wrong call is refused before any log is opened.
    if output := settings.get("output"):
        check_model_path(output)
    inputs = find_inputs(given_inputs(source, settings), settings)
    model = Model._of(*run.fit(inputs, settings))
    if output:
        model.save(output)
    warn_of(model.failures)
    return model
