"""A Markov chain of labels: how long each lasts, and which follows which."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats, Ints, kernel

_UNSEEN = 0.02  # The count given to a change of label that was never shown.


def learn_transitions(sequences: Sequence[Ints], count: int) -> Floats:
    """The chance of each label at a step, given the one before. Unknown labels are -1."""
    counts = np.full((count, count), _UNSEEN) + np.eye(count)
    for labels in sequences:
        known = (labels[:-1] >= 0) & (labels[1:] >= 0)
        np.add.at(counts, (labels[:-1][known], labels[1:][known]), 1)
    return counts / counts.sum(axis=1, keepdims=True)


def softmax(log_odds: Floats) -> Floats:
    odds = np.exp(log_odds - log_odds.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


@kernel
def follow(evidence: Floats, transitions: Floats) -> tuple[Floats, Ints]:
    """For each step, the chance that the label changes just before it, and its likeliest label.

    This is the forward-backward algorithm. Both arguments must be positive throughout.
    """
    steps, count = evidence.shape
    forward = np.zeros((steps, count))
    for step in range(steps):
        total = 0.0
        for new in range(count):
            for old in range(count):
                forward[step, new] += forward[step - 1, old] * transitions[old, new] if step else 1
            forward[step, new] *= evidence[step, new]
            total += forward[step, new]
        for new in range(count):
            forward[step, new] /= total

    changes, labels = np.zeros(steps), np.zeros(steps, dtype=np.int32)
    backward = np.zeros((steps, count))
    for step in range(steps - 1, -1, -1):
        total = changed = best = 0.0
        for old in range(count):
            for new in range(count):
                ahead = 1.0
                if step + 1 < steps:
                    ahead = evidence[step + 1, new] * backward[step + 1, new]
                backward[step, old] += transitions[old, new] * ahead
                if old != new:
                    changed += forward[step, old] * transitions[old, new] * ahead
            chance = forward[step, old] * backward[step, old]
            total += chance
            if chance > best:
                best, labels[step] = chance, old
        for old in range(count):
            backward[step, old] /= total
        if step + 1 < steps:
            changes[step + 1] = changed / total
    return changes, labels
