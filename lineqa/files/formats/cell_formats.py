"""What a workbook's number format makes of a stored number (ECMA-376, part 1, 18.8.30 and 18.8.31)."""

import operator
import re
from datetime import datetime, timedelta

from lineqa.files import units
from lineqa.files.cells import Cell

# The built-in formats that openpyxl lacks, as formats that mean the same: East Asian, and then Thai.
BUILT_IN = {
    **dict.fromkeys((*range(27, 32), 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
    32: "h:mm",
    33: "h:mm:ss",
    **dict.fromkeys((67, 68), "0%"),
    **dict.fromkeys((*range(71, 75), 81), "yyyy-mm-dd"),
    75: "h:mm",
    76: "h:mm:ss",
    77: "yyyy-mm-dd h:mm",
    **dict.fromkeys((78, 80), "mm:ss"),
    79: "[h]:mm:ss",
}
BY_LANGUAGE = (34, 35, 52, 53, 55, 56)  # times in some Chinese Excel, but dates in Japanese and Korean

DATE = "this is a date: format the cell as a number, and type it again"
IN_THOUSANDS = "the format shows the number in thousands, but it was read in full: show it in full"
SHOWN_AS_0 = (
    "a fraction that shows as 0 was read as a plain number. pandas writes a time so, in days: format it as "
    "[h]:mm:ss if it is one, or else show its decimals"
)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|g/標準|am/pm|a/p|上午/下午|e[+-]|.', re.DOTALL)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


def formatted(value: float, where: str, number: int, code: str) -> Cell:
    """`number` is the format's id, and `code` is what openpyxl knows of it."""
    if number in BY_LANGUAGE:
        fault = "this format is a date or a time, depending on Excel's language: format the cell as h:mm:ss"
        return Cell(_as_date(value), where, f"{fault}, or type a number in a plain cell")
    if BUILT_IN.get(number) == "yyyy-mm-dd":
        return Cell(_as_date(value), where, DATE)
    codes, literal = _section(BUILT_IN.get(number, code).lower(), value)
    has_digits = re.search(r"[0#?@]", re.sub(r"(?<=[s\]])[.,]0+", "", codes))
    if re.search(r"[ymdhseg]|bb|aaa", codes) and not has_digits:
        return _time(value, where, codes)
    if "%" in codes:
        return Cell(100 * value, where, unit="%")
    unquoted = re.sub(r"^.*[0#?]|,", "", codes).strip()  # as scripts write "0.0 min"
    unit = literal.strip() if re.search(r"[^\W\d]|%", literal) else ""
    if not unit and (units.time_unit(unquoted) or units.rate_unit(unquoted)):
        unit = unquoted
    commas = re.search(r"[0#?](,+)(?![0#?,])", codes)  # each shows the number in thousands
    if commas and unit:
        return Cell(value / 1000 ** len(commas[1]), where, unit=unit)
    doubt = IN_THOUSANDS if commas else SHOWN_AS_0 if code == "0" and 0 < value < 0.5 else ""
    return Cell(value, where, unit=unit, doubt=doubt)


def _section(code: str, value: float) -> tuple[str, str]:
    """The codes and the literal text of the section that shows this value."""
    codes, literal, applies, first = "", "", True, None
    for token in [*_TOKEN.findall(code), ";"]:
        if token == ";":
            first = first or (codes, literal)
            if applies:
                return codes, literal
            codes, literal, applies = "", "", True
        elif condition := re.fullmatch(r"\[(<>|[<>]=?|=) ?(-?\d*\.?\d+(?:e[+-]?\d+)?)\]", token):
            applies = _COMPARISONS[condition[1]](value, float(condition[2]))
        elif token in ("general", "g/標準"):
            codes += "0"
        elif token[0] in '"\\':
            literal += token[1:].removesuffix('"')
        elif len(token) == 1 or re.fullmatch(r"\[(h+|m+|s+)\]", token):
            codes += token
    return first or ("", "")


def _time(days: float, where: str, codes: str) -> Cell:
    # An m is a minute only next to an hour or a second.
    calendar = re.sub(r"\[m+\]|(?<=h)[^a-z]*m+|m+(?=[^a-z]*s)", "", codes)
    has_clock = bool(re.search(r"[hs\[]", codes))
    is_date = re.search(r"[ymeg]|bb|aaa|ddd", calendar) or not has_clock
    if (is_date and not 0 <= days < 1) or not abs(days) < timedelta.max.days:
        return Cell(_as_date(days), where, DATE)
    doubt = ""
    if not has_clock:
        doubt = "a cell formatted as a date was read as a time: format it as a number or as h:mm:ss"
    elif not re.search(r"[d\[]", codes) and round(24 * days, 9) >= (24 if "h" in codes else 1):
        doubt = "a time is longer than its format shows, and was read in full: format it as [h]:mm:ss"
    unit = "h:mm" if ":" in codes and "s" not in codes else ""
    return Cell(timedelta(days=days), where, unit=unit, doubt=doubt)


def _as_date(days: float) -> str:
    """Only to show that it is one, so the workbook's epoch does not matter."""
    return str(datetime(1899, 12, 30) + timedelta(days=days if 0 <= days < 2e6 else 0))[:19]
