import json
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from sklearn.metrics import adjusted_rand_score

from episodes._errors import SettingsError
from episodes._evaluation.case import Case
from episodes._evaluation.matching import match
from episodes._evaluation.overlap import adjusted_rand
from episodes._evaluation.scoring import score
from episodes._span import Span
from episodes._timeline.timeline import Axis, clockless_axis
from tests.results.builders import EPOCH, NO_GAPS, axis, labels

BOUNDARIES = st.sets(st.integers(1, 59), min_size=1, max_size=25).map(sorted)


def case(found, true, steps=60, names=None, edges=False, on=None, **fields):
    truth = labels([0, *true], names, edges=edges)
    return Case("log", on or axis(steps), np.array(found, dtype=np.int64), truth, **fields)


def steps(amount):
    return Span(amount, "steps")


def test_the_matching_is_the_largest_where_nearest_first_is_not():
    scores = score([case([6, 12], [10, 16])], steps(5))
    assert (scores.hits, scores.f1, scores.timing_error_steps) == (2, 1, 4)
    assert scores.timing_error_seconds == pytest.approx(0.4)


@settings(max_examples=150)
@given(BOUNDARIES, BOUNDARIES, st.integers(0, 12))
def test_hits_and_timing_agree_with_scipy(found, true, slack):
    distance = np.abs(np.subtract.outer(true, found))
    largest = np.sum(maximum_bipartite_matching(csr_array(distance <= slack)) >= 0)
    cheapest = distance[linear_sum_assignment(np.where(distance <= slack, distance, 10**6))]
    matched = match(case(found, true), steps(slack))
    assert len(set(matched.hits)) == len(set(matched.partners)) == len(matched.hits) == largest
    assert np.abs(matched.hits - matched.partners).sum() == cheapest[cheapest <= slack].sum()
    assert sorted([*matched.hits, *matched.false_alarms]) == found
    assert sorted([*matched.partners, *matched.misses]) == true


@given(BOUNDARIES, BOUNDARIES, st.integers(0, 6), st.integers(0, 99))
def test_a_tolerance_in_time_follows_an_uneven_clock(found, true, slack, seed):
    times = EPOCH + 10**8 * np.cumsum(np.random.default_rng(seed).integers(1, 5, 60))
    near = np.abs(np.subtract.outer(times[true], times[found])) <= slack * 10**8
    uneven = case(found, true, on=Axis(times, int(times[-1]) + 1, True, NO_GAPS))
    scores = score([uneven], Span(slack * 0.1, "seconds"))
    assert scores.hits == np.sum(maximum_bipartite_matching(csr_array(near)) >= 0)


@given(BOUNDARIES, BOUNDARIES, st.sampled_from(["one-to-one", "paper"]))
def test_the_curve_and_all_locations_equal_scoring_each_directly(found, true, matching):
    scores = score([case(found, true)], steps(2), matching)
    for point in scores.curve[::2]:
        direct = score([case(found, true)], point.tolerance, matching)
        assert (point.f1, point.random_f1) == pytest.approx((direct.f1, direct.random.f1))
    everywhere = score([case(range(1, 60), true)], steps(2), matching)
    assert scores.all_locations.precision == pytest.approx(everywhere.precision)
    assert (scores.all_locations.recall, scores.all_locations.exact) == (1, 1)


def test_the_papers_rule_lets_neighbours_share_a_boundary():
    crowded = case([9, 10, 11, 20, 31], [10, 30, 32, 50])
    scores = score([crowded], matching="paper")
    assert (scores.tolerance, scores.precision, scores.recall) == (steps(1), 4 / 5, 3 / 4)
    assert score([crowded], steps(1)).hits == 2


def test_exact_dangling_and_lost_words():
    # it|was|a|bright|cold, cut as it|wasab|right|cold.
    scores = score([case([2, 7, 12], [2, 5, 6, 12], steps=16, text=True)])
    assert (scores.exact, scores.dangling, scores.lost) == (2 / 5, 2 / 5, 1 / 5)
    assert scores.tolerance_text == "±0 steps (the default for text)"


@given(BOUNDARIES, BOUNDARIES)
def test_covering_equals_its_definition(found, true):
    ours, theirs = ([set(range(*e)) for e in pairwise([0, *b, 60])] for b in (found, true))
    expected = sum(len(a) * max(len(a & b) / len(a | b) for b in ours) for a in theirs) / 60
    assert score([case(found, true)]).covering == pytest.approx(expected)


@given(st.lists(st.tuples(BOUNDARIES, BOUNDARIES), min_size=1, max_size=3))
def test_the_adjusted_rand_index_over_logs_agrees_with_scikit_learn(logs):
    cases, kinds, names = [], [], []
    for found, true in logs:
        ours = tuple("ABC"[step % 3] for step in [0, *found])
        theirs = [("x", "y", None)[step % 3] for step in [0, *true]]
        cases.append(case(found, true, names=theirs, kinds=ours))
        kinds += np.repeat(ours, np.diff([0, *found, 60])).tolist()
        names += np.repeat(theirs, np.diff([0, *true, 60])).tolist()
    pairs = [pair for pair in zip(kinds, names, strict=True) if pair[1]]
    scores = score(cases)
    assert scores.adjusted_rand == pytest.approx(adjusted_rand_score(*zip(*pairs, strict=True)))
    table = scores.kinds_against_labels
    assert {(k, label): n for k in table for label, n in table[k].items()} == Counter(pairs)


def test_the_adjusted_rand_index_survives_a_fleet():
    table = Counter({("A", "x"): 3 * 10**11, ("A", "y"): 10**11})
    table += Counter({("B", "x"): 10**11, ("B", "y"): 3 * 10**11})
    assert adjusted_rand(table) == pytest.approx(0.25)


def test_the_random_baseline_is_what_chance_gives():
    true = range(5, 50_000, 5)
    scores = score([case([], true, steps=50_000, text=True)])
    assert scores.random.f1 == pytest.approx(0.2, abs=0.01)
    assert scores.random.lost == pytest.approx(0.8**2, abs=0.02)
    assert scores.all_locations.f1 == pytest.approx(1 / 3, abs=0.001)


def test_logs_are_pooled_by_counts_under_one_stated_tolerance():
    scores = score(iter([case([104], [100], steps=200), case([9, 56], [10, 20, 50], steps=100)]))
    assert scores.tolerance == steps(5)
    assert "the default: a tenth of the mean labelled episode" in scores.tolerance_text
    assert [log.f1 for log in scores.logs] == pytest.approx([1, 0.4])
    assert (scores.precision, scores.recall) == (2 / 3, 2 / 4)
    assert score([case([3], range(2, 60, 2))]).tolerance == steps(1)


def test_text_among_logs_is_still_matched_exactly():
    scores = score([case([31], [30]), case([31], [30], text=True)])
    assert [(log.tolerance, log.f1) for log in scores.logs] == [(steps(3), 1), (steps(0), 0)]


@pytest.mark.parametrize(("found", "true", "f1"), [([], [], 1), ([5], [], 0), ([], [5], 0)])
def test_no_change_is_right_only_where_nothing_changes(found, true, f1):
    scores = score([case(found, true)])
    assert (scores.f1, scores.timing_error_steps) == (f1, None)
    json.dumps(scores.to_dict(), allow_nan=False)


def test_a_partly_labelled_log_is_scored_only_where_labelled():
    partly = case([10, 20, 29, 40, 50], [10, 30], names=["a", "b", None])
    matched = match(partly, steps(1))
    assert (list(matched.false_alarms), list(matched.unscored)) == ([20], [29, 40, 50])
    scores = score([partly], steps(1))
    assert (scores.precision, scores.recall, scores.exact) == (0.5, 1, 1)
    assert scores.covering == pytest.approx(20 / 30)
    assert scores.all_locations.precision == 1 / 28
    assert scores.random.recall == pytest.approx(3 / 29, abs=0.1)


def test_the_edges_of_an_interval_are_boundaries():
    bout = case([5, 19, 41, 50], [20, 40], names=[None, "grasp", None], edges=True)
    scores = score([bout], steps(1))
    assert (scores.found, scores.true, scores.f1) == (2, 2, 1)


def test_scores_on_taught_logs_are_marked_and_set_apart():
    scores = score([case([30], [30], taught=True), case([10], [30])]).to_dict()
    assert (scores["taught"], scores["f1"], scores["untaught"]["f1"]) == (1, 0.5, 0)
    assert [log["taught"] for log in scores["logs"]] == [True, False]


def test_a_time_cannot_be_the_tolerance_without_a_clock():
    with pytest.raises(SettingsError, match="log has no clock; give a number of steps"):
        score([case([3], [4], on=clockless_axis(9))], Span(1, "seconds"))


@pytest.mark.parametrize("unit", ["steps", "seconds"])
def test_an_enormous_tolerance_pairs_what_it_can(unit):
    assert score([case([1, 2], [59], on=axis(60, EPOCH))], Span(1e300, unit)).hits == 1
