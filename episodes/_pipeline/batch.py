"""The logs of a run on their way through its stages."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from episodes._errors import InputError, SettingsError
from episodes._log import Skipped
from episodes._pipeline.failures import Failure, NoUsableLogError, attempt
from episodes._pipeline.inputs import Inputs
from episodes._pipeline.loading import Input
from episodes._pipeline.progress import Progress, progress_bar
from episodes._pipeline.workers import Died, Workers
from episodes._pipeline.workers.choice import start_workers
from episodes._settings.settings import Settings

_Answer = TypeVar("_Answer")


@dataclass(eq=False)
class Batch:
    """Logs are known by their index in `inputs`. One that fails drops out."""

    inputs: Sequence[Input]
    workers: Workers
    progress: Progress
    unopened: Sequence[Skipped] = ()
    """Paths that failed before they became inputs."""
    _failed: dict[int, Failure] = field(default_factory=dict)

    @property
    def remaining(self) -> list[int]:
        return [log for log in range(len(self.inputs)) if log not in self._failed]

    @property
    def failures(self) -> tuple[Skipped, ...]:
        late = [failure.of(self.inputs[log].name) for log, failure in self._failed.items()]
        return tuple(sorted([*self.unopened, *late], key=lambda failure: failure.name))

    def fail(self, log: int, failure: Failure) -> None:
        self._failed[log] = failure

    def each(
        self,
        task: Callable[..., _Answer],
        arguments: Mapping[int, tuple[Any, ...]],
        *,
        weight: float = 1,
        on_arrival: Callable[[_Answer], _Answer] = lambda answer: answer,
    ) -> dict[int, _Answer]:
        """`task(input, *arguments)` for each of these logs; the answers are in the logs' order."""
        guarded = partial(_guarded, task)
        logs = list(arguments)
        items = [(self.inputs[log], *arguments[log]) for log in logs]
        answers: dict[int, _Answer] = {}

        def receive(log: int, answer: Any) -> None:
            if isinstance(answer, Died):
                self.fail(log, Failure("its worker died twice, perhaps for lack of memory"))
            elif isinstance(answer, Failure):
                self.fail(log, answer)
            else:
                answers[log] = on_arrival(answer)
            self.progress.advance(weight)

        orphans = []
        for place, answer in self.workers.map(guarded, items):
            if isinstance(answer, Died):
                orphans.append(place)
            else:
                receive(logs[place], answer)
        # A second try with the machine to itself shows whether the log was to blame.
        for place in orphans:
            for _, answer in self.workers.map(guarded, [items[place]]):
                receive(logs[place], answer)
        return dict(sorted(answers.items()))

    def require(self, log: int) -> None:
        """Raise what this log failed with, if it did."""
        if failure := self._failed.get(log):
            skipped = failure.of(self.inputs[log].name)
            if failure.wrong_call:
                raise SettingsError(skipped.reason)
            raise InputError(skipped.name, skipped.reason)

    def in_order(self, task: Callable[[Any], _Answer], items: Sequence[Any]) -> Iterator[_Answer]:
        """Like `map`, for work that cannot fail. What a dying worker drops is done here."""
        arrived: dict[int, Any] = {}
        due = 0
        for place, answer in self.workers.map(task, items):
            arrived[place] = task(items[place]) if isinstance(answer, Died) else answer
            while due in arrived:
                yield arrived.pop(due)
                due += 1

    def require_some(self) -> None:
        """Raise if no log is left. An option that suits none of them makes the call wrong."""
        if self.remaining:
            return
        if self._failed and all(failure.wrong_call for failure in self._failed.values()):
            raise SettingsError(self._failed[min(self._failed)].reason)
        raise NoUsableLogError(self.failures)


@contextmanager
def open_batch(
    inputs: Inputs,
    settings: Settings,
    passes: int,
    *,
    drawing: bool = False,
    shared: Sequence[Path] = (),
) -> Iterator[Batch]:
    """Workers and a progress bar for this many passes over the logs."""
    with (
        closing(start_workers(inputs.logs, settings, figures=drawing, shared=shared)) as workers,
        progress_bar(passes * len(inputs.logs), shown=settings.get("progress", False)) as progress,
    ):
        yield Batch(inputs.logs, workers, progress, inputs.failures)


def _guarded(task: Callable[..., _Answer], arguments: tuple[Any, ...]) -> _Answer | Failure:
    return attempt(task, *arguments)
