"""What is public is promised for ever. A change here is a change to that promise."""

import subprocess
import sys

import pytest

import episodes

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
        *("channels", "kinds", "taught", "failures", "unlabelled", "method"),
        *("save", "load", "segment"),
    }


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
