"""What is public is promised for ever. A change here is a change to that promise."""

import inspect
import subprocess
import sys
import typing

import pandas as pd
import pytest

import episodes
import episodes.typing

FUNCTIONS = {"evaluate", "find", "fit", "inspect", "plot", "read", "segment", "separators", "show"}
TYPES = {"Channel", "Log", "Model", "Result", "Scores", "Separators", "Windows"}
TYPES |= {"Baseline", "CurvePoint", "LogScore", "Score", "Span"}
TYPES |= {"Inspection", "Inspections", "Meaning", "Skipped", "Topic"}
ERRORS = {"EpisodesError", "InputError", "SettingsError", "SkippedLogWarning"}


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_the_names():
    assert public(episodes) == set(episodes.__all__) == FUNCTIONS | TYPES | ERRORS
    for name in episodes.__all__:
        assert getattr(episodes, name).__name__ == name
        assert getattr(episodes, name).__doc__
    with pytest.raises(AttributeError):
        episodes.segmnet  # noqa: B018


def test_what_results_and_models_offer():
    assert public(episodes.Result) == {
        *("episodes", "boundaries", "votes", "confidence", "kinds", "logs", "failures", "notes"),
        *("scores", "score", "plot", "save", "load", "export", "at_scale", "lengths", "method"),
        *("steps", "ignored"),
    }
    assert public(episodes.Model) == {
        *("channels", "kinds", "taught", "failures", "unlabelled", "method", "length"),
        *("save", "load", "segment"),
    }


def hints(thing):
    """Names that are imported for type checkers only stand for no type of ours."""
    foreign = dict.fromkeys(["Figure", "Axes"], object) | {"pd": pd, "Skipped": episodes.Skipped}
    return typing.get_type_hints(thing, localns=foreign)


@pytest.mark.parametrize("name", sorted(FUNCTIONS - {"show"}))
def test_editors_and_help_know_every_keyword(name):
    function = getattr(episodes, name)
    typed = hints(function)
    (keywords,) = typing.get_args(typed.pop("options"))
    assert {*typed, *keywords.__annotations__} - {"return"} == {
        *inspect.signature(function).parameters
    }
    for keyword in keywords.__annotations__:
        assert f"\n    {keyword}: " in function.__doc__


def is_ours(thing):
    return callable(thing) and str(getattr(thing, "__module__", "")).startswith("episodes")


def test_every_type_that_is_taken_or_returned_can_be_imported():
    importable = {
        getattr(module, name) for module in (episodes, episodes.typing) for name in module.__all__
    }
    waiting = [getattr(episodes, name) for name in episodes.__all__]
    seen = set()
    while waiting:
        thing = waiting.pop()
        if arguments := typing.get_args(thing):
            waiting += [x for each in arguments for x in (each if type(each) is list else [each])]
        elif is_ours(thing) and thing not in seen:
            seen.add(thing)
            waiting += [hint for name, hint in hints(thing).items() if not name.startswith("_")]
            members = (inspect.getattr_static(thing, name) for name in public(thing))
            waiting += [getattr(m, "fget", None) or getattr(m, "func", m) for m in members]
    classes = {thing for thing in seen if inspect.isclass(thing)}
    assert episodes.typing.ChannelFacts in classes
    assert classes - importable == set()


def test_importing_and_asking_for_help_load_nothing_heavy():
    script = (
        "import sys\n"
        "from episodes._cli.group import COMMANDS, commands\n"
        "for command in [[], *([name] for name in COMMANDS)]:\n"
        "    commands([*command, '--help'], standalone_mode=False)\n"
        "heavy = {'numpy', 'numba', 'pandas', 'pyarrow', 'matplotlib', 'rosbags', 'rich'}\n"
        "sys.exit(', '.join(heavy & set(sys.modules)) or 0)\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
