"""Whether to believe the result that a workbook stores beside a formula.

A script cannot calculate. It stores nothing, or 0, and asks Excel to calculate when it opens the file.
"""

import ast
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from openpyxl.utils import coordinate_to_tuple

Position = tuple[int, int]

PLACEHOLDERS = (None, 0, "0", "")
# LibreOffice keeps a script's results unless it is told to recalculate.
_ADVICE = "open the workbook in Excel and save it again (in LibreOffice, press Ctrl+Shift+F9 first)"
NO_RESULT = f"this formula has no stored result: {_ADVICE}"
PLACEHOLDER = f"this formula was never calculated, and its stored result is a placeholder: {_ADVICE}"
UNCHECKED = f"a formula's stored result may be a placeholder or out of date: type the number, or {_ADVICE}"
_OPERATORS: dict[type, Callable] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}


class Stored(NamedTuple):
    value: Any  # None if there is none
    formula: str
    style: int


class Outcome(NamedTuple):
    value: Any
    fault: str = ""
    doubt: str = ""


@dataclass(frozen=True)
class Calculation:
    """What a workbook shows of its last calculation.

    Attributes:
        is_due: it asks for one, or was saved without finishing one.
        names_excel: it says which version of Excel calculated it. Other programs pass a script's zeros on.
        left_traces: it has Excel's chain of calculations, or some result that is no placeholder.
    """

    is_due: bool
    names_excel: bool
    left_traces: bool

    def outcomes(self, cells: dict[Position, Stored]) -> dict[Position, Outcome]:
        """Of a sheet's formulas."""
        worked_out = _arithmetic(cells)
        formulas = {at: cell.value for at, cell in cells.items() if cell.formula}
        disproved = any(value == 0 and abs(worked_out(at) or 0) > 1e-12 for at, value in formulas.items())
        is_due = self.is_due or disproved

        def outcome(at: Position, value: Any) -> Outcome:
            is_placeholder = value in PLACEHOLDERS
            is_suspect = is_due or (is_placeholder and not (self.names_excel or self.left_traces))
            if value is not None and not is_suspect:
                return Outcome(value)
            if (result := worked_out(at)) is not None:
                return Outcome(result)
            if value is None:
                return Outcome(cells[at].formula, NO_RESULT)
            if is_placeholder and (disproved or (is_due and not self.left_traces)):
                return Outcome(cells[at].formula, PLACEHOLDER)
            return Outcome(value, doubt=UNCHECKED)

        return {at: outcome(at, value) for at, value in formulas.items()}


def _arithmetic(cells: dict[Position, Stored]) -> Callable[[Position], float | None]:
    """A cell's number, if it takes only + - * / and cells of this sheet. Python reads those as Excel does."""

    def term(node: ast.expr) -> float:
        match node:
            case ast.Constant(int() | float() as constant):
                return float(constant)
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](term(left), term(right))
            case ast.UnaryOp(sign, operand):
                return _OPERATORS[type(sign)](term(operand))
            case ast.Name(name) if re.fullmatch(r"[A-Z]{1,3}\d+", name):
                if (value := number(coordinate_to_tuple(name))) is not None:
                    return value
        raise ValueError("not plain arithmetic")

    @cache
    def number(at: Position) -> float | None:
        value, formula, _ = cells.get(at, (None, "", 0))
        if not formula:
            return value if type(value) in (int, float) else None
        if not re.fullmatch(r"=(?:[-+*/() ]|[\d.]++(?:E[+-]?\d++)?+(?![A-Z])|\$?[A-Z]+\$?\d++)+", formula):
            return None
        try:
            return term(ast.parse(formula[1:].replace("$", "").strip(), mode="eval").body)
        except (SyntaxError, ValueError, KeyError, ArithmeticError, RecursionError, MemoryError):
            return None

    return number
