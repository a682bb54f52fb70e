"""A feature for the network: do the frames before and after a place come from one Gaussian?"""

from collections.abc import Iterator, Sequence

import numpy as np

from episodes._arrays import Floats


def contrast(
    values: Floats, windows: Sequence[int], floor: float, within: Floats | float = 0.0
) -> Iterator[Floats]:
    """For each window, the generalised likelihood ratio of a change in mean or variance.

    `values` and the results have the shape (channels, frames). A result is in nats for each frame
    compared, square-rooted, for a change just before that frame. `floor` is the least variance
    and `within` the variance inside each frame. Windows are cut short at the ends.
    """
    count, reach = values.shape[1], max(windows)
    sums = np.zeros((2, len(values), count + 2 * reach + 1))
    np.cumsum(values, axis=1, dtype=np.float64, out=sums[0, :, reach + 1 : reach + 1 + count])
    np.cumsum(
        values**2 + within, axis=1, dtype=np.float64, out=sums[1, :, reach + 1 : reach + 1 + count]
    )
    sums[:, :, reach + 1 + count :] = sums[:, :, reach + count, None]
    for window in windows:
        # Entry i is the window that ends before frame i, so entry i + window starts at frame i.
        stops = np.arange(count + window)
        sizes = (np.minimum(stops, count) - np.maximum(stops - window, 0)).astype(np.float32)
        totals = (
            sums[:, :, reach : reach + count + window] - sums[:, :, reach - window : reach + count]
        )
        moments = totals.astype(np.float32)
        apart = _cost(moments, sizes, floor)
        joint = _cost(
            moments[..., :count] + moments[..., window:], sizes[:count] + sizes[window:], floor
        )
        yield np.sqrt(
            np.maximum(joint - apart[:, :count] - apart[:, window:], 0) / (2 * window) + 0.01
        )


def _cost(moments: Floats, sizes: Floats, floor: float) -> Floats:
    mean, square = moments / np.maximum(sizes, 1)
    return np.log(np.maximum(square - mean * mean, 0) + np.float32(floor)) * (sizes / 2)
