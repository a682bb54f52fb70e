"""Flags for click commands, made from the table of options."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from episodes._settings.options import Option

_Command = TypeVar("_Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
"""Unchecked: a missing or unreadable input is reported by the stage that opens it."""


def with_options(*options: Option) -> Callable[[_Command], _Command]:
    """Add these options and `--config`. Each arrives as its API keyword, None if not given."""

    def decorate(command: _Command) -> _Command:
        config = click.option("--config", metavar="FILE", help="Options in TOML; flags win.")
        command = config(command)
        for option in reversed(options):
            command = _flag(option)(command)
        return command

    return decorate


def with_defaults(
    flags: Mapping[str, object], known: Sequence[Option], **defaults: object
) -> dict[str, Any]:
    """The API's keywords: the flags, over the config file, over the command's own defaults."""
    from episodes._settings.settings import Settings

    return dict(Settings.resolve(flags, known).with_defaults(**defaults).given)


def _flag(option: Option) -> Callable[[_Command], _Command]:
    def parse(context: click.Context, parameter: click.Parameter, given: object) -> object:
        return None if given in (None, ()) else option.parse(given, option.flag)

    if option.metavar is None:
        both = f"{option.flag}/--no-{option.flag[2:]}"
        return click.option(both, default=None, help=option.help)
    return click.option(
        *(["-o"] if option.name == "output" else []),
        option.flag,
        metavar=option.metavar,
        multiple=option.repeatable,
        callback=parse,
        help=option.help,
    )
