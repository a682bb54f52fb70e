"""Array types, and the decorator for compiled kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Bools = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Times = NDArray[np.int64]
"""Nanoseconds on a log's own clock."""

SECOND = 1_000_000_000

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL."""
    return _compiled(function)


def summing_kernel(function: _Function) -> _Function:
    """A kernel that may add in any order, so that its sums run on vector instructions."""
    return _compiled(function, fastmath={"reassoc"})


def _compiled(function: _Function, **options: Any) -> _Function:
    import numba

    from episodes._kernels.caches import Caches

    dispatcher = numba.njit(nogil=True, **options)(function)
    dispatcher._cache = Caches(function)
    return cast("_Function", dispatcher)


def forward_fill(values: Array, missing: Bools) -> Array:
    """Each missing value replaced by the last one present. Those before the first stay missing."""
    return values[np.maximum.accumulate(np.where(missing, 0, np.arange(len(values))))]
