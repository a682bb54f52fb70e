"""`episodes.inspect`."""

from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import AnySource, given_inputs, warn_of
from episodes._api.keywords import InspectKeywords
from episodes._log import Skipped
from episodes._pipeline.inputs import find_inputs
from episodes._pipeline.inspection import Inspection, inspect_each
from episodes._settings.options import INSPECT
from episodes._settings.settings import Settings


class Inspections(list[Inspection]):
    """A dict for each log. `ignored` are the files in the folders that are no logs."""

    ignored: tuple[Skipped, ...] = ()


@documented(INSPECT)
def inspect(
    source: AnySource, *, progress: bool | None = None, **options: Unpack[InspectKeywords]
) -> Inspections:
    """What each log holds and what `segment` would use of it, as `episodes inspect --json` has it.

    A log that cannot be opened is named in a `SkippedLogWarning`; if none can be, `InputError` is
    raised.
    """
    settings = Settings.resolve(options, INSPECT).with_defaults(progress=bool(progress))
    inputs = find_inputs(given_inputs(source, settings), settings)
    found, failures = inspect_each(inputs, settings)
    warn_of(failures)
    inspections = Inspections(found)
    inspections.ignored = tuple(inputs.ignored)
    return inspections
