"""What holds for any method's result."""

import numpy as np


def check_shape(found, steps):
    assert found.boundaries.dtype.kind == "i"
    assert (np.diff(found.boundaries, prepend=0, append=steps) > 0).all()
    assert found.votes.shape == (steps,)
    assert np.isfinite(found.votes).all()
    assert found.confidence.shape == found.boundaries.shape == (len(found.reasons),)
    assert ((found.confidence >= 0) & (found.confidence <= 1)).all()
    fine, coarse = found.at_scale("fine"), found.at_scale("coarse")
    assert set(coarse.boundaries) <= set(found.boundaries) <= set(fine.boundaries)
    for other in filter(None, (found.fine, found.coarse)):
        check_shape(other, steps)
