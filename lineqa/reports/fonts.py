"""Installed fonts for users' own words, which may be in any script."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress

from matplotlib import font_manager

USUAL = "DejaVu Sans"


def drawable(names: Sequence[str]) -> tuple[list[bool], list[str]]:
    """Whether each name can be drawn, and the font families that together have the letters."""
    missing, families = {letter for letter in "".join(names) if not letter.isspace()}, [USUAL]
    for font in _upright_fonts():
        with suppress(OSError, RuntimeError):  # removed since matplotlib listed it
            if found := missing & set(map(chr, font_manager.get_font(font.fname).get_charmap())):
                missing -= found
                families.append(font.name)
        if not missing:
            break
    if missing:
        print("No installed font has the letters of some names, so the plot numbers them.", file=sys.stderr)
    return [not missing & set(name) for name in names], list(dict.fromkeys(families))


def _upright_fonts() -> Iterator[font_manager.FontEntry]:
    """matplotlib lists the fonts once and for all, so those installed since then are looked for last."""
    manager = font_manager.fontManager
    listed = list(manager.ttflist)
    yield from _best_first(listed)
    for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in listed}):
        with suppress(OSError, RuntimeError):  # not a font that it can draw with
            manager.addfont(path)
    yield from _best_first(manager.ttflist[len(listed) :])


def _best_first(fonts: list[font_manager.FontEntry]) -> list[font_manager.FontEntry]:
    # Last Resort has a box for every letter.
    upright = (font for font in fonts if font.style == "normal" and "Last Resort" not in font.name)
    return sorted(upright, key=lambda font: (font.weight != 400, font.name != USUAL, font.name))
