"""A result as a notebook displays it. There is no script, as notebooks often refuse to run one."""

import base64

from episodes._evaluation.scores import Scores
from episodes._reporting.marked import marked_text
from episodes._reporting.page.rendering import summary_context, templates
from episodes._reporting.summary.digest import digest_of
from episodes._reporting.timeline import draw_timeline
from episodes._reporting.verdicts import tolerances
from episodes._results.run import LogResult, Run

_TIMELINES = 3
_SYMBOLS = 600


def to_html(run: Run, scores: Scores | None) -> str:
    shown = [
        (result.log, _picture(result, run, scores), marked_text(result, _SYMBOLS))
        for result in run.results[:_TIMELINES]
    ]
    context = summary_context(run, scores, digest_of(run))
    return templates().get_template("notebook.html").render(context, shown=shown)


def _picture(result: LogResult, run: Run, scores: Scores | None) -> str:
    figure = draw_timeline(
        result,
        kinds=run.kinds,
        tolerance=tolerances(scores).get(result.log),
        matching=scores.matching if scores else "one-to-one",
    )
    return base64.b64encode(figure._repr_png_()).decode()
