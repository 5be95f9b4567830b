"""Fitting words into a width. The reader's font is not known, so widths are those of a broad one."""

import re
import unicodedata
from collections.abc import Sequence

from lineqa.reports.drawing.shapes import LEADING, SMALL, Shape, Strip, Stroke, Text

BOLD = 1.13  # so much wider
KEY_WIDTH = 20  # of a legend's symbol
WHOLE_WORDS = re.compile(r"(?:\([^()]*\)|[^(]){2,} ")  # what is in brackets stays together

Key = tuple[Sequence[Shape], str]  # a symbol, and what it means


def width_of(words: str, size: float = SMALL) -> float:
    return size * sum(map(_ems, words))


def paragraph(text: Text, width: float, most_lines: int = 3) -> list[Text]:
    """The text in lines, from its place downwards. What is left over becomes an ellipsis."""
    room = width / (text.size * (BOLD if text.bold else 1))
    lines, rest = list[str](), " ".join(text.words.split())
    while rest and len(lines) < most_lines:
        end = _fitting(rest, room)
        if end < len(rest) and len(lines) == most_lines - 1:
            lines.append(rest[: _fitting(rest, room - 1)] + "…")
            break
        if end < len(rest) and (whole_words := WHOLE_WORDS.match(rest[: end + 1])):
            end = whole_words.end()
        lines.append(rest[:end].rstrip())
        rest = rest[end:]
    return [text._replace(y=text.y + i * LEADING, words=line) for i, line in enumerate(lines)]


def note(words: str, width: float) -> Strip:
    lines = paragraph(Text(0, 12, words), width, most_lines=8)
    return Strip(len(lines) * LEADING + 8, lines)


def legend(keys: Sequence[Key], width: float) -> list[Strip]:
    """Each symbol is drawn around (7, 10). They flow into as many strips as they need."""
    rows: list[list[Shape]] = [[]]
    x = 0.0
    for symbol, words in keys:
        if x and x + KEY_WIDTH + width_of(words) > width:
            rows.append([])
            x = 0
        rows[-1] += [*(_moved(shape, x) for shape in symbol), Text(x + KEY_WIDTH, 10, words)]
        x += KEY_WIDTH + width_of(words) + 9
    return [Strip(21, row) for row in rows if row]


def _moved(shape: Shape, by: float) -> Shape:
    if isinstance(shape, Stroke):
        return shape._replace(points=[(x + by, y) for x, y in shape.points])
    return shape._replace(x=shape.x + by)


def _fitting(words: str, room: float) -> int:
    for count, letter in enumerate(words):
        room -= _ems(letter)
        if room < 0:
            return max(count, 1)
    return len(words)


def _ems(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if letter in "MWmw%@…ЖШЩЮжшщю" or unicodedata.east_asian_width(letter) in "WF":
        return 1
    if letter in " .,:;'!|()[]/-Ifijlrt":
        return 0.36
    return 0.63 if letter.islower() or letter.isdigit() else 0.78
