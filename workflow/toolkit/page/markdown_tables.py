"""Result tables, arranged for reading."""

import math
import re

import pandas as pd
import yaml

from lineqa.model.line import RATES


def markdown(table: pd.DataFrame) -> str:
    return table.to_markdown(index=False, disable_numparse=True)


def claims(table: pd.DataFrame) -> str:
    counts = (" (" + table.passed.astype(str) + " of " + table.checks.astype(str) + ")").where(
        table.checks > 0, ""
    )
    words = table[["claim", "paper", "ours", "test"]].fillna("none").map(escaped)
    words.columns = ["Statement", "The paper says", "We find", "Our test"]
    words.insert(1, "Verdict", "**" + table.verdict + "**" + counts)
    return markdown(words)


def readings(table: pd.DataFrame) -> str:
    """A question with several rejected readings is stated once."""
    words = table.map(escaped)
    words.loc[table.question.duplicated(), ["question", "paper", "ours", "ours_gives"]] = ""
    words.columns = [
        "Question",
        "The paper reports",
        "Our reading",
        "It gives",
        "Rejected reading",
        "It gives",
    ]
    return markdown(words)


def _beside_paper(table: pd.DataFrame, column: str, style: str) -> list[str]:
    """Ours, then the paper's in brackets."""
    theirs = table.get(f"paper_{column}", [None] * len(table))
    return [
        f"{ours:{style}}" + ("" if pd.isna(paper) else f" ({paper:g})")
        for ours, paper in zip(table[column], theirs, strict=True)
    ]


def table1(table: pd.DataFrame) -> str:
    columns = {
        "Ordering": table.ordering,
        "Size of π₀": _beside_paper(table, "kept", "d"),
        "Largest block": _beside_paper(table, "largest_block", "d"),
        "Largest difference from G's probabilities": table.largest_error.map("under {:g}".format),
    }
    return markdown(pd.DataFrame(columns))


def multiplications(table2: pd.DataFrame) -> str:
    headings = {
        "exact_G": "Exact, G",
        "2_stage": "2-stage",
        **{f"3_stage_{x}": f"3-stage, {x}" for x in "GBT"},
    }
    columns = {heading: (f"multiplications_{name}", ",d") for name, heading in headings.items()}
    return formatted(table2, {"M": ("M", "d"), **columns})


def operations(counts: pd.DataFrame, times: pd.DataFrame) -> str:
    """G, B and T by M: their multiplications, those of refinement, and times where they were timed."""
    wide = counts.merge(times, "left").pivot(index="M", columns="method")
    letters = {"exact-gauss": "G", "exact-block": "B", "exact-compressed": "T"}
    count, time = (wide[name].rename(columns=letters) for name in ("multiplications", "seconds"))
    of_t = wide.xs("exact-compressed", level="method", axis="columns")
    steps = of_t[["refinements", "figure13_refinements"]].dropna().map("{:.0f}".format)
    steps = steps.where(of_t[["accepted", "figure13_accepted"]].dropna().to_numpy(bool), "fails")
    columns = {
        **{letter: count[letter].map("{:,d}".format) for letter in "GBT"},
        "T / G": (count["T"] / count["G"]).map("{:.2f}".format),
        "A step of refinement": of_t.per_refinement.map("{:,.0f}".format),
        "Steps, with figure 9's rates": steps.refinements,
        "with figure 13's": steps.figure13_refinements,
        "T / G, on our clock": (time["T"] / time["G"]).dropna().map("{:.2f}".format),
    }
    return markdown(pd.DataFrame(columns).fillna("").reset_index())


def figure13(table: pd.DataFrame) -> str:
    def interval(prefix: str) -> pd.Series:
        low, high = (table[f"{prefix}ci95_{end}"].map("{:.3f}".format) for end in ("low", "high"))
        return (low + "–" + high).where(table[f"{prefix}ci95_low"].notna(), "")

    widths = (table.paper_ci95_high - table.paper_ci95_low) / (table.ci95_high - table.ci95_low)
    columns = {
        "Case": table.case,
        "Paper's simulation": interval("paper_"),
        "Our simulation": interval(""),
        "Ratio of widths": widths.map("{:.1f}".format, na_action="ignore").fillna(""),
        "2-stage": table.two_stage.map("{:.4f}".format),
        "3-stage": table.three_stage.map("{:.4f}".format),
        "2-stage, first subsystem": table.two_stage_first_subsystem.map("{:.4f}".format),
        "3-stage, first subsystem": table.three_stage_first_subsystem.map("{:.4f}".format),
    }
    return markdown(pd.DataFrame(columns))


def superseded(claims: pd.DataFrame, better: pd.DataFrame) -> pd.DataFrame:
    """A claim that was tested again, on better evidence, keeps only its second verdict."""
    both = pd.concat([claims, better], ignore_index=True)
    return (
        both.drop_duplicates("claim", keep="last").set_index("claim").loc[both.claim.unique()].reset_index()
    )


def formatted(table: pd.DataFrame, columns: dict[str, tuple[str, str]]) -> str:
    """`columns` gives each heading its column and its format. A missing value stays blank."""
    cells = {
        heading: ["" if pd.isna(value) else format(value, style) for value in table[name]]
        for heading, (name, style) in columns.items()
    }
    return markdown(pd.DataFrame(cells))


def escaped(text: str) -> str:
    """A user's words, kept from being read as markup."""
    return re.sub(r"[\\`*_\[\]<>|#$~&]", r"\\\g<0>", text)


def texts(headings: list[str], rows: list[list[str]]) -> str:
    return markdown(pd.DataFrame([list(map(escaped, row)) for row in rows], columns=headings))


def base_line(line: dict, names: list[str]) -> str:
    per_machine = [field for field in (*RATES, "cycle_cv", "buffers") if field in line]
    columns = {
        f"`{field}`": pd.Series([f"{value:.6g}" for value in line[field]], dtype=object)
        for field in per_machine
    }
    return markdown(pd.DataFrame({"Machine": pd.Series(map(escaped, names)), **columns}).fillna(""))


def values(labels: list) -> str:
    shown = labels if len(labels) <= 10 else [*labels[:3], "…", labels[-1]]
    return "; ".join(map(str, shown))


def as_yaml(value: object) -> str:
    """On one line, as a study would state it."""
    text = yaml.safe_dump(
        [value], default_flow_style=True, sort_keys=False, width=math.inf, allow_unicode=True
    )
    return text.strip()[1:-1]
