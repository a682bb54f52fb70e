"""`episodes.show`."""

from collections.abc import Iterator
from typing import IO

from rich.console import Console

from episodes._api.model import Model
from episodes._api.result import Result
from episodes._api.separators import Separators, shown
from episodes._evaluation.scores import Scores
from episodes._phrases import printable
from episodes._reporting.terminal import print_scores, print_summary


def show(found: Result | Scores | Model | Separators, *, file: IO[str] | None = None) -> None:
    """Print the summary that the command line ends with, to standard output or to `file`."""
    console = Console(file=file)
    if isinstance(found, Result):
        print_summary(found._run, found.scores, console, found._digest)
    elif isinstance(found, Scores):
        print_scores(found, console)
    elif isinstance(found, Model | Separators):
        lines = _model_lines(found) if isinstance(found, Model) else _separator_lines(found)
        console.out("\n".join(map(printable, lines)), highlight=False)
    else:
        kind = type(found).__name__
        raise TypeError(f"expected a Result, Scores, Model or Separators, not {kind}")


def _model_lines(model: Model) -> Iterator[str]:
    for number, group in enumerate(model._fitted.groups, 1):
        yield (
            f"Group {number}: logs {group.logs} (taught from {len(group.taught)}), "
            f"channels {len(group.model.channels)}, kinds {len(group.model.kinds)}"
        )
        yield from (f"  {kind}: {text}" for kind, text in group.model.kinds.items())


def _separator_lines(found: Separators) -> Iterator[str]:
    if not found.separators:
        yield "No separator shortens the description."
        return
    yield f"order   saves  {'precision  recall  ' if found.precision else ''}separator"
    for i, (separator, gain) in enumerate(zip(found.separators, found.gains, strict=True)):
        scores = ""
        if found.precision and found.recall:
            scores = f"{found.precision[i]:9.3f}  {found.recall[i]:6.3f}  "
        yield f"{i + 1:5}  {gain:6.2%}  {scores}{shown(separator)}"
