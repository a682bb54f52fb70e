"""Measuring and rendering text in DejaVu Sans, without the cost of importing Matplotlib."""

import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from episodes._reporting.figure.shapes import DPI

_SIMPLE_RANGES = (
    (0x20, 0x7E),
    (0xA0, 0x17F),  # Latin with accents.
    (0x391, 0x3A1),  # Greek.
    (0x3A3, 0x3C9),
    (0x400, 0x45F),  # Cyrillic.
    (0x2010, 0x2026),  # Dashes, quotes and the ellipsis.
    (0x2190, 0x2193),  # Arrows.
    (0x2212, 0x2212),
    (0x2264, 0x2265),
)
_SIMPLE = frozenset(chr(code) for low, high in _SIMPLE_RANGES for code in range(low, high + 1))


def is_simple(text: str) -> bool:
    """Whether DejaVu Sans has every character, and none joins or reorders its neighbours."""
    return _SIMPLE.issuperset(text)


def text_width(text: str, size: float) -> float:
    """In inches, with a little over for the hinting of small type."""
    return sum(map(_character_width, text)) * size / 72 * 1.03


@lru_cache(maxsize=512)
def rendered(text: str, size: float, bold: bool) -> Image.Image:
    """A mask one line high, in which the middle of a capital letter is at half the height."""
    font = _font(size * DPI / 72, bold)
    half = round(font.size * 0.65)
    mask = Image.new("L", (round(font.getlength(text)) + 1, 2 * half))
    ImageDraw.Draw(mask).text((0, half + round(font.size * 0.36)), text, 255, font, anchor="ls")
    return mask


@cache
def _character_width(character: str) -> float:
    """As a share of the font's size."""
    if unicodedata.category(character) == "Mn":  # An accent or vowel sign on the letter before.
        return 0
    if not is_simple(character):
        return 0.7 if character < "\u1100" else 1.0
    return _font(1000, bold=False).getlength(character) / 1000


@cache
def _font(pixels: float, bold: bool) -> ImageFont.FreeTypeFont:
    matplotlib = find_spec("matplotlib")
    fonts = Path(str(matplotlib and matplotlib.origin)).parent / "mpl-data" / "fonts" / "ttf"
    path = fonts / f"DejaVuSans{'-Bold' if bold else ''}.ttf"
    if not path.exists():  # Some distributions make Matplotlib use the system's fonts.
        from matplotlib.font_manager import FontProperties, findfont

        weight = "bold" if bold else "normal"
        path = Path(findfont(FontProperties(family=["DejaVu Sans"], weight=weight)))
    return ImageFont.truetype(str(path), pixels)
