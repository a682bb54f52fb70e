"""Warnings and errors, one line each on standard error."""

import click


def printable(text: object) -> str:
    """Text from a log with its control characters spelled out, so it cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def complain(level: str, message: object) -> None:
    click.echo(f"{level}: {printable(message)}", err=True)
