"""Finding a font for names in any script."""

import logging
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from episodes._phrases import escaped, printable

_FIRST_CHOICE = "DejaVu Sans"  # Ships with matplotlib.


def typeset(text: str, *, keep_missing: bool = False) -> tuple[str, list[str]]:
    """The text and the font families that draw it.

    A character that no installed font has is spelled as an escape, unless `keep_missing`.
    """
    text = printable(text)
    if text.isascii():
        return text, [_FIRST_CHOICE]
    families = [_family_with(character) for character in text]
    if not keep_missing:
        text = "".join(c if found else escaped(c) for c, found in zip(text, families, strict=True))
    return text, list(dict.fromkeys([_FIRST_CHOICE, *filter(None, families)]))


@cache
def _family_with(character: str) -> str | None:
    if ord(character) in _repertoire(_FIRST_CHOICE):
        return _FIRST_CHOICE
    return next((name for name in _fallbacks() if ord(character) in _repertoire(name)), None)


@cache
def _fallbacks() -> tuple[str, ...]:
    """Installed families, sans-serif first. Last Resort has a mere box for every character."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, on its first run, and so misses any installed since.
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # Many such fonts come in one weight, and taking that for bold is worth no complaint.
    logging.getLogger(font_manager.__name__).addFilter(
        lambda record: "font weight" not in str(record.msg)
    )
    names = {
        font.name for font in manager.ttflist if "LastResort" not in font.name.replace(" ", "")
    }
    return tuple(sorted(names, key=lambda name: ("Sans" not in name, name)))


@cache
def _repertoire(family: str) -> frozenset[int]:
    try:
        path = font_manager.findfont(
            font_manager.FontProperties(family=[family]), fallback_to_default=False
        )
        font = FT2Font(path)
    except (OSError, RuntimeError, ValueError):  # Removed since matplotlib listed it, or damaged.
        return frozenset()
    return frozenset(font.get_charmap()) if font.scalable else frozenset()
