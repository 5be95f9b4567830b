"""Headings with two meanings. The rest of the table settles which is meant, or else they carry a doubt."""

import re
from dataclasses import replace

from lineqa.files import units
from lineqa.files.cells import filled, plain, quoted
from lineqa.files.lines.columns.advice import MEANINGS, TOPICS
from lineqa.files.lines.columns.headings import (
    SPEEDS,
    TIMES,
    gives_speed,
    hint,
    kind_of,
    meaning,
    stem,
    unclear,
)
from lineqa.files.lines.columns.qualifiers import qualified
from lineqa.files.lines.columns.sorting import may_be_about
from lineqa.files.lines.columns.table import Column, Table
from lineqa.files.numbers import is_rate
from lineqa.files.vocabulary import key_of, words


def with_speeds(table: Table) -> Table:
    """'Jars per minute', and a 'speed' of '150 jars/min', are the machines' own only if nothing else is."""
    if any(kind_of(column.title) in SPEEDS for column in qualified(table).columns):
        return table
    keys = {column: key for column in table.columns if (key := _as_speed(column))}
    unknown = (each for each in table.columns if not kind_of(each.title) and may_be_about("demand", each))
    if sum(units.names_a_unit(each.title) for each in unknown) > 1 or any(kind_of(c.title) for c in keys):
        keys = {column: key for column, key in keys.items() if not _is_bare(key)}
    taken = (quoted(column.heading.text) for column, key in keys.items() if kind_of(key))
    said = [f"{heading} was taken for the machines' speed, in parts." for heading in taken]
    columns = [replace(column, key=keys.get(column, column.key)) for column in table.columns]
    return replace(table, columns=columns, assumptions=table.assumptions + said)


def _is_bare(key: str) -> bool:
    """'Lids per hour' might be anything, so it does not count if another column may give the speed."""
    return bool(units.rate_unit(key.replace("_", " ")))


def _as_speed(column: Column) -> str:
    title, cells = column.title, filled(column.cells)
    if cells and all(map(is_rate, cells)) and key_of("rates", title) == "processing_rate":
        return "processing_rate"
    counts_parts = units.noun(title) and not hint(stem(title))  # not 'Stops per hour'
    return units.in_parts(title) if counts_parts and gives_speed(units.in_parts(title)) else ""


def with_doubts(table: Table) -> Table:
    """A deviation or a minimum that stands beside its mean is left out."""
    doubts = {column: word for column in table.columns if (word := _unsettled(column, table))}
    for column, word in doubts.items():
        mean = _mean(column, [each for each in table.columns if each not in doubts])
        if mean and word in ("std", "min"):
            table = table.without([column])
            table.warnings.append(
                f"{quoted(column.heading.text)} ({column.heading.place}) is not used. Beside "
                f"{quoted(mean.heading.text)} it may be a standard time, a minimum or a deviation. For a "
                f"spread, {TOPICS['deviation'].advice}."
            )
            old, new = mean, replace(mean, key=found.key) if (found := unclear(mean.title)) else mean
        else:
            old, new = column, replace(column, heading=replace(column.heading, doubt=MEANINGS[word]))
        table = replace(table, columns=[new if each is old else each for each in table.columns])
    return table


def _unsettled(column: Column, table: Table) -> str | None:
    """The key of its ambiguous word, if the other columns leave that in doubt."""
    title, texts = plain(column.title), [cell.text for cell in filled(column.cells)]
    kind, unit = meaning(column.title) or ("", "")
    in_unit = key_of("ambiguous", unit.strip(".")) if kind in (*TIMES, "takt") else None
    word = in_unit if in_unit == "std" else key_of("ambiguous", stem(title)) or in_unit
    titles = (plain(each.title) for each in table.columns)
    match word if texts and kind else None:
        case "std" if re.search(r"[(\[] *std|in std", title):  # written as a unit, in a German file
            german = words("headings", spaces=False, language="german")
            is_settled = any(re.sub(r"[\W_]|in std\.?$", "", stem(each)) in german for each in titles)
        case "std":
            is_settled = False
        case "min":
            is_settled = not title.endswith("min") or f"{title[:-3]}max" not in titles
        case "st":
            is_settled = kind != "mtbf"
        case "takt":
            is_settled = len(texts) < 3 or len(set(texts)) > 1
        case "utilisation":  # it is checked against those two
            is_settled = {"mtbf", "mttr"} <= set(map(kind_of, titles))
        case _:
            is_settled = True
    return None if is_settled else word


def _mean(column: Column, others: list[Column]) -> Column | None:
    """The one that gives the same time in each of its rows, under that time's key or as its mean."""
    for other in (each for each in others if each.within == column.within):
        found = unclear(other.title)
        kind = found.kind if found and key_of("keys", found.within) == "value" else kind_of(other.title)
        pairs = zip(column.cells, other.cells, strict=True)
        if kind == kind_of(column.title) and all(own.blank or not cell.blank for own, cell in pairs):
            return other
    return None
