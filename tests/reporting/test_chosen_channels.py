import re

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._errors import InputError
from tests.pipeline.helpers import run
from tests.reporting.test_timeline import written


@pytest.fixture
def result(tmp_path):
    """Of 70 channels, which is more than a result keeps, and a constant."""
    columns = {f"{'abcdefg'[n // 10]}{n % 10}": np.arange(200) // 50 % 2 + n for n in range(70)}
    table = pd.DataFrame({"time": np.arange(200) / 10, **columns, "fixed": 7.5})
    table.to_csv(tmp_path / "log.csv", index=False)
    return episodes.segment(tmp_path / "log.csv", count=4, output=tmp_path / "out", plots=False)


def lanes(figure):
    return [text for text in written(figure) if re.fullmatch(r"[a-g]\d|fixed", text)]


def test_any_channel_of_the_log_can_be_shown_in_the_order_asked_for(result):
    figure = result.plot(channels=["fixed", "a9", "g?"])
    assert lanes(figure) == ["fixed", "a9", *(f"g{n}" for n in range(10))]
    assert {"7.5", "9", "10", "70"} <= set(written(figure))


def test_without_the_log_the_saved_channels_can_still_be_shown(result, tmp_path):
    (tmp_path / "log.csv").unlink()
    with pytest.warns(UserWarning, match="'g8' matches none of .* is no longer there"):
        assert lanes(result.plot(channels=["a1", "g8"])) == ["a1"]
    with pytest.raises(InputError, match="'nope' matches none of a0"):
        result.plot(channels="nope")


def test_the_command_takes_them_from_a_config_and_refuses_too_many(result, tmp_path):
    (tmp_path / "c.toml").write_text('channels = ["fixed"]')
    figure = tmp_path / "a.svg"
    assert (
        run("plot", tmp_path / "out", "--config", tmp_path / "c.toml", "-o", figure).exit_code == 0
    )
    assert ">fixed<" in figure.read_text("utf-8")
    refused = run("plot", tmp_path / "out", "--channels", "*", "-o", figure)
    assert (refused.exit_code, "matches 71 channels" in refused.stderr) == (2, True)
