import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._arrays import SECOND
from episodes._errors import InputError
from episodes._log import Channel, Skipped
from episodes._methods.encoding.encoder import learn_encoding
from episodes._timeline import limits
from episodes._timeline.resampling import on_axis
from episodes._timeline.screening import constants, likely_labels, reason_to_skip
from tests.timeline.builders import START, built, log_of, noise, stamps, table, topic, values_of


def rng():
    return np.random.default_rng(0)


def at(rate, start=0, stop=60):
    return np.arange(start, stop, 1 / rate)


def test_a_table_keeps_its_rows_and_shares_its_arrays():
    log = table(np.cumsum(rng().uniform(0.05, 0.15, 500)), a=noise(500), b=noise(500) > 0)
    timeline = built(log)
    assert timeline.axis.times is log.channels[0].times
    assert all(a.values is b.values for a, b in zip(timeline.channels, log.channels, strict=True))


def test_a_large_table_needs_little_more_memory():
    log = table(**{f"c{k}": noise(50_000, k).cumsum() for k in range(50)})
    built(table(a=noise(100)))
    tracemalloc.start()
    built(log)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.25 * 50 * 50_000 * 8


def test_sparse_columns_keep_the_rows_of_their_table():
    rows = at(30)
    timeline = built(log_of(topic("a", np.delete(rows, [5, 90])), topic("b", rows[::3])))
    assert np.array_equal(timeline.axis.times, stamps(np.delete(rows, 5)))


def test_a_repeated_stamp_keeps_its_row_and_its_label():
    log = table([0, 1, 1, 1, 2, 3], a=[5.0, 1, 4, 2, 9, 3], label=list("aabccd"))
    timeline = built(log, withhold=["label"])
    assert (timeline.axis.times - stamps([0, 1, 1, 1, 2, 3])).tolist() == [0, 0, 1000, 2000, 0, 0]
    assert on_axis(log.channels[1], timeline.axis).values.tolist() == [0, 0, 1, 2, 2, 3]


def test_rows_are_spread_over_the_ticks_of_a_coarse_clock():
    axis = built(table(np.arange(200) // 10, a=noise(200))).axis
    assert np.array_equal(axis.times, stamps(np.arange(200) / 10))


def test_a_stopped_clock_is_no_clock():
    timeline = built(table(np.zeros(50), a=noise(50)))
    assert (len(timeline.axis), timeline.axis.clocked) == (50, False)
    assert "all stamps are the same" in timeline.notes[0]


@pytest.mark.parametrize(
    ("rates", "expected"),
    [((50, 10), 50), ((49.3, 10), 50), ((30, 7), 20), ((1000, 333), 100), ((97, *[10] * 5), 10)],
)
def test_several_rates_get_a_round_one(rates, expected):
    log = log_of(*(topic(f"t{k}", at(rate) + k / 777) for k, rate in enumerate(rates)))
    assert built(log).axis.step_seconds == pytest.approx(1 / expected)


def test_a_constant_topic_does_not_set_the_rate():
    log = log_of(topic("a", at(10)), topic("b", at(100) + 0.003, np.ones(6000)))
    assert built(log).axis.step_seconds == pytest.approx(0.1)


def test_events_alone_are_their_own_steps():
    log = log_of(topic("a", [0, 7, 7.1, 50], list("xyzx")), topic("b", [0, 3, 90], [1, 0, 1]))
    assert np.array_equal(built(log).axis.times, stamps([0, 3, 7, 7.1, 50, 90]))


def test_values_hold_until_the_next_sample():
    slow = topic("slow", np.append(0, np.sort(rng().uniform(0, 60, 100))))
    timeline = built(log_of(topic("fast", at(50)), slow))
    expected = [slow.values[slow.times <= time][-1] for time in timeline.axis.times]
    assert values_of(timeline)["slow"].tolist() == expected


@pytest.mark.parametrize("states", [(False, True), (1, 0), (0.0, 1.0), (3.3, -7), ("ok", "hit")])
def test_a_brief_flag_is_kept(states):
    flag = topic("flag", [0, 20.31, 20.32, 41.71, 41.72], [*states, *states, states[0]])
    shown = values_of(built(log_of(topic("a", at(10)), flag)))["flag"]
    assert np.flatnonzero(shown != shown[0]).tolist() == [204, 418]


def test_a_state_passed_through_between_two_steps_is_kept():
    mode = topic("mode", [0, 20.31, 20.31], list("abc"))
    shown = values_of(built(log_of(topic("a", at(10)), mode)))["mode"]
    assert shown[203:207].tolist() == [0, 1, 2, 2]


def test_a_topic_is_missing_until_it_begins_unless_that_is_soon():
    late = topic("late", at(5, 30) + 0.01, np.arange(150) // 40 % 2)
    log = log_of(topic("a", at(10)), topic("soon", at(5, 0.43)), late)
    values = values_of(built(log, rate=10))
    assert not np.isnan(values["soon"]).any()
    assert np.flatnonzero(np.isnan(values["late"])).tolist() == list(range(301))


def test_withheld_channels_have_no_influence():
    log = log_of(topic("a", at(30)))
    label = topic("label", at(200, -5, 70), np.arange(15_000) // 999 % 3)
    timeline = built(log_of(label, *log.channels), withhold=["label"])
    assert list(values_of(timeline)) == ["a"]
    assert timeline.axis.times is log.channels[0].times


@pytest.mark.parametrize(
    "intervals",
    [
        rng().exponential(1, 20_000),
        rng().lognormal(0, 1, 5000),
        np.tile([1e-5] * 19 + [1], 50),
        [0.01] * 5000 + [1] * 60 + [0.01] * 5000,
        [0.001] * 500 + [0.1] + [0.001] * 500,
        [1] * 100 + [5] + [1] * 100,
    ],
    ids=["random", "heavy tail", "bursts", "slow stretch", "hiccup", "lost samples"],
)
def test_irregular_sampling_has_no_gaps(intervals):
    assert not len(built(table(np.cumsum(intervals), a=noise(len(intervals)))).axis.gaps)


@pytest.mark.parametrize(("hole", "runs"), [(5, 2), (1e8, 2), (3600, 10)])
def test_a_hole_is_a_gap(hole, runs):
    rows = np.arange(30 * runs)
    timeline = built(table(rows / 10 + rows // 30 * hole, a=noise(len(rows))))
    assert timeline.axis.gaps.tolist() == list(range(30, len(rows), 30))
    assert timeline.axis.step_seconds == pytest.approx(0.1)
    assert "gap" in timeline.notes[0]


@pytest.mark.parametrize("rate", [None, 10])
def test_a_clock_jump_costs_no_steps(rate):
    def jumping(seconds):
        return np.append(seconds - 1.6e9, seconds)

    b = topic("b", jumping(at(4) + 0.03))
    timeline = built(log_of(topic("a", jumping(at(10))), b), rate=rate)
    (gap,) = timeline.axis.gaps
    assert len(timeline.axis) in range(1200, 1203)
    assert values_of(timeline)["b"][gap] == b.values[240]


def test_a_latched_message_from_long_before_adds_no_steps():
    timeline = built(log_of(topic("a", at(10)), topic("static", [-1e6], [3.0])))
    assert len(timeline.axis) == 600
    assert constants(timeline) == [Skipped("static", "constant")]


def test_a_given_rate_resamples_a_table():
    log = table(a=noise(101))
    assert np.array_equal(values_of(built(log, rate=2))["a"], log.channels[0].values[::5])
    assert "no clock" in built(replace(log, clock=None, channels=(_counted(),)), rate=2).notes[0]


def _counted():
    return Channel("a", np.arange(9) * SECOND, noise(9))


def test_too_many_steps_are_refused_before_they_are_made():
    with pytest.raises(InputError, match=r"over the limit of 100,000,000; give a lower --rate"):
        built(table(a=noise(1000)), rate=1e8)


def test_the_default_rate_falls_to_stay_within_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RESAMPLED_VALUES", 2000)
    timeline = built(log_of(topic("a", at(50)), topic("b", at(7) + 0.001)))
    assert timeline.axis.step_seconds == pytest.approx(0.1)
    assert "too long" in timeline.notes[0]


def test_an_excerpt_is_a_copy_with_its_own_gaps():
    rows = np.arange(300)
    whole = built(table(rows / 10 + rows // 100 * 3600, a=noise(300)))
    part = whole.excerpt(50, 200)
    assert part.axis.gaps.tolist() == [50]
    assert part.axis.step_seconds == pytest.approx(0.1)
    assert np.array_equal(part.channels[0].values, noise(300)[50:200])
    assert not np.shares_memory(part.channels[0].values, whole.channels[0].values)


def test_times_go_to_the_nearest_step():
    axis = built(table([0, 1, 3], a=[1, 0, 1])).axis
    assert axis.steps_at(stamps([-9, 0.4, 0.6, 2, 2.1, 9])).tolist() == [0, 0, 1, 1, 2, 2]


@st.composite
def odd_channels(draw):
    intervals = draw(st.lists(st.sampled_from([0, 1, 10**6, 10**8, 10**15]), max_size=40))
    times = draw(st.sampled_from([0, -START, START])) + np.cumsum(intervals, dtype=np.int64)
    elements = draw(st.sampled_from([st.floats(), st.booleans(), st.integers(-(2**63), 2**63 - 1)]))
    return times, np.array(draw(st.lists(elements, min_size=len(times), max_size=len(times))))


@pytest.mark.filterwarnings("error")
@given(st.lists(odd_channels(), max_size=5), st.sampled_from([None, 0.01, 1000]))
def test_any_log_gives_streams_or_one_clear_error(parts, rate):
    log = log_of(*(Channel(f"c{k}", *part) for k, part in enumerate(parts)))
    likely_labels(log)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "MAX_STEPS", 5000)
        try:
            timeline = built(log, rate=rate)
        except InputError as error:
            refusal = error.cause
        else:
            refusal = ""
    if refusal:
        usable = any(not reason_to_skip(channel) for channel in log.channels)
        assert ("steps" in refusal and rate) if usable else "nothing to segment" in refusal
        return
    assert np.all(np.diff(timeline.axis.times, append=timeline.axis.end) > 0)
    assert all(len(each.values) == len(timeline.axis) for each in timeline.channels)
    streams = learn_encoding([timeline], streams="hash").apply(timeline)
    assert 0 <= streams.symbols.min() <= streams.symbols.max() < streams.sizes[0]
