"""Telling clocks and counters from measurements, by their values.

A channel is condemned only if it does the same thing all through the log. One that pauses or
changes pace, such as a distance driven, tells of behaviour and stays.
"""

import numpy as np

from episodes._arrays import SECOND, Array, Floats, Times
from episodes._log import Channel

CLOCK = "a clock, which keeps time with the log"
COUNTER = "a counter, which advances steadily throughout"

_MIN_SAMPLES = 5
_MIN_COUNTS = 8
_MIN_TICKS = 16
_PROBE = 256
_STRETCH = 8192
_TICKS_PER_SECOND = np.array([1 / 86_400, 1 / 3600, 1 / 60, 1, 1e3, 1e6, 1e9])
_UNIX_TIME = (9e8, 4.2e9)


def clock_or_counter(channel: Channel) -> str | None:
    """Which of the two this numeric channel is, as a reason for leaving it out."""
    values, times = channel.values, channel.times
    if len(values) < _MIN_SAMPLES or not _may_be_one(values):
        return None
    # Most channels that go one way can be cleared on a short stretch.
    stretch = slice(len(values) // 2, len(values) // 2 + _STRETCH)
    lively = len(values) > 4 * _STRETCH and len(np.unique(values[stretch])) > _PROBE
    if lively and not _verdict(values[stretch], times[stretch]):
        return None
    return _verdict(values, times)


def _verdict(values: Array, times: Times) -> str | None:
    finite = np.isfinite(values)
    if not finite.all():
        values, times = values[finite], times[finite]
    if len(values) < _MIN_SAMPLES:
        return None
    with np.errstate(all="ignore"):
        moves, seconds = _moves(values), np.diff(times) / SECOND
        counts = _counts(values, moves)
        if counts and np.median(moves) == 1:
            return COUNTER
        if _keeps_time(values, moves, seconds) or _is_fraction_of_second(values, times):
            return CLOCK
        return COUNTER if counts or _accumulates(values, moves, seconds) else None


def _may_be_one(values: Array) -> bool:
    """A quick look that clears nearly every measurement: does it mostly go one way?"""
    probe = values[:: max(1, len(values) // _PROBE)]
    middle = values[len(values) // 2 :][:_PROBE]
    rises = np.count_nonzero(middle[1:] > middle[:-1])
    falls = np.count_nonzero(middle[1:] < middle[:-1])
    if 2 * min(rises, falls) > 1.2 * max(rises, falls):
        return False
    return bool(np.count_nonzero(probe[1:] != probe[:-1]) >= 4 or abs(float(probe[-1])) >= 9e8)


def _moves(values: Array) -> Floats:
    """Exact even for nanoseconds since 1970, which a float cannot hold."""
    exact = values.astype(np.float64 if values.dtype.kind == "f" else np.int64, copy=False)
    return np.diff(exact).astype(np.float64, copy=False)


def _keeps_time(values: Array, moves: Floats, seconds: Floats) -> bool:
    """Whether it follows the log's clock in some unit of time, up or down, but for a few jumps."""
    if np.count_nonzero(moves < 0) > np.count_nonzero(moves > 0):
        moves = -moves
    forward = moves[moves > 0]
    if not len(forward) or np.count_nonzero(moves < 0) > 0.05 * len(forward):
        return False
    is_brief = len(forward) < min(_MIN_TICKS, len(moves))
    is_large = values.max() > _UNIX_TIME[0]
    if is_brief and not is_large:
        return False
    tick, period = float(np.median(forward)), float(np.median(seconds))
    steady = (moves >= 0) & (moves <= 20 * tick) & (seconds <= 20 * (period or np.inf))
    counted, elapsed = np.cumsum(moves * steady), np.cumsum(seconds * steady)
    if not counted[-1] > 0 < elapsed[-1]:
        return False
    pace = counted[-1] / elapsed[-1]
    if is_large and _is_unix_time(float(np.median(values)), pace):
        return True
    if is_brief:
        return False
    lag = counted / pace - elapsed
    wander = np.ptp(np.quantile(lag, [0.01, 0.99]))
    coarse = len(forward) < 0.9 * len(moves)
    slack = 0.002 + 2 * tick / counted[-1] if coarse else 0.01
    if np.abs(pace / _TICKS_PER_SECOND - 1).min() > slack:
        exact = wander < 1e-3 * period and steady.mean() > 0.99
        return bool(exact and values[-1] > values[0] and len(values) >= _MIN_COUNTS)
    # Jitter comes and goes within a few samples, whereas a change of pace adds up.
    jitter = np.ptp(np.quantile(np.diff(lag), [0.01, 0.99]))
    return bool(wander <= min(2 * jitter + 1e-3 * period, 2 * tick / pace + 3 * period))


def _is_unix_time(value: float, pace: float) -> bool:
    """A simulator's or another computer's clock may run at another pace than the log's."""
    return any(
        _UNIX_TIME[0] < value / unit < _UNIX_TIME[1] and 0.05 < pace / unit < 20
        for unit in (1, 1e3, 1e6, 1e9)
    )


def _is_fraction_of_second(values: Array, times: Times) -> bool:
    """Such as the nanoseconds of a stamp, which start again every second."""
    stride = max(1, len(values) // _PROBE) | 1
    top = float(values.max())
    unit = next((unit for unit in (1e3, 1e6, 1e9) if unit / 2 <= top < unit), None)
    if unit is None or values.min() < 0 or not _are_whole(values[::stride]):
        return False
    own = np.exp(2j * np.pi * values[::stride] / unit)
    logs = np.exp(2j * np.pi * (times[::stride] % SECOND) / SECOND)
    return bool(abs(own.mean()) < 0.5 and abs((own / logs).mean()) > 0.9)


def _counts(values: Array, moves: Floats) -> bool:
    """Whether it takes the same step at each record, but for lone skips and restarts."""
    if max(np.count_nonzero(moves > 0), np.count_nonzero(moves < 0)) < 0.75 * len(moves):
        return False
    step = float(np.median(moves))
    if len(values) < _MIN_COUNTS or not (step > 0 or (step == -1 and _are_whole(values))):
        return False
    steps = moves / step
    odd = np.abs(steps - 1) > 0.01
    in_a_row = np.count_nonzero(odd[1:] & odd[:-1])
    return bool(
        odd.mean() <= 0.2
        and in_a_row <= 0.3 * np.count_nonzero(odd)
        and np.mean(steps == 0) <= 0.01
    )


def _accumulates(values: Array, moves: Floats, seconds: Floats) -> bool:
    """Such as a total of messages received, which gains about as many at every report."""
    if moves.min() <= 0 or len(moves) < _MIN_TICKS or not _are_whole(values):
        return False
    return _is_steady(moves) or _is_steady(moves / seconds)


def _is_steady(paces: Floats) -> bool:
    low, usual, high = np.quantile(paces, [0.01, 0.5, 0.99])
    drift = np.ptp(np.cumsum(paces - paces.mean()))
    return bool(high - low <= 0.25 * usual and drift <= 3 * (high - low))


def _are_whole(values: Array) -> bool:
    return values.dtype.kind != "f" or bool(np.all(values == np.rint(values)))
