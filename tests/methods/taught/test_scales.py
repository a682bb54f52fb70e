import numpy as np
import pytest

import episodes
from episodes._methods.taught.scales import kept_when_coarse
from tests.pipeline.helpers import robot, true_boundaries


@pytest.mark.parametrize(
    ("boundaries", "confidence", "kept"),
    [
        ([100, 110, 200], [1, 0.9, 1], [100, 200]),
        ([100, 130, 160, 200], [1, 0.9, 0.9, 1], [100, 200]),
        ([100, 200], [1, 0.4], [100]),
        ([], [], []),
    ],
)
def test_coarse_absorbs_brief_and_doubtful_episodes(boundaries, confidence, kept):
    boundaries = np.array(boundaries, dtype=int)
    assert boundaries[kept_when_coarse(boundaries, np.array(confidence), 300, 100)].tolist() == kept


def test_fine_has_the_changes_that_the_labels_passed_over():
    table = robot(episodes=18)
    table["label"] = table["label"].replace({"drive": "move", "turn": "move"})
    result = episodes.segment(table, model=episodes.fit(table, labels="label"))
    every = true_boundaries(table)
    assert result.boundaries == pytest.approx(every[np.arange(17) % 3 != 1], abs=1)
    fine = result.at_scale("fine")
    assert np.abs(fine.boundaries - every[:, None]).min(axis=1).max() <= 1
    assert set(fine.episodes.kind) == {"rest", "move"}
