"""Experts that look for unpredictability between chunks."""

from episodes._arrays import Floats
from episodes._methods.sequence.experts.windows import Windows


def entropy(windows: Windows) -> Floats:
    """Cut where it is hardest to tell what comes next."""
    return windows.left("entropy")


def backward_entropy(windows: Windows) -> Floats:
    """Cut where it is hardest to tell what came before."""
    return windows.right("backward_entropy")
