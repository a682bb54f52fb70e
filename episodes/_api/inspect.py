"""`episodes.inspect`."""

from typing_extensions import Unpack

from episodes._api.inputs import AnySource, given_inputs, warn_of
from episodes._api.keywords import InspectKeywords
from episodes._pipeline.inputs import find_inputs
from episodes._pipeline.inspection import Inspection, inspect_each
from episodes._settings.options import INSPECT
from episodes._settings.settings import Settings


def inspect(source: AnySource, **options: Unpack[InspectKeywords]) -> list[Inspection]:
    """What each log holds and what `segment` would use of it, as `episodes inspect --json` has it.

    A log that cannot be opened is named in a `SkippedLogWarning`; if none can be, `InputError` is
    raised.
    """
    settings = Settings.resolve(options, INSPECT)
    inputs = find_inputs(given_inputs(source, settings), settings)
    inspections, failures = inspect_each(inputs, settings)
    warn_of(failures)
    return inspections
