"""Boundaries without kinds, for a run in which the kinds would be most of the work."""

from episodes._log import Log
from episodes._methods.base import goal_for
from episodes._methods.encoding.encoder import learn_encoding
from episodes._methods.sequence import voting
from episodes._methods.types import Segmentation
from episodes._pipeline import sampling
from episodes._pipeline.grouping import Layout
from episodes._pipeline.inputs import Inputs
from episodes._pipeline.options import fit_options
from episodes._settings.settings import Settings
from episodes._timeline.build import build_timeline

_MIN_STEPS = 10_000
"""Below this, the whole run is quick too."""
_OPTIONS = {"method", "window", "threshold", "experts", "length", "count", "streams", "jobs"}
"""Any other may ask for output, scores or kinds, which take the whole run."""


def preview(inputs: Inputs, settings: Settings) -> Segmentation | None:
    """The boundaries and votes that the run would give, if it is `voting` on a symbol sequence.

    Such a log is in memory and shares nothing with the caller's array, so the rest of the run can
    wait until someone asks for it.
    """
    log, others = inputs.logs[0], inputs.logs[1:] or inputs.failures
    if others or not isinstance(log, Log) or log.format != "symbols" or log.records < _MIN_STEPS:
        return None
    if settings.get("method") != "voting" or not settings.given.keys() <= _OPTIONS:
        return None
    options = fit_options(settings)
    timeline = build_timeline(log, settings.timeline)
    chosen = sampling.choose([len(timeline.axis)], [()], sampling.budget(Layout.of(timeline)))
    sample = [timeline.excerpt(start, stop) for start, stop in chosen[0]]
    goal = goal_for([timeline], options.length, options.count)
    encoding = learn_encoding(sample, streams="channels")
    model = voting.fit([encoding.apply(excerpt) for excerpt in sample], options.voting, goal)
    return model.predict(encoding.apply(timeline), goal, explain=False)
