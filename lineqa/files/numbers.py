"""Numbers as people write them: with a decimal point or comma, with thousands set off, with a unit."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from lineqa.files import units
from lineqa.files.cells import Cell, plain, quoted

_NUMBER = re.compile(r"([+-]?)([.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*)(e[+-]?\d+)?\s*(.*)")
_AMOUNT = re.compile(
    r"(?:[^\w\s#]|x|ca\.|about)? ?\d+(?:[.,]\d+)?(?: ?(?:[-–/±]|in|per|of) ?\d+(?:[.,]\d+)?)?"
    r"(?: [^\d\s]+|[^\x00-\x7f]+|[x%$]|k[a-z]*|mm?)?"
    r"|(?:\d+(?:[.,]\d+)? ?(?:h|min|s)[ +]*)+(?:\d+m?)?|pt\d[\d.hms]+"
    r"|[a-z]+ ?\([\d.,; ]+\)|\[[\d.,; ]+\]|=.+|#[a-z/0]+[!?]|#n/a"
)
_NEXT_PAIR = re.compile(r"\s*(?:[;、|]|,(?!\d+(?![^;,]*[:=]))|\s/\s)\s*")  # but for a decimal comma
_PAIR = re.compile(r"([^:=]+?)\s*[:=]\s*(.+)|(.*?\S)\s+([\d.,]+\s*[^\d\s]*)")


def _parts(cell: Cell) -> re.Match | None:
    return _NUMBER.fullmatch(plain(cell.text).replace("−", "-")) if len(cell.text) < 100 else None


def _readings(digits: str) -> dict[str, str]:
    """By decimal mark, what the digits would say."""
    found = {}
    for mark, other in (".,", ",."):
        whole = rf"\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+"
        if re.fullmatch(rf"(?:{whole})(?:[{mark}]\d*)?", digits):
            found[mark] = re.sub(f"[{other} '’]", "", digits).replace(mark, ".")
    return found


def is_number(cell: Cell) -> bool:
    """Alone or with a unit, but not at the start of a remark."""
    parts = _parts(cell)
    if not isinstance(cell.value, str) or re.fullmatch(r"\d+(:\d\d){1,2}", cell.text):
        return True
    return bool(parts and _readings(parts[2]) and (not parts[4] or units.is_unit(parts[4])))


def is_rate(cell: Cell) -> bool:
    """Of whatever it counts, as in '150 jars/min'."""
    parts = _parts(cell)
    return bool(parts and units.rate_unit(units.in_parts(parts[4])))


def is_amount(cell: Cell) -> bool:
    """More loosely: also '2 people', '~5', '1/200', '1 h 30 min', 'exp(5)', and a formula or an error."""
    return is_number(cell) or (len(cell.text) < 100 and bool(_AMOUNT.fullmatch(plain(cell.text))))


def by_name(cell: Cell) -> dict[str, Cell]:
    """Of a cell such as 'A: 30 s; B: 45 s'. Nothing, if it is a single value."""
    parts = cell.parts
    if not parts and not cell.fault:
        found = [_PAIR.fullmatch(each) for each in _NEXT_PAIR.split(cell.text.strip("{} "))]
        pairs = [(each[1] or each[3], each[2] or each[4]) for each in found if each]
        is_named = any(re.search(r"[^\W\d]", name) for name, _ in pairs) or len(pairs) > 1
        if len(pairs) == len(found) and is_named and (len(pairs) > 1 or re.search("[:=]", cell.text)):
            parts = tuple((name, replace(cell, value=value)) for name, value in pairs)
    if len({plain(name) for name, _ in parts}) < len(parts):
        raise cell.error("a product is given twice: remove one")
    return dict(parts)


class Numbers:
    """Reads the numbers of one file. Those that fit only one decimal mark settle it for the rest."""

    def __init__(self, cells: Iterable[Cell], implied_mark: str | None) -> None:
        texts = filter(None, (_parts(cell) for cell in cells if isinstance(cell.value, str)))
        readings = [_readings(parts[2]) for parts in texts]
        self.marks = {mark for each in readings if len(each) == 1 for mark in each}
        self.implied_mark = implied_mark

    def read(self, cell: Cell, wanted: str = "a number of 0 or more") -> tuple[float, str]:
        """The number, and whatever follows it. A refusal asks for what is `wanted`."""
        if cell.fault:
            raise cell.error(cell.fault)
        value = cell.value
        number, unit = (value, cell.unit) if isinstance(value, float) else self._from_text(cell, wanted)
        if not 0 <= number < math.inf:
            raise cell.error(f"{quoted(cell.text)} is out of range: write {wanted}")
        return number, unit

    def _from_text(self, cell: Cell, wanted: str) -> tuple[float, str]:
        parts = _parts(cell)
        readings = _readings(parts[2]) if parts else {}
        if not parts or not readings:
            raise cell.error(f"{quoted(cell.text)} is not a number: write {wanted}")
        sign, digits, exponent, unit = parts.groups("")
        marks = set(readings)
        if len(set(readings.values())) > 1:
            # A point is a decimal point in a format that says so, unless the file shows otherwise.
            marks = self.marks or ({"."} if self.implied_mark == "." and "." in digits else marks)
            if len(marks) > 1:
                small, large = sorted(map(float, readings.values()))
                fraction = f"{small:.4f}".replace(".", "," if "," in digits else ".")
                raise cell.error(
                    f"{quoted(cell.text)} could be {large:g} or {small:g}: write {large:g} or {fraction}"
                )
        return float(sign + readings[min(marks)] + exponent), unit
