"""The templates, and what both the report and a notebook fill them with."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from episodes._evaluation.scores import Scores
from episodes._phrases import counted, printable
from episodes._reporting import wording
from episodes._reporting.page import charts
from episodes._reporting.palette import kind_paints
from episodes._reporting.summary import score_rows
from episodes._reporting.summary.digest import Digest
from episodes._results.run import Run


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("episodes._reporting.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.filters.update(
        counted=counted,
        duration=wording.duration,
        listed=wording.listed,
        name=wording.shown_name,
        reading=wording.clock_reading,
        percent=wording.percent,
        within=wording.within,
        grouped="{:,}".format,
    )
    environment.globals.update(charts=charts, score_rows=score_rows)
    return environment


def summary_context(run: Run, scores: Scores | None, digest: Digest) -> dict[str, Any]:
    return {
        "run": run,
        "scores": scores,
        "digest": digest,
        "paints": kind_paints(run.kinds, digest.kinds),
    }


def _printable(value: object) -> object:
    """Escaping keeps a name from being markup; this keeps it from reordering or breaking a page."""
    is_plain = isinstance(value, str) and not isinstance(value, Markup)
    return printable(str(value)) if is_plain else value
