"""Columns whose numbers only label the machines."""

import re

from lineqa.files.cells import filled
from lineqa.files.lines.columns.headings import hint, kind_of, label_ending
from lineqa.files.lines.columns.table import Column

DIGITS_OF_A_COUNT = 2  # and one more of things that we know to matter, such as pallets


def is_label(column: Column, is_first: bool = False) -> bool:
    heading, texts = column.heading.text, [cell.text for cell in filled(column.cells)]
    (kind, rest), topic = label_ending(heading), hint(heading)
    if topic in ("routing", "paced", "distribution") or kind_of(heading) not in ("", "name", "product"):
        return False
    if kind == "year":
        return not rest or all(len(text) == 4 and "1900" <= text <= "2100" for text in texts)
    if kind == "number":  # "Number" or "Pallets no." may as well say how many
        if rest and not topic and label_ending(rest)[0]:
            return True
        if any(re.fullmatch(r"0[.,]\d+|.*%", text) for text in texts):  # a "wear index"
            return False
        digits = DIGITS_OF_A_COUNT + bool(topic)
        counts = [int(text) for text in texts if text.isdecimal() and len(text) <= digits]
        rising = counts == sorted(set(counts)) and (len(counts) > 1 or counts == [1])
        return not counts or (rising and not topic)
    if kind:
        return kind == "label" or not rest
    serials = ([str(i + start) for i in range(len(texts))] for start in (0, 1))
    return is_first and not topic and len(texts) > 1 and texts in serials


def numbers_stations(heading: str) -> bool:
    """As 'Station no.' and 'Sequence' do."""
    kind, rest = label_ending(heading)
    is_numbered = kind == "number" or heading.lower().endswith(("id", "code"))
    return (label_ending(rest) if is_numbered else (kind, rest)) == ("station", "")
