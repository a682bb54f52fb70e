"""Warnings and errors, one line each on standard error."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from episodes import SkippedLogWarning
from episodes._phrases import printable

_MOST_NOTES = 20


def echo(*lines: str) -> None:
    click.echo("\n".join(map(printable, lines)))


def complain(level: str, message: object) -> None:
    click.echo(f"{level}: {printable(str(message))}", err=True)


@contextmanager
def reported_warnings() -> Iterator[None]:
    """Print warnings as they come. Inputs that could not be used come last, with exit status 1."""
    skipped: list[Warning] = []

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, SkippedLogWarning):
            skipped.append(message)
        else:
            complain("warning", message)

    with warnings.catch_warnings():
        warnings.simplefilter("always", SkippedLogWarning)
        warnings.showwarning = show
        yield
    for warning in skipped:
        complain("error", warning)
    if skipped:
        raise click.exceptions.Exit(1)


def tell_notes(level: str, notes: Sequence[tuple[str, str]]) -> None:
    """Print what was noted of each file. Files with the same note share a line."""
    files: dict[str, list[str]] = {}
    for file, note in notes:
        files.setdefault(note, []).append(file)
    for note, (first, *others) in list(files.items())[:_MOST_NOTES]:
        complain(level, f"{first}{f' and {len(others)} more' if others else ''}: {note}")
    if len(files) > _MOST_NOTES:
        complain(level, f"and {len(files) - _MOST_NOTES} more such lines")
