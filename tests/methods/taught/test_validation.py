import numpy as np
import pytest

from episodes._evaluation.truth import Truth, Windows
from episodes._methods.taught.training import Example
from episodes._methods.taught.validation import (
    UNTAUGHT_ONLY,
    FoldResult,
    Part,
    choose_weights,
    folds,
)

TRUE = np.arange(20, 1000, 40)


def result(right):
    """One expert is right, and the others each vote at their own wrong steps."""
    votes = np.zeros((4, 1000))
    for expert in range(4):
        votes[expert, TRUE if expert == right else TRUE - 6 * (expert + 1)] = 1
    truth = Truth(Windows(TRUE - 2, TRUE + 2), ())
    return FoldResult(Part(0, 0, 1000), votes, truth, len(TRUE), np.zeros(1000, dtype=int))


@pytest.mark.parametrize("right", range(4))
def test_the_expert_that_was_right_decides(right):
    weights = choose_weights([result(right)], 2, named=True)
    assert np.flatnonzero(weights.shares > weights.threshold).tolist() == [right]


def test_where_teaching_does_not_help_the_untaught_result_stands():
    assert choose_weights([result(2)], 2, named=True) == UNTAUGHT_ONLY


def example(episodes):
    labels = np.repeat(np.arange(episodes) % 2, 10)
    return Example({}, labels, labels >= 0, np.arange(1, episodes) * 10)


@pytest.mark.parametrize("sizes", [[12], [3, 3], [40, 2, 1], [4] * 9])
def test_each_step_is_held_out_once_and_no_part_starts_at_a_boundary(sizes):
    examples = [example(size) for size in sizes]
    held_out = [np.zeros(10 * size) for size in sizes]
    groups = folds(examples)
    for part in (part for group in groups for part in group):
        held_out[part.example][part.start : part.stop] += 1
        assert part.start not in examples[part.example].boundaries
    assert len(groups) == 4
    assert set(np.concatenate(held_out)) == {1}
