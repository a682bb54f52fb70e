"""Making `help()` and completion at a prompt know the keywords behind `**options`."""

import inspect
import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from episodes._settings.options import Option

_Function = TypeVar("_Function", bound=Callable[..., Any])

_WIDTH = 92
_CONFIG = "A TOML file of these options. Keywords win over it."
_IN_PYTHON = {
    "cache": "Keep decoded logs on disk for the next call. Default: False.",
    "progress": "Show progress on standard error. Default: False.",
    "output": "Where results go. Without it, nothing is written.",
    "labels": "True behaviours: a channel, an interval file, a table of intervals, or a label for "
    "each step. A label channel is never an input.",
}
"""Where a keyword differs from its flag."""


def documented(
    options: Sequence[Option], *, config: bool = True
) -> Callable[[_Function], _Function]:
    """Add the options that are not named parameters to a function's signature and docstring."""

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        named = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
        texts = {o.name: _explained(o) for o in options if o.name not in signature.parameters}
        texts |= {"config": _CONFIG} if config else {}
        keywords = [
            inspect.Parameter(x, inspect.Parameter.KEYWORD_ONLY, default=None) for x in texts
        ]
        function.__signature__ = signature.replace(parameters=[*named, *keywords])  # type: ignore[attr-defined]
        entries = (
            textwrap.fill(
                f"{name}: {text}", _WIDTH, initial_indent=" " * 4, subsequent_indent=" " * 8
            )
            for name, text in texts.items()
        )
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", "", "Keywords:", *entries])
        return function

    return decorate


def _explained(option: Option) -> str:
    text = _IN_PYTHON.get(option.name, option.help).replace("Repeatable.", "One, or a list.")
    text = re.sub(r"--([a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", text)
    if option.metavar is None:
        return f"True or False. {text}"
    is_choice = re.fullmatch(r"[a-z.,-]+(\|[a-z.,-]+)+", option.metavar)
    return f"{' | '.join(map(repr, option.metavar.split('|')))}. {text}" if is_choice else text
