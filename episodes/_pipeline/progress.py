"""One progress bar over a run, on standard error."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from rich import progress as bars
from rich.console import Console

_QUIET_SECONDS = 15.0


class Progress:
    """Counts work done. Where a bar cannot be redrawn, a long run prints a line now and then."""

    def __init__(self, bar: bars.Progress, total: int, shown: bool) -> None:
        self._bar = bar
        self._task = bar.add_task("Starting", total=total)
        self._in_lines = shown and bar.disable
        self._last_line = time.monotonic()

    def begin(self, stage: str) -> None:
        self._bar.update(self._task, description=stage)

    def advance(self, amount: float = 1) -> None:
        self._bar.advance(self._task, amount)
        (task,) = self._bar.tasks
        quiet = time.monotonic() - self._last_line
        if self._in_lines and quiet > _QUIET_SECONDS and not task.finished:
            self._last_line = time.monotonic()
            self._bar.console.out(f"{task.description}: {task.percentage:.0f}% of the run")


@contextmanager
def progress_bar(total: int, *, shown: bool) -> Iterator[Progress]:
    console = Console(stderr=True, highlight=False)
    bar = bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not (shown and (console.is_interactive or console.is_jupyter)),
    )
    with nullcontext() if bar.disable else bar:  # Rich 13 ends even a disabled bar with a line.
        yield Progress(bar, total, shown)
