import numpy as np
import pandas as pd
import pytest

from episodes._errors import InputError
from episodes._readers.memory import from_memory
from episodes._readers.options import ReadOptions
from tests.readers.helpers import seconds, values


def load(data):
    return from_memory(data, ReadOptions(), "given")


def test_a_data_frame_is_read_and_left_unchanged():
    frame = pd.DataFrame(
        {
            "x": [3.0, 1.0, 2.0],
            "count": pd.array([3, None, 2], "Int64"),
            "mode": pd.Categorical([7, 5, 5]),
            "mixed": ["a", 1, None],
            ("pose", "xy"): [np.array([n, -n]) for n in range(3)],
        },
        index=pd.to_datetime([3, 1, 2], unit="s"),
    )
    before = frame.copy()
    log = load(frame)
    assert seconds(log) == [1, 2, 3]
    assert values(log) == {
        "x": [1, 2, 3],
        "count": [None, 2, 3],
        "mode": ["5", "5", "7"],
        "mixed": ["1", None, "a"],
        "pose.xy[0]": [1, 2, 0],
        "pose.xy[1]": [-1, -2, 0],
    }
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("symbols", [np.array([900, -1, 900]), ["900", "-1", "900"]])
def test_integers_and_strings_are_symbols_as_they_stand(symbols):
    log = load(symbols)
    assert (log.format, values(log)) == ("symbols", {"symbol": ["900", "-1", "900"]})


def test_an_array_has_a_row_for_each_step_and_no_clock():
    log = load(np.array([[0.0, 5], [0.1, 6], [0.2, 7]], dtype=">f8"))
    assert (log.clock, values(log)) == (None, {"0": [0, 0.1, 0.2], "1": [5, 6, 7]})


def test_masked_values_are_missing():
    assert values(load(np.ma.masked_equal([1.5, 9.0], 9))) == {"0": [1.5, None]}


def test_a_log_shows_as_one_line():
    log = load(np.zeros((1000, 2)))
    assert repr(log) == "<Log 'given': 1,000 records, 2 channels>"
    assert repr(log.channels[0]) == "<Channel '0': 1,000 values, float64>"


def test_a_string_is_a_text():
    assert load("cafe\u0301 noir").text == "café noir"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (" ", "is empty"),
        ([], "is empty"),
        (pd.DataFrame({"x": []}), "has no rows"),
        (np.zeros((2, 2, 2)), "3 dimensions"),
        ([[1], [1, 2]], "different lengths"),
        (None, "NoneType"),
    ],
)
def test_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        load(data)
