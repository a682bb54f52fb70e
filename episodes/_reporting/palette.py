"""The colours of kinds and labels, shared by figures and the report."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import count

WHITE = "#ffffff"
INK = "#1f2933"
MUTED = "#66727f"
RULE = "#d5dae0"
VOTES = "#52606d"

# Okabe and Ito's colour-blind-safe set, with Tol's indigo for their black. The pink is lighter
# than theirs, which is close to the blue for those without red cones.
_KIND_COLOURS = (
    ("#0072b2", "#ffffff"),
    ("#e69f00", INK),
    ("#009e73", "#ffffff"),
    ("#d98cb0", INK),
    ("#56b4e9", INK),
    ("#d55e00", "#ffffff"),
    ("#f0e442", INK),
    ("#332288", "#ffffff"),
)
_FURTHER_COLOURS = ("#882255", "#44aa99", "#999933", "#aa4499", "#8c564b", "#117733", "#cc6677")
"""For names that a user types in the report. All but the brown are from Tol's muted set."""
_HATCHES = ("", "/", "\\", "x")
# Paler than any kind, so that a label's colour is not taken for a kind's.
_LABEL_COLOURS = (
    "#bbccee",
    "#eeeebb",
    "#ffcccc",
    "#cceeff",
    "#b4bcc4",
    "#ccddaa",
    "#d9c2e9",
    "#f5d3a5",
    "#e6e8eb",
    "#a9d8cf",
)


@dataclass(frozen=True)
class Paint:
    colour: str
    ink: str = INK
    """For text written on it."""
    hatch: str = ""

    @property
    def name(self) -> str:
        """Fit for an id in a page."""
        return f"paint-{self.colour[1:]}-{_HATCHES.index(self.hatch)}"

    @property
    def fill(self) -> str:
        """In SVG. The page defines a pattern for each hatched paint."""
        return f"url(#{self.name})" if self.hatch else self.colour


WITHOUT_KIND = (Paint("#9db4c8"), Paint("#d3dfe9"))
"""Episodes that have no kind take these in turn."""


def kind_paints(kinds: Iterable[str], seen: Iterable[str] = ()) -> dict[str, Paint]:
    """Colour goes by a kind's place among the run's `kinds`, so it is the same in every log.

    When the colours run out they return with a hatching. Groups share no log, so each starts
    afresh. A kind that is only `seen` has no place, and its name picks a hatched colour.
    """
    places: defaultdict[str, Iterator[int]] = defaultdict(count)
    paints = {kind: _kind_paint(next(places[_group_of(kind)])) for kind in kinds}
    plain = len(_KIND_COLOURS)
    for kind in sorted(set(seen) - set(paints)):
        paints[kind] = _kind_paint(plain + _number_of(kind) % (plain * (len(_HATCHES) - 1)))
    return paints


def further_paints(taken: Iterable[Paint]) -> list[Paint]:
    """Paints for the names that a user types: those that no kind has, and then the others."""
    of_kinds, used = map(_kind_paint, range(len(_KIND_COLOURS) * len(_HATCHES))), set(taken)
    every = [*(Paint(colour, WHITE) for colour in _FURTHER_COLOURS), *of_kinds]
    return sorted(every, key=lambda paint: paint in used)


def label_paints(names: Iterable[str], kinds: Mapping[str, Paint]) -> dict[str, Paint]:
    """A label takes the paint of the kind named after it, or else a pale colour.

    The name picks the colour, and only a clash moves it on, so it seldom varies between logs.
    """
    paints = {}
    free: list[str] = []
    for name in sorted(set(names)):
        if name in kinds:
            paints[name] = kinds[name]
            continue
        free = free or list(_LABEL_COLOURS)
        first = _number_of(name) % len(_LABEL_COLOURS)
        colour = next(c for c in _LABEL_COLOURS[first:] + _LABEL_COLOURS if c in free)
        free.remove(colour)
        paints[name] = Paint(colour)
    return paints


@cache
def rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


@cache
def lightened(colour: str, opacity: float) -> str:
    """The colour as it looks at this opacity on white."""
    return "#" + bytes(round(255 - (255 - part) * opacity) for part in rgb(colour)).hex()


def _group_of(kind: str) -> str:
    """In a run with several groups, kinds are named 1.A, 1.B, 2.A and so on."""
    match = re.fullmatch(r"(\d+)\.[A-Z]{1,2}", kind)
    return match[1] if match else ""


def _kind_paint(place: int) -> Paint:
    turn, colour = divmod(place, len(_KIND_COLOURS))
    return Paint(*_KIND_COLOURS[colour], _HATCHES[turn % len(_HATCHES)])


def _number_of(name: str) -> int:
    """Unlike `hash`, the same in every process."""
    return zlib.crc32(name.encode(errors="replace"))
