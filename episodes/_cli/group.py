"""The `episodes` command, and how its errors reach the user."""

import errno
import logging
import os
import signal
import sys
from importlib import import_module
from types import FrameType
from typing import Any, NoReturn

import click

from episodes import EpisodesError, InputError, SettingsError
from episodes._cli.messages import complain, reported_warnings

COMMANDS = ("segment", "inspect", "find", "fit", "evaluate", "plot", "export", "separators")
"""Each is the `command` of the module of that name."""


class _Commands(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return import_module(f"episodes._cli.{name}").command if name in COMMANDS else None

    def invoke(self, context: click.Context) -> Any:
        try:
            with reported_warnings():
                return super().invoke(context)
        except SettingsError as error:
            _fail(error, status=2)
        except InputError as error:
            failures = [f"{each.name}: {each.reason}" for each in error.failures]
            _fail(*(failures or [str(error)]), status=1)
        except EpisodesError as error:
            _fail(error, status=1)
        except OSError as error:
            if error.errno == errno.EPIPE:  # The reader has left; click ends quietly.
                raise
            place = error.filename2 or error.filename
            cause = error.strerror or error
            _fail(f"{place}: {cause}" if place else cause, status=1)
        except MemoryError:
            _fail("out of memory; select channels with --include, or lower --rate", status=1)
        except KeyboardInterrupt:
            _fail("interrupted; the same command carries on from here", status=130)


def _fail(*messages: object, status: int) -> NoReturn:
    for message in messages:
        complain("error", message)
    raise click.exceptions.Exit(status)


@click.group(
    "episodes",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="robot-episodes")
def commands() -> None:
    """Cut robot logs into behaviour episodes, with no training labels.

    Start with `episodes segment LOGS`. The exit status is 0 when done, 1 when some input could
    not be used, and 2 for a wrong call.
    """


def main() -> None:
    """Run as a program, which owns the process's signals and streams."""
    signal.signal(signal.SIGTERM, _terminate)
    os.environ.setdefault("EPISODES_COMPILE_NOTICE", "1")  # Workers inherit it.
    if not os.environ.get("EPISODES_DEBUG"):
        logging.disable(logging.ERROR)  # Libraries' faults reach the user as errors of one line.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    commands(prog_name="episodes")


def _terminate(number: int, frame: FrameType | None) -> NoReturn:
    """Unwind, so that workers are stopped and drafts removed."""
    raise SystemExit(128 + number)
