"""Teaching a model from labelled logs."""

from collections.abc import Sequence

import numpy as np

from episodes._errors import InputError
from episodes._evaluation.case import Case
from episodes._evaluation.labels import Labels
from episodes._model.teaching_examples import example_of, label_names, readings
from episodes._model.teaching_lesson import Lesson, untaught_votes
from episodes._model.teaching_trials import run_trials
from episodes._model.teaching_trust import choose_trust
from episodes._symbols.timeline import Timeline
from episodes._voting.segmentation import Segmentation
from episodes._voting.taught.signals import find_signals
from episodes._voting.taught.training import Teacher


def learn_lesson(
    timelines: Sequence[Timeline], labels: Sequence[Labels], untaught: Sequence[Segmentation]
) -> Lesson:
    """The lesson of whichever reading of the labels does best on held-out ones."""
    cases = [
        Case(timeline.name, timeline.axis, result.boundaries, own)
        for timeline, own, result in zip(timelines, labels, untaught, strict=True)
    ]
    lessons = [_try_reading(timelines, reading, cases, untaught) for reading in readings(labels)]
    return max(lessons, key=lambda tried: tried[1])[0]


def _try_reading(
    timelines: Sequence[Timeline],
    labels: Sequence[Labels],
    cases: Sequence[Case],
    untaught: Sequence[Segmentation],
) -> tuple[Lesson, float]:
    names = label_names(labels)
    examples = [example_of(*pair, names) for pair in zip(timelines, labels, strict=True)]
    signals = find_signals([example.channels for example in examples])
    if not signals:
        raise InputError(timelines[0].name, "no channel changes, so there is nothing to teach from")
    steps = sum(int(example.known.sum()) for example in examples)
    length = steps / sum(int(own.known.sum()) for own in labels)
    reach = max(round(length / 10), 1)
    teacher = Teacher(examples, signals, length, reach)
    votes = [untaught_votes(result) for result in untaught]
    trust, f1 = choose_trust(list(run_trials(teacher, examples, cases, votes, reach)), reach)
    everything = [np.ones(len(example.labels), dtype=bool) for example in examples]
    experts = teacher.label_expert(everything), teacher.boundary_expert(everything)
    return Lesson(names, *experts, trust, reach), f1
