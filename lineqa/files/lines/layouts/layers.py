"""Headings that take more than one row: with their units, or under the name of a cause, or over products."""

from dataclasses import replace

from lineqa.files import units
from lineqa.files.cells import BLANKS, Cell, plain
from lineqa.files.lines.columns.headings import (
    FAILURES,
    OF_A_STOP,
    SPEEDS,
    is_remark,
    kind_of,
    meaning,
    unclear,
)
from lineqa.files.numbers import is_number
from lineqa.files.vocabulary import CORE_ONLY

Row = dict[int, Cell]


def joined(upper: Row, lower: Row) -> Row | None:
    """As with 'Jam' merged over 'MTBF' and 'MTTR', or 'Cycle time' over 'A' and 'B'. None if they are not."""
    if CORE_ONLY.get() or not upper or any(map(is_number, lower.values())):
        return None
    over = {at: max(each for each in upper if each <= at) for at in lower if at >= min(upper)}
    stops = [kind for cell in lower.values() if (kind := kind_of(cell.text)) in FAILURES]
    qualified = {}
    for at, start in over.items():
        group, own = upper[start].text, lower[at].text
        under = [lower[each].text for each in over if over[each] == start]
        are_units = all(units.is_unit(text.strip("()[]")) and not text.isupper() for text in under)
        if len(under) < 2 or group == own or are_units:
            continue
        if kind_of(group) in SPEEDS and kind_of(own) in ("", "deviation"):  # a product may be called Std
            qualified[at] = replace(lower[at], value=f"{own} {group}")
        elif (
            kind_of(own) in (*FAILURES, *OF_A_STOP) and len(set(stops)) < len(stops) and not is_remark(group)
        ):
            qualified[at] = replace(lower[at], value=f"{group} {own}")
    if len(qualified) < 2:
        return None
    headings, others = dict(upper), {at: cell for at, cell in lower.items() if at not in qualified}
    for at, cell in others.items():
        if not took_units(headings, {at: cell}) or at not in headings:
            headings[at] = cell
    return dict(sorted((headings | qualified).items()))


def took_units(headings: Row, row: Row) -> bool:
    """If the row holds only units, add them to the headings. A heading merged over two rows shows in both."""
    texts = {
        column: cell.text.strip("()[] ")
        for column, cell in row.items()
        if column not in headings or cell.text != headings[column].text
    }
    texts = {column: text for column, text in texts.items() if text not in BLANKS}
    if not all(units.is_unit(units.in_parts(text)) for text in texts.values()):
        return False
    for column in texts.keys() & headings.keys():
        split = unclear(headings[column].text)
        found = meaning(split.key if split else headings[column].text)
        if not found or found.unit != plain(texts[column]):
            headings[column] = replace(headings[column], value=f"{headings[column].text} ({texts[column]})")
    return True
