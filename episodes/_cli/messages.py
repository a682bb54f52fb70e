"""Warnings and errors, one line each on standard error."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from episodes import SkippedLogWarning
from episodes._phrases import note_lines, printable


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
    for line in note_lines(notes):
        complain(level, line)
