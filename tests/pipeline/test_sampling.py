from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import episodes
from episodes._evaluation.labels import Labels
from episodes._pipeline import fit_groups, sampling
from episodes._pipeline.grouping import Layout
from episodes._pipeline.sampling import budget, choose, labelled_stretches, labels_within
from tests.pipeline.helpers import robot, spy


def unlabelled(steps, budget):
    return choose(steps, [()] * len(steps), budget)


@given(st.lists(st.integers(1, 200_000), min_size=1, max_size=30), st.integers(1000, 400_000))
def test_the_sample_is_everything_or_fills_most_of_the_budget(steps, budget):
    chosen = unlabelled(steps, budget)
    size = sum(stop - start for stretches in chosen.values() for start, stop in stretches)
    if sum(steps) <= budget:
        assert chosen == {log: [(0, length)] for log, length in enumerate(steps)}
    else:
        assert budget / 2 <= size <= budget
    for log, stretches in chosen.items():
        edges = [edge for stretch in stretches for edge in stretch]
        assert all(a < b for a, b in pairwise([-1, *edges, steps[log] + 1]))


def test_one_long_log_gives_long_excerpts_from_all_over_it():
    (stretches,) = unlabelled([3_600_000], 240_000).values()
    assert min(stop - start for start, stop in stretches) >= 10_000
    assert {start * 4 // 3_600_000 for start, _ in stretches} == {0, 1, 2, 3}


def test_many_logs_are_sampled_evenly_and_out_of_step_with_their_order():
    chosen = list(unlabelled([4000] * 1000, 400_000))
    assert len(chosen) == 100
    assert max(np.diff(chosen)) < 25
    assert {log % 10 for log in chosen} == set(range(10))


def test_labelled_parts_come_first():
    chosen = choose([1_000_000] * 3, [(), ((700_000, 760_000),), ()], 160_000)
    assert any(start <= 700_000 and stop >= 760_000 for start, stop in chosen[1])


def test_wide_logs_get_fewer_steps():
    assert budget(Layout(("a",))) == 400_000
    assert budget(Layout(tuple(map(str, range(100))))) == 120_000


def test_an_excerpt_takes_its_labels_along():
    labels = Labels(np.array([0, 10, 20, 30]), ("a", "b", None, "c"))
    within = labels_within(labels, 15, 35)
    assert (within.starts.tolist(), within.names) == ([0, 5, 15], ("b", None, "c"))
    assert labels_within(labels, 20, 30) is None
    assert labelled_stretches(labels, 40) == ((0, 20), (30, 40))


def test_learning_sees_only_the_sample_yet_every_log_is_segmented(monkeypatch):
    monkeypatch.setattr(sampling, "MAX_STEPS", 800)
    calls = spy(monkeypatch, fit_groups, "fit")
    result = episodes.segment([robot(seed) for seed in range(6)], labels="label", length=60)
    ((data, _),) = calls
    assert sum(len(timeline.axis) for timeline in data.timelines) <= 800
    assert len(result) == 6
    assert result.scores.f1 > 0.9
