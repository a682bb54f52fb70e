import numpy as np
import pandas as pd
import pytest

import episodes
from episodes import Channel, InputError, Log
from tests.pipeline.helpers import robot

TABLE = robot()


def test_a_table_comes_back_as_it_was_and_apart_from_the_log():
    log = episodes.read(TABLE)
    frame = log.to_frame()
    pd.testing.assert_frame_equal(frame.reset_index().astype({"label": str}), TABLE)
    pd.testing.assert_series_equal(log["speed"].to_series(), frame.speed)
    frame.iloc[0, 0] = 99
    assert log["speed"].values[0] == TABLE.speed[0]
    assert episodes.read(frame).clock == "time"


def test_channels_by_name():
    log = episodes.read(TABLE)
    assert list(log) == ["speed", "yaw", "load", "label"]
    assert "yaw" in log
    with pytest.raises(KeyError, match="did you mean 'speed'"):
        log["sped"]


def test_channels_on_their_own_clocks_hold_their_values():
    channels = (Channel("x", [0.0, 1.0, 2.0], [1, 2, 3]), Channel("mode", [0.5, 2.0], ["a", "b"]))
    log = Log("log", channels, records=5)
    frame = log.to_frame()
    assert frame.index.tolist() == [0, 0.5, 1, 2]
    assert frame.x.tolist() == [1, 1, 2, 3]
    assert frame["mode"].astype(object).fillna("").tolist() == ["", "a", "a", "b"]
    assert log.to_frame(rate=2).x.to_dict() == {0: 1, 0.5: 1, 1: 2, 1.5: 2, 2: 3}


@pytest.mark.parametrize(
    "times",
    [
        TABLE.time,
        TABLE.time.tolist(),
        TABLE.time.to_numpy() * 1e9,
        pd.to_timedelta(TABLE.time, "s"),
        pd.to_datetime(TABLE.time, unit="s", utc=True),
    ],
)
def test_times_in_any_form_are_read_as_what_they_are(times):
    log = Log("log", tuple(Channel(x, times, TABLE[x]) for x in ("speed", "yaw")), len(TABLE))
    starts = episodes.segment(log, count=6).episodes.start
    np.testing.assert_allclose(starts, np.arange(100, 136, 6), atol=1e-6)


def test_a_log_that_was_put_together_wrongly_is_refused():
    for times, cause in (([0.0, 1.0], "one value for each"), ([0.0, 2.0, 1.0], "backwards")):
        with pytest.raises(InputError, match=cause):
            episodes.segment(Log("log", (Channel("x", times, [1, 2, 3]),), 3))
