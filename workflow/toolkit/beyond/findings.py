"""The experiments beyond the paper, boiled down to the tables and figures that their sentences quote."""

import pandas as pd

from workflow.toolkit.page.style import look
from workflow.toolkit.paper.verdicts import ACCURATE_PERCENT


def method_name(method: str) -> str:
    return look(method)["label"]


def errors_by_method(accuracy: pd.DataFrame, timings: pd.DataFrame) -> pd.DataFrame:
    table = accuracy.assign(size=accuracy.error_percent.abs(), seconds=timings.seconds)
    summary = table.groupby("method", sort=False).agg(
        mean=("size", "mean"),
        worst=("size", "max"),
        accurate=("size", lambda sizes: (sizes <= ACCURATE_PERCENT).sum()),
        shares=("share_error", "mean"),
        contents=("content_error_percent", "mean"),
        seconds=("seconds", "median"),
    )
    return summary.assign(name=summary.index.map(method_name))


def decomposing_against_simulating(timings: pd.DataFrame) -> pd.DataFrame:
    """By regime: mean errors, median times, and which is the better choice."""
    table = timings.assign(error=timings.error_percent.abs())
    sides = [
        table[table.method == method]
        .groupby(["repairs", "buffers"], sort=False)
        .agg(error=("error", "mean"), seconds=("seconds", "median"))
        .add_prefix(f"{method}_")
        for method in ("decomposition", "simulation")
    ]
    both = pd.concat(sides, axis="columns").reset_index()
    # A simulation says how good it is, and a decomposition does not. That is worth a factor of 2 in time.
    both["simulate"] = both.simulation_seconds <= 2 * both.decomposition_seconds
    both["choice"] = both.simulate.map({True: "simulate", False: "decompose"})
    both["regime"] = "repairs of " + both.repairs + " cycles and buffers of " + both.buffers
    return both


def position_effects(bottleneck: pd.DataFrame) -> pd.DataFrame:
    """By method: the worst errors, and how the size of the last subsystem's error ranks with two guides."""
    rows = {}
    for method, table in bottleneck.groupby("method", sort=False):
        sizes = table.filter(like="error_percent").abs().rename(columns=lambda name: name.split("_")[0])
        rows[method] = {
            "name": method_name(method),
            **sizes.max(),
            "with_distance": sizes["last"].corr(-table.position, method="spearman"),
            "with_blocking": sizes["last"].corr(table.blocking_probability, method="spearman"),
            "first_with_blocking": sizes["first"].corr(table.blocking_probability, method="spearman"),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
