"""The middle pass: one model for each group of like logs, learned from a bounded sample."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from episodes._errors import InputError
from episodes._evaluation.labels import Labels
from episodes._methods.base import FitOptions, TrainingData
from episodes._model.model import fit
from episodes._pipeline import grouping, sampling
from episodes._pipeline.batch import Batch
from episodes._pipeline.failures import Failure, attempt
from episodes._pipeline.grouping import Layout
from episodes._pipeline.keys import digest, fingerprint
from episodes._pipeline.loading import Input, Loader
from episodes._pipeline.model_file import FittedGroup
from episodes._pipeline.output import OutputFolder, resumed
from episodes._pipeline.sampling import Stretch
from episodes._pipeline.survey import Summary
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class _Excerpt:
    timeline: Timeline
    labels: Labels | None
    fingerprint: str
    """Of the whole log."""


@dataclass(eq=False)
class Learner:
    batch: Batch
    loader: Loader
    options: FitOptions
    folder: OutputFolder | None
    teaching: bool = False
    """Whether labels are learned from. Otherwise they have no say, not even in the sample."""
    groups: list[FittedGroup] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    group_of: dict[int, int] = field(default_factory=dict)

    def learn(self, summaries: Mapping[int, Summary]) -> None:
        """Fill in the groups. Where a group cannot be learned, its logs fail."""
        self.batch.progress.begin("Learning")
        logs = list(summaries)
        groups = grouping.group([summary.layout for summary in summaries.values()])
        for places in groups:
            members = {logs[place]: summaries[logs[place]] for place in places}
            prefix = f"{len(self.groups) + 1}." if len(groups) > 1 else ""
            key = digest(self.options, prefix, [summary.key for summary in members.values()])
            compute = partial(self._learn_group, members, prefix)
            group = attempt(resumed, self.folder, key, FittedGroup, compute)
            if isinstance(group, Failure):
                for log in members.keys() & self.batch.remaining:
                    self.batch.fail(log, Failure(group.reason, wrong_call=group.wrong_call))
            else:
                self.group_of |= dict.fromkeys(members, len(self.groups))
                self.groups.append(group)
                self.keys.append(key)
            self.batch.progress.advance(len(members))
        self.batch.require_some()

    def _learn_group(self, members: Mapping[int, Summary], prefix: str) -> FittedGroup:
        layout = Layout.union(summary.layout for summary in members.values())
        excerpts = self._sample(members, layout)
        timelines = [excerpt.timeline for excerpt in excerpts]
        taught = sorted({each.fingerprint for each in excerpts if each.labels is not None})
        data = TrainingData(timelines, [excerpt.labels for excerpt in excerpts], prefix)
        return FittedGroup(fit(data, self.options), layout, len(members), tuple(taught))

    def _sample(self, members: Mapping[int, Summary], layout: Layout) -> list[_Excerpt]:
        logs = list(members)
        chosen = sampling.choose(
            [summary.steps for summary in members.values()],
            [summary.labelled if self.teaching else () for summary in members.values()],
            sampling.budget(layout),
        )
        task = partial(_excerpts, self.loader, layout if self.teaching else None)
        wanted = {logs[place]: (stretches,) for place, stretches in chosen.items()}
        answers = self.batch.each(task, wanted, weight=0)
        if not answers:
            raise InputError("", "none of the logs like it could be read again")
        return [excerpt for excerpts in answers.values() for excerpt in excerpts]


def _excerpts(
    loader: Loader, taught: Layout | None, item: Input, stretches: Sequence[Stretch]
) -> list[_Excerpt]:
    loaded = loader.load(item)
    timeline, steps = loaded.timeline, len(loaded.timeline.axis)
    if stretches[-1][1] > steps:
        raise InputError(item.name, "changed while it was being read")
    labels = loaded.labels if taught else None
    mark = fingerprint(timeline, taught.channels) if taught and labels else ""
    return [
        _Excerpt(
            timeline if stop - start == steps else timeline.excerpt(start, stop),
            sampling.labels_within(labels, start, stop),
            mark,
        )
        for start, stop in stretches
    ]
