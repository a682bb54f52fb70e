import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._errors import InputError, SettingsError
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.ticks import caption, ticks
from episodes._reporting.layout.view import view_of
from tests.reporting.samples import SECOND, YEAR, axis

EPOCH = 1_600_000_000 * SECOND


def test_a_short_gap_is_drawn_to_scale():
    ruler = Ruler.of(axis(200, holes={100: 5 * SECOND}))
    assert ruler.positions(np.array([0, 99, 100, 200])) == pytest.approx([0, 9.9, 15, 25])
    assert ruler.recorded(np.array([100, 200])) == pytest.approx([10, 20])
    assert ticks(ruler, 0, 25)[12] == "12"


def test_a_jump_of_years_leaves_the_recording_most_of_the_width():
    ruler = Ruler.of(axis(200, holes={100: 50 * YEAR}))
    assert ruler.length / ruler.width > 0.9
    readings = list(ticks(ruler, 0, ruler.width).values())
    assert (readings[0], readings[-1]) == ("0", "+10")
    assert "+ since 1576800010.000 s (2019-12-20 00:00:10 UTC)" in caption(ruler, ruler.width)


@pytest.mark.parametrize(
    ("timing", "first", "title"),
    [
        ({"start": 120 * SECOND}, "120", "Time (s)"),
        ({"start": -30 * SECOND}, "-30", "Time (s)"),
        ({"start": EPOCH}, "0", "Time (s) since 1600000000.000 s (2020-09-13 12:26:40 UTC)"),
        ({"step": 5 * SECOND}, "0", "Time (min)"),
        ({"step": 100 * SECOND}, "0", "Time (h)"),
        ({"step": SECOND, "clocked": False}, "0", "Step"),
    ],
)
def test_the_axis_reads_in_the_logs_own_terms(timing, first, title):
    ruler = Ruler.of(axis(600, **timing))
    assert ticks(ruler, 0, ruler.width)[0] == first
    assert caption(ruler, ruler.width) == title


@given(st.dictionaries(st.integers(1, 299), st.integers(SECOND, YEAR), max_size=60))
def test_ticks_are_spread_out_whatever_the_gaps(holes):
    ruler = Ruler.of(axis(300, holes=holes))
    assert ruler.length == pytest.approx(30)
    assert ruler.width <= 45.001
    assert (np.diff(ruler.positions(np.arange(301))) > 0).all()
    places = list(ticks(ruler, 0, ruler.width))
    assert len(places) >= 3
    assert np.diff(places).min() > 0.05 * ruler.width


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        (10, 20, (10, 20)),
        ("10s", "0.5min", (10, 30)),
        (1_600_000_010, 1_600_000_020.5, (10, 20.5)),
        (None, "20", (0, 20)),
        (50, 500, (50, 60)),
        ("-5s", None, (0, 60)),
    ],
)
def test_a_range_is_read_off_the_axis_or_the_clock(start, end, expected):
    assert view_of("log", Ruler.of(axis(600, start=EPOCH)), start, end) == pytest.approx(expected)


def test_impossible_ranges_are_refused():
    ruler = Ruler.of(axis(200, holes={100: 50 * SECOND}))
    with pytest.raises(SettingsError, match="after --start"):
        view_of("log", ruler, 5, 5)
    with pytest.raises(SettingsError, match="not a time"):
        view_of("log", ruler, float("nan"), None)
    for start, end in ((20, 30), (1e300, None), (None, -1)):
        with pytest.raises(InputError, match=r"log: nothing between .* runs from 0 to 70"):
            view_of("log", ruler, start, end)
