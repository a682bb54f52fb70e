"""Scoring any number of logs, one at a time."""

from collections.abc import Iterable, Iterator
from typing import get_args

import numpy as np

from episodes._arrays import Floats
from episodes._errors import SettingsError
from episodes._evaluation import counts
from episodes._evaluation.case import EXACT, Case, default_tolerance
from episodes._evaluation.overlap import Table, with_usual_labels
from episodes._evaluation.scores import CurvePoint, LogScore, Matching, Scores
from episodes._evaluation.tally import Tally
from episodes._evaluation.truth import Truth
from episodes._span import Span

_CURVE = (0, 0.25, 0.5, 1, 1.5, 2, 3, 4)
"""Multiples of the tolerance at which F is also given."""


def score(
    cases: Iterable[Case], tolerance: Span | None = None, matching: Matching = "one-to-one"
) -> Scores:
    """Pool the cases' counts. To keep memory flat, give an iterable that can be run twice."""
    if matching not in get_args(Matching):
        raise SettingsError(f"--matching: {matching!r} is neither 'one-to-one' nor 'paper'")
    if isinstance(cases, Iterator):
        cases = list(cases)
    by_default = tolerance is None
    tolerance = tolerance or _default(cases, matching)
    spans = _curve_tolerances(tolerance)
    pooled, untaught, curve = Tally.empty(), Tally.empty(), np.zeros((len(spans), 2, 4))
    logs = []
    for case in cases:
        own = EXACT if by_default and case.text else tolerance
        random = counts.random_draws(case)
        tally = Tally.of(case, own, matching, random)
        logs.append(
            LogScore(**vars(tally.score()), log=case.log, tolerance=own, taught=case.taught)
        )
        pooled.add(tally)
        if not case.taught:
            untaught.add(tally)
        curve += [
            tally.hits[:2] if span == tolerance else _hits_at(case, span, matching, random)
            for span in spans
        ]
    taught = sum(log.taught for log in logs)
    return Scores(
        **vars(pooled.score()),
        tolerance=tolerance,
        tolerance_text=_describe(tolerance, matching, by_default, logs),
        matching=matching,
        taught=taught,
        untaught=untaught.score() if 0 < taught < len(logs) else None,
        curve=tuple(
            CurvePoint(span, *(counts.precision_recall_f1(row)[2] for row in hits))
            for span, hits in zip(spans, curve, strict=True)
        ),
        kinds_against_labels=_nested(with_usual_labels(pooled.table)),
        logs=tuple(logs),
    )


def _default(cases: Iterable[Case], matching: Matching) -> Span:
    tolerance = default_tolerance(cases)
    return Span(1, "steps") if matching == "paper" and tolerance != EXACT else tolerance


def _curve_tolerances(tolerance: Span) -> list[Span]:
    amounts = {(tolerance.amount or 1) * multiple for multiple in _CURVE}
    if tolerance.unit == "steps":
        amounts = {int(amount) for amount in amounts - {tolerance.amount}} | {tolerance.amount}
    return [Span(amount, tolerance.unit) for amount in sorted(amounts)]


def _hits_at(case: Case, tolerance: Span, matching: Matching, random: counts.Draws) -> Floats:
    truth = Truth.of(case, tolerance)
    both = (counts.Draws(case.boundaries), random)
    return np.array([counts.count_hits(case, truth, draws, matching) for draws in both])


def _describe(tolerance: Span, matching: Matching, by_default: bool, logs: list[LogScore]) -> str:
    unit = "s" if tolerance.unit == "seconds" else "step" if tolerance.amount == 1 else "steps"
    text = f"±{tolerance.amount:.9g} {unit}"
    if not by_default:
        return text
    if tolerance == EXACT:
        return f"{text} (the default for text)"
    rule = "a tenth of the mean labelled episode, at least one step"
    if matching == "paper":
        rule = "the paper's rule"
    if any(log.tolerance == EXACT for log in logs):
        rule += "; 0 for text"
    return f"{text} (the default: {rule})"


def _nested(table: Table) -> dict[str, dict[str, int]]:
    nested: dict[str, dict[str, int]] = {}
    for (kind, label), steps in sorted(table.items()):
        nested.setdefault(kind, {})[label] = steps
    return nested
