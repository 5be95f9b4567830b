"""The published values that a study carries, and whether ours agree with them."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from lineqa.files.writing import as_text_cell

ONE_VALUE = ("throughput", "work_in_process", "time_in_line", "lead_time", "queue", "crew_load")
SOLVER_ERROR = 1e-9  # of an exact method, as a share of the value


class Published(NamedTuple):
    case: int
    column: str  # of cases.csv
    text: str  # as it was written
    value: float
    uncertainty: float  # half its last digit, and any ± that it has
    source: str


def published_in(content: dict, vary: list[dict], measures: list[str], machines: int) -> list[Published]:
    """`content` has its numbers as Decimals, which keep a last 0."""
    entries = {f"published[{i}]": dict(entry) for i, entry in enumerate(content.get("published", []), 1)}
    for i, case in enumerate(content.get("cases", [])):
        if "published" in case:
            about = {"name": vary[0]["values"][i], "source": case.get("source", "")}
            entries[f"cases[{i + 1}].published"] = about | case["published"]
    if entries and (
        taken := [each["name"] for each in vary if re.match("source$|published_|agrees_", each["name"])]
    ):
        raise ValueError(f"vary: another column is called {taken[0]!r}")
    found: dict[tuple[int, str], Published] = {}
    for where, entry in entries.items():
        try:
            for each in _values(entry, _case_named(entry, vary), measures):
                number = each.column.rpartition("_")[2]
                if number.isdecimal() and not 1 <= int(number) <= machines:
                    raise ValueError(f"{each.column}: no line of this study has a machine {number}")
                if found.setdefault((each.case, each.column), each) is not each:
                    raise ValueError(f"that case has a published {each.column} already")
        except ValueError as error:
            raise ValueError(f"{where}: {error}") from None
    return list(found.values())


def _case_named(entry: dict, vary: list[dict]) -> int:
    """Its number. The parameters that name it are taken out of the entry."""
    index = 0
    for parameter in vary:
        name, labels = parameter["name"], parameter.get("labels", parameter["values"])
        if name not in entry:
            raise ValueError(f"say for which {name} it is")
        given = entry.pop(name)
        matching = [i for i, label in enumerate(labels) if str(label) == str(given)]
        matching += [i for i, label in enumerate(labels) if _equal(label, given)]
        if not matching:
            raise ValueError(f"no case has {name} = {given}: write it as it stands in cases.csv")
        index = index * len(labels) + matching[0]
    return index + 1


def _equal(label: object, given: object) -> bool:
    return isinstance(label, int | float) and isinstance(given, int | Decimal) and label == float(given)


def _values(entry: dict, case: int, measures: list[str]) -> Iterator[Published]:
    """A list has a value for each machine."""
    source = as_text_cell(str(entry.get("source", "")))
    for key, given in entry.items():
        if key == "source":
            continue
        measure = re.sub(r"_\d+$", "", str(key))
        if measure not in measures:
            raise ValueError(f"{key!r} is not one of the study's measures, which are {', '.join(measures)}")
        numbered, listed = key != measure, isinstance(given, list)
        if measure in ONE_VALUE and (numbered or listed):
            raise ValueError(f"{key}: {measure} is one number for the whole line")
        if measure not in ONE_VALUE and numbered == listed:
            raise ValueError(f"{key}: give a list as {measure}, or one machine's value as {measure}_1")
        values = {f"{key}_{i}": each for i, each in enumerate(given, 1)} if listed else {key: given}
        for column, value in values.items():
            if value is not None:
                yield Published(case, column, str(value), *_number(str(value), column), source)


def _number(text: str, column: str) -> tuple[float, float]:
    """Its value and uncertainty. A fraction is exact, and so is a single digit, as the 0 of a share is."""
    number, *margin = re.split(r"±|\+/?-", text, maxsplit=1)
    try:
        value = Fraction(number.replace(" ", ""))
        is_exact = "/" in number or len(number.strip()) == 1
        rounding = 0 if is_exact else 10.0 ** int(Decimal(number).as_tuple().exponent) / 2
        return float(value), rounding + sum(abs(float(Fraction(each.strip()))) for each in margin)
    except (ValueError, ArithmeticError):
        raise ValueError(
            f"{column}: write a number such as 0.764, 0.764 ± 0.002 or 22/39, not {text!r}"
        ) from None


def beside_ours(table: pd.DataFrame, column: str, published: list[Published]) -> pd.DataFrame:
    """The columns that follow one of ours. Empty if nothing is published for it."""
    own = pd.DataFrame([each for each in published if each.column == column], columns=Published._fields)
    if own.empty:
        return table[[]]
    value, uncertainty = (table.case.map(own.set_index("case")[name]) for name in ("value", "uncertainty"))
    ours, half_width = table.reindex(columns=[column, f"half_width_{column}"]).astype(float).T.to_numpy()
    allowed = uncertainty + pd.Series(half_width, table.index).fillna(0) + SOLVER_ERROR * value.abs()
    difference = (ours - value).abs()
    agrees = (difference <= allowed).map({True: "yes", False: "no"}).where(difference.notna())
    return pd.DataFrame({f"published_{column}": value, f"agrees_{column}": agrees})


def comparison(cases: pd.DataFrame, published: list[Published], parameters: list[str]) -> pd.DataFrame:
    """For the page: a row for each published value and method, all in words."""
    rows = []
    for each in published:
        for case in cases[cases.case == each.case].to_dict("records"):
            ours, half_width = case[each.column], case.get(f"half_width_{each.column}")
            found = f"{ours:.8g}" if pd.isna(half_width) else f"{ours:.5g} ± {half_width:.2g}"
            rows.append(
                {
                    "Case": ", ".join(str(case[name]) for name in parameters or ["case"]),
                    "Measure": each.column,
                    "Published": each.text,
                    "Ours": "none" if pd.isna(ours) else found,
                    "By": case["method" if pd.isna(case["solved_by"]) else "solved_by"],
                    "Agrees": "no result" if pd.isna(ours) else case[f"agrees_{each.column}"],
                    "Source": each.source,
                }
            )
    return pd.DataFrame(rows)
