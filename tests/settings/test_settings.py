from datetime import timedelta
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

from episodes import SettingsError
from episodes._api import keywords
from episodes._cli.group import commands
from episodes._methods.table import METHODS
from episodes._pipeline.options import fit_options
from episodes._settings import options
from episodes._settings.settings import Settings
from episodes._span import Span


def resolve(**given):
    return Settings.resolve(given, options.SEGMENT)


@pytest.fixture
def config(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "robot.toml").write_bytes(text.encode(encoding))
        return tmp_path / "robot.toml"

    return write


@pytest.mark.parametrize(
    ("command", "typed", "named"),
    [
        ("segment", keywords.SegmentKeywords, {"model"}),
        ("fit", keywords.FitKeywords, set()),
        ("inspect", keywords.InspectKeywords, set()),
    ],
)
def test_every_flag_is_a_keyword_and_a_config_key(command, typed, named):
    flags = {each.name for each in commands.get_command(None, command).params}
    flags -= {"paths", "as_json", "in_full"}
    assert flags == set(typed.__annotations__) | named
    assert flags - {"config"} <= set(options.OPTIONS)


def test_every_method_can_be_chosen():
    assert set(get_args(keywords.Method)) == {name for name in METHODS if METHODS[name].selectable}
    for method in get_args(keywords.Method):
        assert fit_options(resolve(method=method)).method == method


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("length", "5s", Span(5, "seconds")),
        ("length", "250 ms", Span(0.25, "seconds")),
        ("length", timedelta(minutes=2), Span(120, "seconds")),
        ("length", 40, Span(40, "steps")),
        ("tolerance", "0", Span(0, "steps")),
        ("window", "MDL", "mdl"),
        ("window", np.int64(7), 7),
        ("rate", "20Hz", 20.0),
        ("include", "/odom", ("/odom",)),
        ("delimiter", "tab", "\t"),
        ("method", "Voting", "voting"),
    ],
)
def test_values(name, given, expected):
    parsed = resolve(**{name: given}).get(name)
    assert parsed == expected
    assert resolve(**{name: parsed}).get(name) == expected


@pytest.mark.parametrize(
    ("name", "given"),
    [
        *(("length", bad) for bad in ("0s", "-5s", "soon", 0.5, True, float("nan"), "1e999s")),
        *(("window", bad) for bad in (1, 2.5, "seven", True, 10**400)),
        *(("rate", bad) for bad in (0, "fast", float("inf"))),
        ("count", 0),
        ("tolerance", 0.5),
        ("jobs", -1),
        ("method", "magic"),
        ("plots", "no"),
        ("include", [1]),
        ("encoding", "klingon"),
        ("encoding", "zip"),
        ("delimiter", ";;"),
        ("output", ""),
        ("labels", 3),
    ],
)
def test_an_impossible_value_names_its_option(name, given):
    with pytest.raises(SettingsError, match=f"^{name}: "):
        resolve(**{name: given})


@pytest.mark.parametrize(
    "given",
    [
        {"depth": 2},
        {"method": "consensus", "threshold": 3},
        {"method": "voting", "depth": 2},
        {"method": "voting", "threshold": 3, "count": 4},
    ],
)
def test_an_option_that_the_method_would_ignore_is_refused(given):
    with pytest.raises(SettingsError, match="has no effect"):
        fit_options(resolve(**given))


def test_flags_win_over_the_config(config):
    path = config('length = "5s"\nmethod = "voting"\nplots = false\nexclude = ["a"]')
    settings = resolve(config=path, count=3, plots=True, exclude=["b"], method=None)
    assert settings.given == {"count": 3, "method": "voting", "plots": True, "exclude": ("b",)}


def test_rivals_cannot_both_be_given():
    with pytest.raises(SettingsError, match="--length or --count"):
        resolve(length="5s", count=3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_as_people_save_it(config, encoding):
    text = '# Für die Prüfung\r\n\r\nLength = "5s"\r\nkeep-case = true\r\nno-plots = true\r\n'
    given = resolve(config=config(text, encoding)).given
    assert given == {"length": Span(5, "seconds"), "keep_case": True, "plots": False}


def test_paths_in_a_config_are_relative_to_it(tmp_path, config):
    (tmp_path / "truth.csv").touch()
    settings = resolve(config=config('model = "m"\nlabels = "truth.csv"\ndefinitions = "msg"'))
    assert settings.get("model") == tmp_path / "m"
    assert Path(settings.get("labels")) == tmp_path / "truth.csv"
    assert settings.reading.definitions == (tmp_path / "msg",)


def test_one_config_serves_every_command(config):
    given = {"config": config('length = "5s"\nclock = "t"')}
    assert Settings.resolve(given, options.INSPECT).given == {"clock": "t"}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('lenght = "5s"', "unknown option 'lenght'; did you mean 'length'"),
        ("window = 0", "window: 0 is not a whole number"),
        ("length = 5s", "not TOML.*line 1"),
        ('[segment]\nlength = "5s"', "in no section"),
        ("plots = true\nno_plots = true", "given twice"),
    ],
)
def test_a_bad_config_is_named_with_the_cause(config, text, complaint):
    with pytest.raises(SettingsError, match=rf"robot\.toml: .*{complaint}"):
        resolve(config=config(text))


def test_a_missing_config_is_a_wrong_call(tmp_path):
    with pytest.raises(SettingsError, match="cannot read the config"):
        resolve(config=tmp_path / "absent.toml")
