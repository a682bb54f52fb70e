"""A feature for the network: do the frames before and after a place come from one Gaussian?"""

import numpy as np

from episodes._arrays import Floats, kernel


def contrast(values: Floats, within: Floats, window: int) -> Floats:
    """The generalised likelihood ratio of a change in mean or variance just before each frame.

    `within` is the variance inside each frame, and above 0. The result is in nats for each frame
    compared, square-rooted. All have the shape (rows, frames), in single precision. So many as
    `window` frames are compared on either side, or fewer at the ends.
    """
    apart, sizes = _log_variances(values, within, window, 0)
    joint, both = _log_variances(values, within, window, window)
    apart *= sizes
    joint *= both
    count = values.shape[1]
    ratio = joint[:, :count] - apart[:, :count] - apart[:, window:]
    return np.sqrt(np.maximum(ratio, 0) / (4 * window) + 0.01)


def _log_variances(values: Floats, within: Floats, back: int, ahead: int) -> tuple[Floats, Floats]:
    """Entry i is for the frames from i - `back` up to i + `ahead`. Also how many there are."""
    count = values.shape[1]
    places = np.arange(count + back)
    starts, stops = np.maximum(places - back, 0), np.minimum(places + ahead, count)
    sizes = (stops - starts).astype(np.float32)
    variances = np.empty((len(values), len(places)), np.float32)
    _slide(values, within, back, ahead, 1 / np.maximum(stops - starts, 1), variances)
    variances[:, sizes == 0] = 1
    return np.log(variances, out=variances), sizes


@kernel
def _slide(
    values: Floats, within: Floats, back: int, ahead: int, shares: Floats, variances: Floats
) -> None:
    count, width = values.shape[1], back + ahead
    sums, squares = np.zeros(len(shares) + width), np.zeros(len(shares) + width)
    later_sums, later_squares = sums[width:], squares[width:]
    for row in range(len(values)):
        total = square = 0.0
        for frame in range(count):
            value = np.float64(values[row, frame])
            total += value
            square += value * value + within[row, frame]
            sums[back + 1 + frame], squares[back + 1 + frame] = total, square
        sums[back + count :], squares[back + count :] = total, square
        for place in range(len(shares)):
            mean = (later_sums[place] - sums[place]) * shares[place]
            variances[row, place] = (later_squares[place] - squares[place]) * shares[
                place
            ] - mean**2
