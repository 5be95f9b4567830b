"""Result tables, arranged for reading."""

import re

import pandas as pd

from lineqa.model.line import RATES


def markdown(table: pd.DataFrame) -> str:
    return table.to_markdown(index=False, disable_numparse=True)


def claims(table: pd.DataFrame) -> str:
    counts = (" (" + table.passed.astype(str) + " of " + table.checks.astype(str) + ")").where(
        table.checks > 0, ""
    )
    columns = {
        "§": table.section,
        "Claim": table.claim,
        "Paper": table.paper,
        "Ours": table.ours + (". On our clock " + table.seconds_in_words.astype("string")).fillna(""),
        "Our test": table.test.fillna("none"),
        "Verdict": "**" + table.verdict + "**" + counts,
    }
    return markdown(pd.DataFrame(columns))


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
        "Largest difference from G's probabilities": table.largest_error.map("{:.1g}".format),
    }
    return markdown(pd.DataFrame(columns))


def table2(table: pd.DataFrame, part: str) -> str:
    """One of its parts: "sizes", with the iterations, "multiplications" or "seconds"."""
    pattern, style = {
        "sizes": ("^(states|subsystem|iterations)", "g"),
        "multiplications": ("^multiplications", ",d"),
        "seconds": ("^seconds", ".4f"),
    }[part]
    headings = {
        "^states": "States",
        r"^subsystem_states_(\d)": r"\1-stage subsystem",
        r"^iterations_(\d)_alpha_": r"Iterations, \1-stage, α₁ = ",
        r"^[a-z]+_(\d)_stage": r"\1-stage",
        "^[a-z]+_exact": "Exact",
        "_": ", ",
    }
    names = table.filter(regex=pattern).columns
    columns = pd.DataFrame({name: _beside_paper(table, name, style) for name in names})
    columns.columns = pd.Series(names).replace(headings, regex=True)
    return markdown(pd.concat([table.M, columns], axis="columns"))


def operations(counts: pd.DataFrame, times: pd.DataFrame) -> str:
    """G, B and T by M: their multiplications, then their times where they were timed."""
    wide = counts.merge(times, "left").pivot(index="M", columns="method")
    letters = {"exact-gauss": "G", "exact-block": "B", "exact-compressed": "T"}
    count, time = (wide[name].rename(columns=letters) for name in ("multiplications", "seconds"))
    columns = {
        **{letter: count[letter].map("{:,d}".format) for letter in "GBT"},
        "T / G": (count["T"] / count["G"]).map("{:.2f}".format),
        **{f"{letter} (ms)": (1000 * time[letter].dropna()).map("{:.2f}".format) for letter in "GBT"},
        "T / G, in time": (time["T"] / time["G"]).dropna().map("{:.2f}".format),
    }
    return markdown(pd.DataFrame(columns).fillna("").reset_index())


def figure13(table: pd.DataFrame) -> str:
    def interval(prefix: str) -> pd.Series:
        low, high = (table[f"{prefix}ci95_{end}"].map("{:.3f}".format) for end in ("low", "high"))
        return low + "–" + high

    columns = {
        "Case": table.case,
        "Paper's simulation": interval("paper_"),
        "Our simulation": interval(""),
        "2-stage": table.two_stage.map("{:.4f}".format),
        "3-stage": table.three_stage.map("{:.4f}".format),
        "2-stage, first subsystem": table.two_stage_first_subsystem.map("{:.4f}".format),
        "3-stage, first subsystem": table.three_stage_first_subsystem.map("{:.4f}".format),
    }
    return markdown(pd.DataFrame(columns))


def superseded(claims: pd.DataFrame, better: pd.DataFrame) -> pd.DataFrame:
    """A claim that was tested again, on better evidence, keeps only its second verdict."""
    both = pd.concat([claims, better], ignore_index=True).drop_duplicates("claim", keep="last")
    return both.sort_values("section", kind="stable")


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
