"""The command line: a thin skin on the API. Commands import their work only when they run."""

from episodes._cli.group import main

__all__ = ["main"]
