"""The compiled parts of the default method against slow, obvious twins."""

from collections import Counter
from itertools import pairwise
from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cluster import KMeans

from episodes._methods.auto import placement
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.scaling import interpolate_held
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.features import frames_of
from episodes._methods.auto.statistical.quantise import clustered_edges
from episodes._methods.auto.statistical.weights import uniqueness
from episodes._methods.auto.succession import TransitionStats, fit_transitions, switches_of
from episodes._methods.auto.version1 import refine
from episodes._methods.auto.version1.coincidence import FULL_JUMP, jump_symbols
from episodes._methods.types import Streams

SEEDS = st.integers(0, 10_000)
NUMBER, STATE = np.array([False]), np.array([True])


def random_search(seed, blur=0):
    rng = np.random.default_rng(seed)
    symbols = rng.integers(0, 3, (3, rng.integers(3, 25))).astype(np.uint8)
    counts = Counts.of(Streams(symbols, ("a", "b", "c"), (3, 3, 3)))
    return symbols, BottomUp(counts, rng.random(3) + 0.1, rng.random(counts.frames), blur)


def slow_vote(symbols, search, start, cut, stop):
    def cost(part):
        return -sum(n * log(n / len(part)) for n in Counter(part.tolist()).values())

    saved = [cost(s[start:stop]) - cost(s[start:cut]) - cost(s[cut:stop]) for s in symbols]
    return saved @ search.weights + search.extra[cut]


@given(SEEDS)
def test_joining_takes_the_least_contested_boundary_each_time(seed):
    symbols, search = random_search(seed)
    ends, expected, highest = list(range(search.counts.frames + 1)), {}, -np.inf
    while len(ends) > 2:
        vote, cut = min(
            (slow_vote(symbols, search, *ends[i : i + 3]), ends[i + 1])
            for i in range(len(ends) - 2)
        )
        highest = expected[cut] = max(highest, vote)
        ends.remove(cut)
    assert search.merge_gains()[1:] == pytest.approx(
        [expected[k] for k in sorted(expected)], abs=1e-6
    )
    assert len(set(search.merge_gains())) == search.counts.frames


@given(SEEDS)
def test_votes_are_the_code_length_saved_between_the_neighbouring_cuts(seed):
    symbols, search = random_search(seed)
    frames = search.counts.frames
    cuts = np.arange(2, frames, 5)
    ends = search.counts.ends(cuts)
    expected = [
        slow_vote(symbols, search, ends[ends < cut].max(), cut, ends[ends > cut].min())
        for cut in range(1, frames)
    ]
    assert search.votes(cuts)[1:] == pytest.approx(expected, abs=1e-9)
    assert search.refine(np.array([1])) == [1 + np.argmax(search.votes(cuts[:0])[1:])]


@given(SEEDS)
def test_of_two_edges_of_one_change_only_the_stronger_can_pass(seed):
    sharp, blurred = (
        random_search(seed)[1].merge_gains(),
        random_search(seed, blur=2)[1].merge_gains(),
    )
    peaks = [k for k in range(1, len(sharp)) if sharp[k] == sharp[max(k - 2, 0) : k + 3].max()]
    assert np.flatnonzero(blurred > 0).tolist() == peaks


@given(SEEDS, st.integers(1, 7))
def test_frames_hold_means_slopes_and_the_lesser_bend(seed, frame):
    values = np.random.default_rng(seed).normal(size=23)
    bends = np.abs(np.diff(values, 2))
    rough = np.r_[0, 0, np.minimum(bends[:-2], bends[2:]), 0, 0]
    starts = range(0, 23, frame)
    frames = frames_of(np.array([values]), NUMBER, frame, 0, 23)
    means = [values[start : start + frame].mean() for start in starts]
    assert frames.means[0] == pytest.approx(means)
    assert frames.slopes[0] == pytest.approx([0, *np.diff(means)])
    assert frames.roughness[0] == pytest.approx([rough[k : k + frame].mean() for k in starts])


def test_a_state_is_rough_only_where_it_changes_back():
    frames = frames_of(np.array([np.array([0.0, 0, 1, 1, 1, 0, 1, 1])]), STATE, 4, 0, 8)
    assert frames.means.tolist() == [[1, 1]]
    assert frames.roughness.tolist() == [[0, 0.25]]


@given(SEEDS)
def test_jumps_compare_a_move_with_those_before_it(seed):
    values = np.random.default_rng(seed).normal(size=20)
    moves = np.abs(np.diff(values))
    shares = [moves[k] / moves[max(k - 3, 0) :][:4].sum() for k in range(19)]
    found = jump_symbols(frames_of(np.array([values]), NUMBER, 1, 0, 20), NUMBER, 3)[0]
    assert found[1:] == pytest.approx(FULL_JUMP * np.square(shares), abs=0.51)


def test_edges_part_clusters_as_k_means_does():
    rng = np.random.default_rng(0)
    values = rng.choice([0.0, 1, 2.2, 3], 500) + rng.normal(0, 0.1, 500)
    centres = np.sort(
        KMeans(4, n_init=3, random_state=0).fit(values[:, None]).cluster_centers_.T[0]
    )
    edges = clustered_edges(np.array([values, np.ones(500)]), 4)
    assert edges[0] == pytest.approx((centres[1:] + centres[:-1]) / 2, abs=0.01)
    assert np.isinf(edges[1]).all()


def test_a_spare_level_parts_two_near_clusters_beside_a_far_one():
    values = np.repeat([0.0, 1, 10], 100) + np.random.default_rng(0).normal(0, 0.02, 300)
    symbols = np.searchsorted(clustered_edges(values[None], 4)[0], values).reshape(3, 100)
    assert symbols[0].max() < symbols[1].min() <= symbols[1].max() < symbols[2].min()


@given(SEEDS)
def test_a_break_scores_as_least_squares_fits_say(seed):
    rng, time = np.random.default_rng(seed), np.linspace(-1, 1, 30)
    series = rng.normal(size=30) + (time > 0) * (rng.normal(0, 5) + rng.normal(0, 20) * time)
    inside = np.arange(30) >= 3

    def left(degree, *parts):
        fits = (np.polyfit(time[part], series[part], degree, full=True)[1][0] for part in parts)
        return sum(fits) / (series[inside].var() * 27) + placement._NOISE_FLOOR

    expected = []
    for step in range(8, 24):
        cubic, halves = left(3, slice(3, 30)), (slice(3, step), slice(step, 30))
        lines = log(cubic / left(1, *halves)) - placement._PENALTY / 27 - placement._CORNER_PENALTY
        expected.append(max(lines, log(cubic / left(0, *halves)), 0))
    found = placement.break_scores(series[None], inside[None])[0]
    assert found[8:24] == pytest.approx(expected, abs=1e-5)


def test_copies_of_a_stream_share_one_vote():
    rows = np.random.default_rng(0).integers(0, 4, (2, 1500))
    assert uniqueness([rows[[0, 0, 0, 1]]], 4) == pytest.approx([1 / 3, 1 / 3, 1 / 3, 1], abs=1e-3)


def test_a_slow_sensor_is_joined_up():
    held = np.repeat(np.arange(50.0), 8)
    assert interpolate_held(held, 8)[:393] == pytest.approx(np.arange(393) / 8)


def test_a_switch_is_as_surprising_as_it_is_rare_from_its_state():
    states = np.array([0.0, 1, 0, 1, 0, 1, 0, 2, 0])
    transitions = TransitionStats.of([switches_of([np.repeat(states, 3)], 27)])
    pairs = list(pairwise(states))
    expected = [log(list(states[:-1]).count(a) / pairs.count((a, b))) for a, b in pairs]
    assert transitions.surprisal == pytest.approx(expected)
    assert transitions.recurrence == 6 / 8
    assert fit_transitions([switches_of([states], 9)]) is None


@given(SEEDS)
def test_a_step_scores_by_how_much_better_it_fits_than_a_line(seed):
    series = np.random.default_rng(seed).normal(size=30) + 5 * (np.arange(30) >= 14)
    steps, total = np.arange(30), series.var() * 30
    line = ((series - np.polyval(np.polyfit(steps, series, 1), steps)) ** 2).sum() / total
    step = [(series[:k].var() * k + series[k:].var() * (30 - k)) / total for k in range(10, 19)]
    ratios = np.log((line + refine._NOISE_FLOOR) / (np.array(step) + refine._NOISE_FLOOR))
    votes = np.zeros((1, 9))
    refine._step_scores(series, *np.array([[0], [30], [10]]), np.array([2.0]), votes)
    assert votes[0] == pytest.approx(2 * np.maximum(ratios - refine._STEP_PENALTY / 30, 0))
