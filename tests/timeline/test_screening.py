import numpy as np
import pytest

from episodes._errors import InputError
from episodes._log import Skipped
from episodes._timeline.counters import CLOCK, COUNTER
from episodes._timeline.screening import constants, likely_labels
from tests.timeline.builders import START, built, log_of, noise, table, topic, values_of

ROWS = np.arange(2000)
SECONDS = ROWS / 10 + 0.005 * noise(2000, 1)
RANDOM = np.random.default_rng(0)

CLOCKS = {
    "seconds": SECONDS + 12,
    "another jitter": ROWS / 10 + 0.01 * noise(2000, 2),
    "milliseconds": np.round(SECONDS * 1000).astype(np.int32),
    "nanoseconds since 1970": START + (SECONDS * 1e9).astype(np.int64),
    "whole seconds": np.floor(SECONDS + 0.33),
    "nanoseconds of a stamp": ((SECONDS + 0.33) % 1 * 1e9).astype(np.uint32),
    "seconds of a minute": SECONDS % 60,
    "slow simulation": 1.6e9 + np.cumsum(RANDOM.uniform(0.03, 0.09, 2000)),
    "countdown": 300 - SECONDS,
    "with missing values": np.where(ROWS % 7, SECONDS, np.nan),
    "in an odd unit": SECONDS * 3.7 - 5,
}
COUNTERS = {
    "index": ROWS,
    "as floats, in any unit": ROWS * 0.37 + 1e4,
    "one byte": ROWS.astype(np.uint8),
    "four bits": ROWS % 16,
    "with lost messages": np.cumsum(1 + (RANDOM.random(2000) < 0.05)),
    "restarting": ROWS % 700,
    "down": 5000 - ROWS,
    "bytes received": np.round(ROWS * 700 + SECONDS * 1000).astype(int),
}
REAL = {
    "position with pauses": np.cumsum(ROWS // 200 % 2 * 0.1),
    "position with one pause": np.cumsum((ROWS < 900) | (ROWS > 960)) * 0.1,
    "position at two speeds": np.cumsum(1 + (ROWS // 100 % 10 == 0)),
    "position at a random speed": np.cumsum(RANDOM.uniform(0, 0.2, 2000)),
    "position speeding up": SECONDS**2,
    "battery": 12.6 - ROWS / 1999,
    "battery in percent": np.round(100 - ROWS / 40),
    "mode": ROWS // 400,
    "mode that counts and restarts": ROWS // 10 % 10,
    "four states in turn": ROWS % 4,
    "to and fro": np.abs(ROWS % 200 - 100),
    "time of the last event": 1.7e9 + ROWS // 700 * 0.5,
    "phases that never recur": [f"phase {row // 50}" for row in ROWS],
    "many words": [f"word {word}" for word in RANDOM.integers(0, 300, 2000)],
}


def reasons(values):
    timeline = built(table(SECONDS, other=noise(2000), channel=values))
    return [skipped.reason for skipped in timeline.skipped]


@pytest.mark.parametrize("name", CLOCKS)
def test_a_clock_is_left_out(name):
    assert reasons(CLOCKS[name]) == [CLOCK]


@pytest.mark.parametrize("name", COUNTERS)
def test_a_counter_is_left_out(name):
    assert reasons(COUNTERS[name]) in ([COUNTER], [CLOCK])


@pytest.mark.parametrize("name", REAL)
def test_a_real_channel_stays(name):
    assert reasons(REAL[name]) == []


@pytest.mark.parametrize("repeats", [1, 5])
def test_strings_that_never_recur_are_left_out(repeats):
    (reason,) = reasons([f"message {row // repeats}" for row in ROWS])
    assert "free text" in reason


def test_a_long_log_is_screened_alike():
    rows = np.arange(50_000)
    log = table(seq=rows, stamp=rows / 10 + 0.002 * noise(50_000), x=rows.clip(max=40_000) / 7)
    assert built(log).skipped == (Skipped("seq", COUNTER), Skipped("stamp", CLOCK))


def test_constants_stay_and_are_reported():
    same, lost = np.where(ROWS % 50, 1.0, np.nan), np.where(ROWS < 900, 1.0, np.nan)
    timeline = built(table(same=same, lost=lost, none=ROWS * np.nan, word=["idle"] * 2000))
    assert len(values_of(timeline)) == 4
    assert constants(timeline) == [
        Skipped("same", "constant"),
        Skipped("none", "has no values"),
        Skipped("word", "constant"),
    ]


def test_a_log_of_counters_alone_is_refused_with_the_cause():
    with pytest.raises(InputError, match="nothing to segment: seq: a counter"):
        built(table(SECONDS, seq=ROWS))


def test_likely_labels_are_lasting_states():
    log = table(
        speed=noise(2000),
        bumper=ROWS // 77 % 2 == 0,
        gear=ROWS // 300 % 3,
        dice=RANDOM.integers(0, 6, 2000),
        frame=["map"] * 2000,
        label=ROWS // 500 % 2 * 1.0,
    )
    events = topic("/fsm/data", [0, 50, 90], ["dock", "drive", "dock"])
    assert likely_labels(log_of(*log.channels, events)) == ["label", "/fsm/data", "gear"]
