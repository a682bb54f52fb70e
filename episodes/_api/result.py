"""`episodes.Result`."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, cast

from typing_extensions import Self, Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import warn_of
from episodes._api.keywords import AnyLabels, AnyPath, AnySpan, PlotKeywords
from episodes._arrays import Floats, Ints
from episodes._errors import InputError, SettingsError
from episodes._evaluation.scores import Scores
from episodes._log import Log, Skipped
from episodes._methods.types import Scale, Segmentation
from episodes._pipeline.chosen_channels import ChannelChoice
from episodes._pipeline.figures import FigureStyles
from episodes._pipeline.publishing import save
from episodes._pipeline.relabelling import relabelled
from episodes._pipeline.run import Finished
from episodes._readers.unmatched import notes_of_run
from episodes._reporting.summary.digest import Digest
from episodes._reporting.summary.scales import ScaleTally
from episodes._results.folder import load_run, run_at_scale, skim
from episodes._results.run import LogResult, Run
from episodes._results.scoring import score_run
from episodes._settings.options import CHANNELS, FIGURE, LABELS, OUTPUT, PLOTTING, SCALE, SCORING
from episodes._settings.settings import Settings
from episodes._settings.values import choice
from episodes._span import Moment

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Result:
    """The episodes of one log or of many. Get one from `episodes.segment` or `Result.load`.

    `boundaries`, `votes`, `confidence` and `plot` are about one log. Of a result with several,
    take one first: `result["run.bag"]` or `result[0]`, or loop over it.
    """

    _in_memory: Mapping[str, Log]
    _ignored: Sequence[Skipped] = ()
    _preview: Segmentation | None = None
    _finish: Callable[[], Finished]
    """Only beside a `_preview`: it does the whole run."""
    _digest: Digest | None = None
    """Where the run made one, it spares the summary a pass over the logs."""
    _scale: Scale | None = None
    _all_scales: Run | None = None
    """After `at_scale`, the run that `_run` is one scale of."""

    def __init__(self) -> None:
        raise TypeError("get a Result from episodes.segment or Result.load")

    @classmethod
    def _of(
        cls,
        run: Run,
        in_memory: Mapping[str, Log] | None = None,
        ignored: Sequence[Skipped] = (),
    ) -> Self:
        result = cls.__new__(cls)
        if len(run.results) == 1:  # Of several, each is read from the folder as it is needed.
            run = replace(run, results=list(run.results))
        result._run, result._in_memory, result._ignored = run, in_memory or {}, ignored
        return result

    @classmethod
    def _pending(
        cls, preview: Segmentation, finish: Callable[[], Finished], in_memory: Mapping[str, Log]
    ) -> Self:
        result = cls.__new__(cls)
        result._preview, result._finish, result._in_memory = preview, finish, in_memory
        return result

    @cached_property
    def _run(self) -> Run:
        return self._finish().run

    @classmethod
    def load(cls, folder: AnyPath) -> Self:
        """Open what `segment` or `save` wrote to a folder."""
        return cls._of(load_run(Path(folder)))

    @cached_property
    def episodes(self) -> "pd.DataFrame":
        """One row for each episode, as in `episodes.csv`."""
        from episodes._reporting.tables import episode_table

        return episode_table(skim(self._run.results))

    @cached_property
    def steps(self) -> "pd.DataFrame":
        """One row for each step: `log`, `time` in seconds, `episode`, `kind` and `votes`.

        The steps of a table with one clock are its rows, in order of time.
        """
        from episodes._reporting.tables import step_table

        return step_table(skim(self._run.results))

    @property
    def boundaries(self) -> Ints:
        """The first step of each episode but the first, in increasing order."""
        return (self._preview or self._only("boundaries").segmentation).boundaries

    @property
    def votes(self) -> Floats:
        """For each step, the summed votes for a boundary just before it."""
        return (self._preview or self._only("votes").segmentation).votes

    @property
    def confidence(self) -> Floats:
        """For each boundary, from 0 to 1."""
        return (self._preview or self._only("confidence").segmentation).confidence

    @property
    def kinds(self) -> dict[str, str]:
        """Each kind's description, by name."""
        return dict(self._run.kinds)

    @cached_property
    def lengths(self) -> dict[Scale, float]:
        """The typical (mean) length of an episode at the `fine`, `default` and `coarse` scale.

        In seconds, or in steps if no log has a clock.
        """
        tally = ScaleTally()
        for log_result in skim((self._all_scales or self._run).results):
            tally.add(log_result)
        return tally.lengths

    @property
    def method(self) -> str:
        """The method that cut the logs, or most of them.

        It is one that `method=` takes, or `"words"` for text, or `"taught"` for a taught model.
        """
        groups = Counter(log_result.group for log_result in skim(self._run.results))
        chosen = self._run.groups[groups.most_common(1)[0][0]].method if self._run.groups else ""
        return chosen or str(self._run.settings.get("method", "auto"))

    def at_scale(self, scale: Scale) -> Self:
        """The same logs with their `"fine"`, `"default"` or `"coarse"` episodes.

        A coarser scale's boundaries are among a finer one's, and kinds mean the same in all.
        """
        whole = self._all_scales or self._run
        result = self._of(
            run_at_scale(whole, cast("Scale", SCALE.parse(scale, "scale"))), self._in_memory
        )
        result._all_scales, result._scale = whole, scale
        return result

    @cached_property
    def logs(self) -> tuple[str, ...]:
        """The names of the logs that were segmented."""
        return tuple(log_result.log for log_result in skim(self._run.results))

    @property
    def failures(self) -> tuple[Skipped, ...]:
        """The `name` and `reason` of each log that could not be used."""
        return self._run.failures

    @property
    def ignored(self) -> tuple[Skipped, ...]:
        """The files in the folders that are no logs, such as a README. They are not saved."""
        return tuple(self._ignored)

    @cached_property
    def notes(self) -> dict[str, tuple[str, ...]]:
        """By log, what was damaged, repaired, missing or new to the model."""
        notes = {each.log: each.notes for each in skim(self._run.results)}
        return notes_of_run(notes, len(notes))

    @cached_property
    def scores(self) -> Scores | None:
        """Against the labels that `segment` was given; None without any."""
        return score_run(self._run, self._settings.tolerance, self._settings.matching)

    def score(
        self,
        labels: AnyLabels | None = None,
        *,
        tolerance: AnySpan | None = None,
        matching: Literal["one-to-one", "paper"] | None = None,
        scale: Scale | None = None,
    ) -> Scores:
        """Score against a channel, an interval file or a label for each step.

        What is left out is as it was given to `segment`. A text's spaces are its labels.
        """
        given = {"labels": labels, "tolerance": tolerance, "matching": matching}
        settings = Settings.resolve(given, (LABELS, *SCORING)).with_defaults(**self._settings.given)
        run = self._at(scale)._run
        if labels is not None:
            run = relabelled(run, settings, self._in_memory)
        scores = score_run(run, settings.tolerance, settings.matching)
        if scores is None:
            raise SettingsError("there are no labels to score against; give `labels`")
        return scores

    def plot(
        self,
        *,
        start: Moment | None = None,
        end: Moment | None = None,
        scale: Scale | None = None,
        channels: str | Sequence[str] | None = None,
        figure: Literal["timeline", "path"] = "timeline",
        ax: "Axes | None" = None,
    ) -> "Figure":
        """The timeline, or the robot's path from above, as a Matplotlib figure.

        `start` and `end` are as in `episodes plot`. `channels` are the full or short names, or
        globs, of those to show in place of the most telling ones.

        With `ax`, the episodes are shaded on those axes, in seconds on the log's clock, and its
        figure is returned. Axes that are still empty also get the most telling channel.
        """
        from episodes._reporting.overlay import draw_over
        from episodes._reporting.path_figure import draw_path
        from episodes._reporting.timeline import draw_timeline

        log_result = self._at(scale)._only("plot()")
        if FIGURE.parse(figure, "figure") == "path":
            if channels:
                raise SettingsError("channels: a figure of the path shows none")
            return draw_path(log_result, kinds=self._run.kinds, start=start, end=end, axes=ax)
        if channels is not None:
            patterns = Settings.resolve({"channels": channels}, [CHANNELS]).get("channels")
            log_result = ChannelChoice(patterns, self._run, self._in_memory)(log_result)
        if ax is not None:
            traces = log_result.traces if channels else log_result.traces[: not ax.has_data()]
            draw_over(ax, log_result, traces, kinds=self._run.kinds, start=start, end=end)
            return ax.figure.figure
        style = FigureStyles(self._settings, self.scores).of(log_result.log)
        return draw_timeline(
            log_result,
            kinds=self._run.kinds,
            tolerance=style.tolerance,
            matching=style.matching,
            start=start,
            end=end,
        )

    @documented(PLOTTING, config=False)
    def save(self, output: AnyPath, **options: Unpack[PlotKeywords]) -> None:
        """Write the tables, timelines and report to a folder, as `episodes segment` does."""
        settings = Settings.resolve({"output": output, **options}, (OUTPUT, *PLOTTING))
        run = self._run.with_camera(settings.get("camera"))
        save(run, self.scores, settings.with_defaults(matching=self._settings.matching))

    def export(
        self,
        format: str,
        output: AnyPath,
        *,
        kinds: Sequence[str] = (),
        logs: Sequence[str] = (),
        scale: Scale | None = None,
        errors: Literal["raise", "warn"] = "raise",
    ) -> list[Path]:
        """Write the episodes for another tool, as `episodes export` does. Returns the files.

        With `errors="warn"`, a log that cannot be exported gives a `SkippedLogWarning`, and the
        others are still written.
        """
        from episodes._export import export

        kinds, logs = ([each] if isinstance(each, str) else each for each in (kinds, logs))
        failed: list[InputError] = []
        on_failure = failed.append if choice("raise", "warn")(errors, "errors") == "warn" else None
        written = export(self._at(scale)._run, format, Path(output), kinds, logs, on_failure)
        warn_of([Skipped(error.source, error.cause) for error in failed])
        return written

    def __len__(self) -> int:
        return len(self._run.results)

    def __iter__(self) -> Iterator[Self]:
        return map(self._part, range(len(self)))

    def __getitem__(self, log: str | int) -> Self:
        if isinstance(log, str) and log not in self.logs:
            raise KeyError(log)
        return self._part(self.logs.index(log) if isinstance(log, str) else log)

    def __repr__(self) -> str:
        episodes = sum(len(each.segmentation.boundaries) + 1 for each in skim(self._run.results))
        return f"<Result logs={len(self)} episodes={episodes} kinds={len(self._run.kinds)}>"

    def _repr_html_(self) -> str:
        from episodes._reporting.notebook import to_html

        return to_html(self._run, self.scores)

    @cached_property
    def _settings(self) -> Settings:
        return Settings.of_result(self._run.settings)

    def _at(self, scale: Scale | None) -> Self:
        return self if scale is None else self.at_scale(scale)

    def _part(self, index: int) -> Self:
        whole = self._all_scales or self._run
        run = replace(whole, results=[whole.results[index]], failures=())
        return self._of(run, self._in_memory)._at(self._scale)

    def _only(self, wanted: str) -> LogResult:
        if len(self) != 1:
            first = self._run.results[0].log
            raise ValueError(f"this result has {len(self)} logs; use result[{first!r}].{wanted}")
        return self._run.results[0]
