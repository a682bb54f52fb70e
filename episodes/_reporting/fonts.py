"""Finding a font for names in any script."""

from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from episodes._reporting.wording import escaped, printable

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
    for family in _families():
        if ord(character) in _repertoire(family):
            return family
    return None


@cache
def _families() -> tuple[str, ...]:
    """Upright families, sans-serif first. Last Resort has a mere box for every character."""
    names = {
        font.name
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight in (400, "normal")
    }
    usable = (name for name in names if not name.replace(" ", "").lstrip(".").startswith("LastRes"))
    return (_FIRST_CHOICE, *sorted(usable, key=lambda name: ("Sans" not in name, name)))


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
