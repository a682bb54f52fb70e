"""The last pass over each log: apply the model and keep the result."""

import contextlib
from dataclasses import dataclass

from episodes._checksums import log_checksum
from episodes._errors import InputError
from episodes._model.model import PredictOptions, predict
from episodes._pipeline.keys import digest, fingerprint
from episodes._pipeline.loading import Input, Loader, text_of
from episodes._pipeline.model_file import ModelFile
from episodes._pipeline.output import OutputFolder
from episodes._readers.source import Source
from episodes._results.folder import DRAWN, load_log_result, save_log_result
from episodes._results.run import LogResult
from episodes._results.thinning import thin_track
from episodes._results.traces import kept_traces

_NO_LABELS = "not scored: "


@dataclass(frozen=True, eq=False)
class LogStatus:
    """What a worker sends back. With an output folder, the result itself stays on disk."""

    key: str
    group: int
    notes: tuple[str, ...]
    labelled: bool
    result: LogResult | None

    @classmethod
    def of(cls, result: LogResult, key: str = "") -> "LogStatus":
        labelled = result.labels is not None
        return cls(key, result.group, result.notes, labelled, None if key else result)

    @property
    def unlabelled(self) -> str:
        """Why there are no labels, where some were asked for."""
        notes = (note for note in self.notes if note.startswith(_NO_LABELS))
        return next(notes, "").removeprefix(_NO_LABELS)


@dataclass(frozen=True, eq=False)
class Segmenter:
    loader: Loader
    fitted: ModelFile
    model_key: str
    options: PredictOptions
    folder: OutputFolder | None

    def __call__(self, item: Input, group: int | None) -> LogStatus:
        """Without a `group`, the log takes the one whose channels are most like its own."""
        if self.folder is None:
            return LogStatus.of(self._segment(item, group))
        key = digest(self.loader.key(item), self.model_key, group, self.options)
        with contextlib.suppress(InputError):
            return LogStatus.of(load_log_result(self.folder.path, key, without=DRAWN), key)
        result = self._segment(item, group)
        save_log_result(self.folder.path, result, key)
        return LogStatus.of(result, key)

    def _segment(self, item: Input, index: int | None) -> LogResult:
        loaded = self.loader.load(item)
        timeline = loaded.timeline
        learned_here = index is not None
        index = self.fitted.group_for(timeline) if index is None else index
        group = self.fitted.groups[index]
        segmentation, notes = predict(
            group.model, timeline, self.options, learned_here=learned_here
        )
        notes += group.mismatches(timeline, learned_here=learned_here)
        if loaded.labels:
            notes += loaded.labels.notes
        elif loaded.unlabelled:
            notes += (_NO_LABELS + loaded.unlabelled,)
        symbols = text_of(timeline)
        traces, other_traces = kept_traces(timeline, segmentation, loaded.labels, group.model.kinds)
        return LogResult(
            log=item.name,
            axis=timeline.axis,
            segmentation=segmentation,
            traces=traces,
            other_traces=other_traces,
            path=thin_track(timeline.track),
            symbols=symbols,
            labels=loaded.labels,
            taught=bool(group.taught)
            and fingerprint(timeline, group.layout.channels) in group.taught,
            source=item if isinstance(item, Source) else None,
            checksum=log_checksum(item.files) if isinstance(item, Source) else "",
            group=index,
            origin=loaded.origin,
            skipped=timeline.skipped,
            notes=(*timeline.notes, *notes),
        )
