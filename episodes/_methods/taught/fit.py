"""One way to teach from the labels, and how well it does on held-out parts of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._errors import InputError
from episodes._evaluation.case import Case
from episodes._evaluation.labels import Labels
from episodes._methods.taught.experts import Lesson, Trust
from episodes._methods.taught.features import find_signals
from episodes._methods.taught.predict import untaught_votes
from episodes._methods.taught.training import Example, Teacher, example_of, label_names, mean_length
from episodes._methods.taught.validation import Trial, choose_trust, held_out_f1, run_trials
from episodes._methods.types import Segmentation
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Course:
    timelines: Sequence[Timeline]
    labels: Sequence[Labels]
    untaught: Sequence[Segmentation]
    sight: float = 0.5
    """How far the experts look either side of a step, in mean episodes."""

    @cached_property
    def names(self) -> tuple[str, ...]:
        return label_names(self.labels)

    @cached_property
    def examples(self) -> list[Example]:
        pairs = zip(self.timelines, self.labels, strict=True)
        return [example_of(timeline, labels, self.names) for timeline, labels in pairs]

    @cached_property
    def trials(self) -> list[Trial]:
        logs = zip(self.timelines, self.labels, self.untaught, strict=True)
        cases = [Case(log.name, log.axis, found.boundaries, own) for log, own, found in logs]
        votes = [untaught_votes(found) for found in self.untaught]
        return run_trials(self._teacher, self.examples, cases, votes, self._reach)

    @property
    def f1(self) -> float:
        return held_out_f1(self.trials, self._trust, self._reach)

    def lesson(self) -> Lesson:
        """With experts taught from all the labels."""
        everything = [np.ones(len(timeline.axis), dtype=bool) for timeline in self.timelines]
        seconds = [each.axis.step_seconds for each in self.timelines if each.axis.clocked]
        return Lesson(
            self.names,
            self._teacher.label_expert(everything),
            self._teacher.boundary_expert(everything),
            self._trust,
            self._reach,
            (min(seconds), max(seconds)) if seconds else None,
        )

    @property
    def _reach(self) -> int:
        return max(round(mean_length(self.timelines, self.labels) / 10), 1)

    @cached_property
    def _teacher(self) -> Teacher:
        signals = find_signals([example.channels for example in self.examples])
        if not signals:
            cause = "no channel changes, so there is nothing to teach from"
            raise InputError(self.timelines[0].name, cause)
        length = mean_length(self.timelines, self.labels)
        return Teacher(self.examples, signals, length, self._reach, self.sight)

    @cached_property
    def _trust(self) -> Trust:
        return choose_trust(self.trials, self._reach, named=len(self.names) > 1)
