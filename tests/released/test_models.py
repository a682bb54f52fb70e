"""Models that a release wrote. Every later one must open them, so they are never written again.

The logs beside them are simulated.
"""

import json
from pathlib import Path

import pytest

import episodes

FOLDER = Path(__file__).parent / "models_v1"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_a_version_1_model_cuts_as_it_did(name):
    expected = EXPECTED[name]
    result = episodes.segment(FOLDER / expected["log"], model=FOLDER / f"{name}.model")
    assert result.boundaries.tolist() == expected["boundaries"]
    assert result.kinds == expected["kinds"]
