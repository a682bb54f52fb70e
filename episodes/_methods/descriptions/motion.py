"""How a vehicle moves in each kind: "forward at 1.0 m/s, turning left at 0.3 rad/s"."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.descriptions.bodies import Body
from episodes._methods.descriptions.numbers import two_digits
from episodes._methods.descriptions.sample import POINTS, Sample, extent, net_change

STANDING_STILL = "standing still"
STATIONARY = "stationary"
"""Of an aircraft, which may be hovering or on the ground."""


@dataclass(frozen=True)
class _Wording:
    positive: str
    negative: str
    both: str
    unit: str
    rest: tuple[float, float]
    """Bounds on the size below which it counts as zero, which follows the robot's top speed."""
    ramps: bool = False
    """Whether speeding up and slowing down are told."""


_WORDINGS = {
    "forward speed": _Wording("forward", "backward", "back and forth", "m/s", (0.01, 0.1), True),
    "ground speed": _Wording("moving", "moving", "moving", "m/s", (0.03, 0.3), True),
    "sideways speed": _Wording(
        "sideways to the left", "sideways to the right", "from side to side", "m/s", (0.05, 0.3)
    ),
    "climb rate": _Wording("climbing", "descending", "up and down", "m/s", (0.08, 0.3)),
    "turn rate": _Wording(
        "turning left", "turning right", "turning left and right", "rad/s", (0.04, 0.1)
    ),
}
_REST = 0.12
"""Of the top speed."""
_AIRCRAFT_REST = {"m/s": 0.25, "rad/s": 0.1}
"""An aircraft drifts this much as it hovers, and so do its estimates on the ground."""
_SLIP = {"sideways speed": 0.3, "climb rate": 0.06}
"""Below this share of the forward speed, it may be slip or a slope."""
_SOMETIMES = " at times"
_MOSTLY = 0.65
_AT_TIMES = 0.3
"""Shares of a kind's time."""
_WIDE = 2.0
"""Speeds that differ by this ratio are quoted as a range."""


def motion_in(kind: int, bodies: list[Body], sample: Sample) -> str:
    """Robots that do the same are named together."""
    names: dict[str, list[str]] = defaultdict(list)
    for body in bodies:
        names[_motion(kind, body, sample)].append(body.name)
    if len(bodies) > 1 and len(names) == 1:
        return "".join(f"all {text}" for text in names if text)
    return "; ".join(f"{' and '.join(who)} {text}".strip() for text, who in names.items() if text)


def _motion(kind: int, body: Body, sample: Sample) -> str:
    rates = {q: v for q, v in body.rates.items() if sample.mean(~np.isnan(v))[kind] >= _MOSTLY}

    def along(quantity: str, values: Floats | None = None) -> str:
        values = rates.get(quantity) if values is None else values
        if values is None:
            return ""
        return _along(kind, values, _rest(quantity, body), _WORDINGS[quantity], sample)

    level = [along("forward speed" if "forward speed" in rates else "ground speed")]
    if "forward speed" in rates and (sideways := along("sideways speed")):
        level.append(sideways)
        if not all(" m/s" in text for text in level if text):
            # No one direction prevails, as when a multicopter flies about.
            level = [
                along("ground speed", np.hypot(rates["forward speed"], rates["sideways speed"]))
            ]
    turn = along("turn rate")
    parts = [text for text in (*level, along("climb rate"), turn) if text]
    if len(parts) > 2:
        parts = [text for text in parts if not text.endswith(_SOMETIMES)] or parts[:2]
    if rates.keys().isdisjoint(("forward speed", "ground speed")):
        return ", ".join(parts)
    if parts == [turn] and not any(level):
        direction, at, amount = turn.partition(" at ")
        return f"{direction} on the spot{at}{amount}"
    still = STATIONARY if body.flies else STANDING_STILL
    if parts and all(text.endswith(_SOMETIMES) for text in parts):
        moves = np.any([np.abs(v) > _rest(q, body) for q, v in rates.items()], axis=0)
        if sample.mean(~moves)[kind] >= _AT_TIMES:
            return f"{still}, or else {', '.join(parts).replace(_SOMETIMES, '')}"
    return ", ".join(parts) or still


def _rest(quantity: str, body: Body) -> Floats:
    """The size below which a rate counts as zero, at each sampled step."""
    wording = _WORDINGS[quantity]
    alike = (
        values for other, values in body.rates.items() if _WORDINGS[other].unit == wording.unit
    )
    top = np.quantile(np.max([np.nan_to_num(np.abs(values)) for values in alike], axis=0), 0.97)
    rest = max(np.clip(_REST * top, *wording.rest), body.flies * _AIRCRAFT_REST[wording.unit])
    speed = body.rates.get("forward speed", body.rates.get("ground speed", np.zeros(1)))
    return np.fmax(rest, _SLIP.get(quantity, 0) * np.abs(speed))


def _along(kind: int, values: Floats, rest: Floats, wording: _Wording, sample: Sample) -> str:
    """The motion along or about one axis; empty if there is next to none."""
    ahead, back = sample.mean(values > rest)[kind], sample.mean(values < -rest)[kind]
    if ahead + back < _AT_TIMES:
        return ""
    if min(ahead, back) > (ahead + back) / 4:
        return wording.both if ahead + back >= _MOSTLY else f"{wording.both}{_SOMETIMES}"
    sizes = values if ahead > back else -values
    direction = wording.positive if ahead > back else wording.negative
    moving = np.where(sizes > rest, sizes, np.nan)
    low, usual, high, top = sample.quantiles(moving, (0.2, 0.5, 0.8, 0.95))[kind].tolist()
    if max(ahead, back) < _MOSTLY:
        return f"{direction}{_SOMETIMES}"
    if wording.ramps and (ramp := _ramp(kind, sizes, sample)):
        change = "speeding up to" if ramp > 0 else "slowing down from"
        return f"{direction}, {change} {two_digits(top)} {wording.unit}"
    amount = two_digits(usual) if high < _WIDE * low else f"{two_digits(low)} to {two_digits(high)}"
    return f"{direction} at {amount} {wording.unit}"


def _ramp(kind: int, sizes: Floats, sample: Sample) -> int:
    """1 or -1 if a speed rises or falls all through the episodes, not just at one end; else 0."""
    middle = sizes[:, POINTS // 6 : -(POINTS // 6)]
    change = net_change(middle)
    is_ramp = np.abs(change) > np.fmax(0.6 * extent(middle), 0.3 * np.fmax.reduce(sizes, axis=1))
    up, down = (sample.mean(is_ramp & (sign * change > 0))[kind] for sign in (1, -1))
    return int(up >= _MOSTLY) - int(down >= _MOSTLY)
