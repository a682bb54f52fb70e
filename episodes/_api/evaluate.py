"""`episodes.evaluate`."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from typing_extensions import Unpack

from episodes._api import foreign
from episodes._api.documenting import documented
from episodes._api.inputs import AnySource, warn_of
from episodes._api.keywords import AnyLabels, AnyPath, AnySpan, InspectKeywords
from episodes._api.result import Result
from episodes._errors import InputError, SettingsError
from episodes._evaluation.scores import Scores
from episodes._evaluation.scoring import score
from episodes._methods.types import Scale
from episodes._results.folder import has_run
from episodes._settings.options import EVALUATE, INSPECT, LABELS, SCALE, SCORING
from episodes._settings.settings import Settings

Found = Result | AnyPath | Collection[int]


@documented(EVALUATE)
def evaluate(
    found: Found,
    labels: AnyLabels | None = None,
    *,
    log: AnySource | None = None,
    steps: int | None = None,
    tolerance: AnySpan | None = None,
    matching: Literal["one-to-one", "paper"] | None = None,
    scale: Scale | None = None,
    **options: Unpack[InspectKeywords],
) -> Scores:
    """Score boundaries against labels, beside the random and all-locations baselines.

    `found` is a `Result`, a results folder, or another tool's boundaries: a list of steps, an
    interval file, or a folder of such files. `labels` is a channel, an interval file, a label for
    each step, or the true boundaries as steps. `scale` chooses among a result's three scales.

    Another tool's boundaries are placed on `log`, which is read with the other keywords. For two
    lists of boundaries, the number of `steps` is enough:

        episodes.evaluate([6, 12], [10, 16], steps=30, tolerance=5).f1
    """
    keywords = {"labels": labels, "tolerance": tolerance, "matching": matching, **options}
    settings = Settings.resolve(keywords | {"scale": scale}, EVALUATE)
    if isinstance(found, str | os.PathLike):
        found = Path(found)
        if not found.exists():
            raise InputError(found, "no such file or folder")
        if has_run(found) or (found.is_dir() and log is None):
            found = Result.load(found)
    if not isinstance(found, Result):
        if scale:
            raise SettingsError("--scale is for a result of `segment`; other boundaries have one")
        cases, failures = foreign.cases(found, log, steps, settings)
        warn_of(failures)
        return score(cases, settings.tolerance, settings.matching)
    unused = {"a log": log, "steps": steps} | {o.flag: keywords.get(o.name) for o in INSPECT}
    for name, given in unused.items():
        if given is not None:
            raise SettingsError(f"a saved result knows how its logs were read; leave out {name}")
    return found.score(**{o.name: settings.get(o.name) for o in (LABELS, SCALE, *SCORING)})
