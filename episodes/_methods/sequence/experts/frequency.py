"""Experts that look for chunks which are predictable inside."""

from episodes._arrays import Floats
from episodes._methods.sequence.experts.windows import Windows


def frequency(windows: Windows) -> Floats:
    """Cut into the two parts that are most unusually frequent."""
    return windows.left("frequency") + windows.right("frequency", empty=0)


def surprisal(windows: Windows) -> Floats:
    """Cut into the two parts that are least surprising: frequency on a log scale."""
    return -(windows.left("surprisal") + windows.right("surprisal"))
