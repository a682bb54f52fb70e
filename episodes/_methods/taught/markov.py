"""A Markov chain of labels: how long each lasts, and which follows which."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats, Ints, kernel

_UNSEEN = 0.02  # The count given to a change of label that was never shown.


def fit_transitions(sequences: Sequence[Ints], count: int) -> Floats:
    """The chance of each label at a step, given the one before. Unknown labels are -1."""
    counts = np.full((count, count), _UNSEEN) + np.eye(count)
    for labels in sequences:
        known = (labels[:-1] >= 0) & (labels[1:] >= 0)
        np.add.at(counts, (labels[:-1][known], labels[1:][known]), 1)
    return counts / counts.sum(axis=1, keepdims=True)


def forward_backward(evidence: Floats, transitions: Floats) -> tuple[Floats, Ints]:
    """For each step, the chance that the label changes just before it, and its likeliest label.

    `evidence` has shape (steps, labels). Both arguments must be positive throughout.
    """
    past = _filter(evidence, transitions)
    future = _filter(evidence[::-1].copy(), transitions.T.copy())[::-1]
    expected = past[:-1] @ transitions
    chances = np.vstack([future[:1], expected * future[1:]])
    stays = (past[:-1] * future[1:]) @ transitions.diagonal()
    changes = 1 - stays / chances[1:].sum(axis=1)
    return np.concatenate([[0], changes.clip(0)]), chances.argmax(axis=1).astype(np.int16)


@kernel
def _filter(evidence: Floats, transitions: Floats) -> Floats:
    """The chance of each label at each step, given the evidence up to that step."""
    steps, count = evidence.shape
    chances = np.zeros((steps, count))
    for step in range(steps):
        total = 0.0
        for new in range(count):
            for old in range(count):
                chances[step, new] += chances[step - 1, old] * transitions[old, new] if step else 1
            chances[step, new] *= evidence[step, new]
            total += chances[step, new]
        for new in range(count):
            chances[step, new] /= total
    return chances
