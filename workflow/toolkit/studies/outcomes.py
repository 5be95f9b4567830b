"""What became of a study's cases, for its page."""

import pandas as pd


def by_method(cases: pd.DataFrame) -> pd.DataFrame:
    counts = cases.groupby("method", sort=False).agg(cases=("case", "size"), refused=("refused", "count"))
    return counts.assign(solved=counts.cases - counts.refused).reset_index()


def refusals(cases: pd.DataFrame) -> pd.DataFrame:
    """Reasons that differ only in their numbers count as one, which is shown by its first case."""
    refused = cases.dropna(subset="refused")
    kinds = refused.refused.astype(str).str.replace(r"(about )?\d[\d,.e+^-]*", "", regex=True)
    groups = refused.groupby([refused.method, kinds], sort=False)
    return groups.agg(
        cases=("case", "size"), first=("case", "first"), reason=("refused", "first")
    ).reset_index()
