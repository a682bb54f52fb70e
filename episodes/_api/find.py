"""`episodes.find`."""

import warnings
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.example import request_of
from episodes._api.inputs import AnySource, warn_of
from episodes._api.keywords import FindKeywords
from episodes._api.result import Result
from episodes._arrays import SECOND
from episodes._log import Skipped
from episodes._pipeline import finding
from episodes._pipeline.matches_folder import write_matches
from episodes._pipeline.output import OutputFolder
from episodes._results.matches import Matches
from episodes._settings.options import FIND
from episodes._settings.settings import Settings

if TYPE_CHECKING:
    import pandas as pd

_MIN_RECORDED = 0.9


@documented(FIND)
def find(
    source: AnySource | Result,
    *,
    like: AnySource | Result | None = None,
    **options: Unpack[FindKeywords],
) -> "pd.DataFrame":
    """Find the stretches of logs that are most like one example, be they faster or slower.

        episodes.find("logs/", like="monday.bag", start="12s", end="15s", top=20)
        episodes.find(result, like="monday.bag", episode=7)

    `source` is as for `segment`; a `Result` or its folder stands for its logs. `like` is the log
    that holds the example: its name, or any other source. With one log it may be left out.

    Returns `log, start, end, duration, score`, best first, without the example and without
    overlaps. Times are seconds on each log's own clock. A score is 1 for a copy of the example,
    and 0 for a stretch that is no more like it than a random one. The table's `attrs` hold the
    `example`, each of the `channels` with its share of the weight, the number of logs `searched`,
    `notes` by log, and the files `ignored` in folders.
    """
    is_name = isinstance(like, str) and bool(like)
    settings = Settings.resolve({**options, "like": like if is_name else None}, FIND)
    request = request_of(source, settings.get("like") if like is None else like, settings)
    inputs, settings = request.inputs, request.settings
    output = settings.get("output")
    with OutputFolder(output.absolute()).claimed(inputs.files) if output else nullcontext():
        found = finding.find(inputs, request.wanted, settings, request.withhold)
        uncut: list[Skipped] = []
        if output:
            uncut = write_matches(found, output, {log.name: log for log in inputs.logs}, settings)
    warn_of([*found.failures, *uncut])
    if found.unlike:
        first, more = found.unlike[0], len(found.unlike) - 1
        warnings.warn(
            f"{first.name}{f' and {more} more' if more else ''}: {first.reason}", stacklevel=2
        )
    _warn_if_cut_short(found, request.wanted)
    table = found.table()
    table.attrs = _about(found) | {"ignored": {each.name: each.reason for each in inputs.ignored}}
    return table


def _warn_if_cut_short(found: Matches, wanted: finding.Wanted) -> None:
    example = found.example
    seconds = (example.end - example.start) / SECOND
    if wanted.start is not None and wanted.end is not None:
        spare = 2 * seconds / example.steps  # Each end was rounded to a step.
        if seconds + spare < _MIN_RECORDED * (wanted.end - wanted.start):
            cause = f"only {seconds:.3g} s of the example lie within the log"
            warnings.warn(f"{example.log}: {cause}", stacklevel=3)


def _about(found: Matches) -> dict[str, Any]:
    """Only what JSON can hold, since pandas stores `attrs` in Parquet files."""
    example = found.example
    return {
        "example": {
            "log": example.log,
            "start": example.start / SECOND,
            "end": example.end / SECOND,
        },
        "channels": {name: round(share, 4) for name, share in found.channels.items()},
        "searched": found.searched,
        "notes": {log: list(notes) for log, notes in found.notes.items()},
    }
