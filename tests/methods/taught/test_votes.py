from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._methods.taught.markov import fit_transitions, forward_backward
from episodes._methods.taught.predict import candidates, triangular_smooth


@given(st.integers(1, 5), st.integers(2, 3), st.integers(0, 99))
def test_following_the_chain_equals_weighing_every_path(steps, count, seed):
    random = np.random.default_rng(seed)
    evidence = random.uniform(0.01, 1, (steps, count))
    transitions = random.dirichlet(np.ones(count), count)
    paths = np.array(list(product(range(count), repeat=steps)))
    weights = evidence[np.arange(steps), paths].prod(axis=1)
    weights *= transitions[paths[:, :-1], paths[:, 1:]].prod(axis=1)

    changes, labels = forward_backward(evidence, transitions)

    assert changes == pytest.approx([0, *(weights @ (np.diff(paths) != 0) / weights.sum())])
    assert labels.tolist() == [np.bincount(step, weights).argmax() for step in paths.T]


def test_transitions_are_not_counted_across_logs_or_unknown_steps():
    logs = [np.array([0] * 50 + [1] * 50 + [-1] + [0] * 50), np.array([2] * 50)]
    transitions = fit_transitions(logs, 3)
    assert transitions[0, 1] == pytest.approx(0.01, rel=0.05)
    assert 0 < transitions[0, 2] < 0.001
    assert 0 < transitions[1, 0] < 0.001


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30), st.integers(1, 40))
def test_gathering_weighs_votes_by_their_distance(votes, tolerance):
    steps = np.arange(len(votes))
    weights = (1 - np.abs(steps[:, None] - steps) / (tolerance + 1)).clip(0)
    assert triangular_smooth(np.array(votes), tolerance) == pytest.approx(weights @ votes, abs=1e-6)


def winners(votes, tolerance):
    steps, won = candidates(votes, tolerance)
    return dict(zip(steps[won > 0.4].tolist(), won[won > 0.4].round(2).tolist(), strict=True))


def test_a_vote_spread_over_steps_is_one_boundary_at_its_middle():
    votes = np.zeros(100)
    votes[38:43] = [0.1, 0.2, 0.2, 0.2, 0.1]
    assert winners(votes, 5) == {40: 0.8}


def test_two_half_votes_close_together_are_one_boundary():
    votes = np.zeros(100)
    votes[[40, 43]] = [0.4, 0.5]
    assert winners(votes, 5) == {43: 0.9}


def test_two_whole_votes_close_together_are_two_boundaries():
    votes = np.zeros(100)
    votes[[0, 40, 41, 44]] = 1
    assert winners(votes, 5) == {40: 1, 41: 1, 44: 1}
