import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._reporting.summary.kinds import KindTally
from episodes._reporting.wording import duration


def tally(*logs):
    kind = KindTally("A", "", 0, clocked=True)
    for durations in logs:
        kind.add(np.array(durations, float), [])
    return kind


def test_the_median_of_an_even_number_lies_between_the_middle_two():
    assert duration(tally([2, 10]).quantile(0.5)) == "6 s"
    assert duration(tally([2], [5]).quantile(0.5), clocked=False) == "3.5 steps"


@given(st.lists(st.lists(st.floats(0.01, 1e4), min_size=1), min_size=1), st.floats(0, 1))
def test_quantiles_are_numpys(logs, share):
    expected = np.quantile(np.concatenate(logs), share)
    assert tally(*logs).quantile(share) == pytest.approx(expected, rel=1e-4)
