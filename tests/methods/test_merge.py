from itertools import pairwise

import numpy as np
import pytest

import episodes
from episodes._methods.types import SCALES, Reason, Segmentation
from episodes._model.merge import merge_alike
from tests.methods.checks import check_shape
from tests.pipeline.helpers import robot, true_boundaries

STEPS = 40


def random_scales(random):
    def at(count, **others):
        boundaries = np.sort(steps[:count])
        kinds = tuple(random.choice(list("AB"), count + 1))
        reasons = tuple(Reason((str(step),)) for step in boundaries)
        return Segmentation(boundaries, votes, boundaries / STEPS, reasons, kinds, **others)

    steps, votes = random.permutation(np.arange(1, STEPS)), np.zeros(STEPS)
    coarse, default, fine = np.sort(random.integers(0, 15, 3))
    return at(default, fine=at(fine), coarse=at(coarse))


def kind_by_step(found):
    return np.repeat(found.kinds, np.diff(found.boundaries, prepend=0, append=STEPS)).tolist()


def test_merging_keeps_each_steps_kind_and_the_scales_nested():
    random = np.random.default_rng(0)
    for found in (random_scales(random) for _ in range(200)):
        merged = merge_alike(found)
        check_shape(merged, STEPS)
        assert kind_by_step(merged) == kind_by_step(found)
        assert kind_by_step(merged.fine) == kind_by_step(found.fine)
        assert all(a != b for each in (merged, merged.coarse) for a, b in pairwise(each.kinds))
        for step, (a, b) in zip(merged.fine.boundaries, pairwise(merged.fine.kinds), strict=True):
            assert a != b or step in merged.boundaries
        for each in map(merged.at_scale, SCALES):
            assert [int(why.channels[0]) for why in each.reasons] == each.boundaries.tolist()
            assert each.confidence == pytest.approx(each.boundaries / STEPS)


def test_a_model_remembers_to_merge_unless_told_otherwise():
    table = robot()
    model = episodes.fit(table, labels="label", merge=True)
    apart = episodes.segment(table, model=model, count=12, merge=False)
    merged = episodes.segment(table, model=model, count=12)
    assert len(apart.episodes) > len(merged.episodes)
    assert merged.boundaries == pytest.approx(true_boundaries(table), abs=1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: episodes.fit(robot(), labels="label", kinds=2),
        lambda: episodes.segment("it was a bright cold day in April", kinds=2),
    ],
)
def test_a_number_of_kinds_is_refused_where_it_has_no_effect(call):
    with pytest.raises(episodes.SettingsError, match="--kinds has no effect"):
        call()
