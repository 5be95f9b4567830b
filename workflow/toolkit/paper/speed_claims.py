"""The paper's claims of speed. Each is judged on counts of multiplications, and shown beside our times."""

from collections.abc import Iterator
from types import SimpleNamespace

from workflow.toolkit.paper.verdicts import Claim, span

FASTER = 0.8  # at most this share of the other method's multiplications
OVERHEAD = "at these sizes the calls from Python cost more than the arithmetic"


def exact_speed(data: SimpleNamespace) -> Iterator[Claim]:
    counts = data.operations.pivot(index="M", columns="method", values="multiplications")
    seconds = data.exact_methods.pivot(index="M", columns="method", values="seconds")
    share, time_share = (
        table["exact-compressed"] / table[["exact-gauss", "exact-block"]].min(axis="columns")
        for table in (counts, seconds[seconds.index.isin(counts.index)])
    )
    yield Claim(
        4,
        "T finds the distribution sooner than G and B",
        "much sooner",
        f"T needs {span(share, '.2f')} of the multiplications of the better one, "
        f"for M = {span(share.index, 'd')}",
        f"at most {FASTER} of them, at each M",
        share <= FASTER,
        seconds=f"it takes {span(time_share, '.2f')} of the faster one's time: {OVERHEAD}",
    )


def decomposition_speed(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.table2.dropna()
    table = table[table.M > 1]  # at M = 1 the paper's times are at the resolution of its clock
    for other, name, style in (
        ("3_stage_G", "3-stage is faster with T than with G", ".2f"),
        ("3_stage_B", "3-stage is faster with T than with B", ".2f"),
        ("exact_G", "3-stage with T is faster than solving four machines exactly with G", ".3f"),
    ):
        counts, ours, theirs = (
            table[f"{measure}_3_stage_T"] / table[f"{measure}_{other}"]
            for measure in ("multiplications", "seconds", "paper_seconds")
        )
        yield Claim(
            6,
            f"Table 2: {name}",
            f"{span(theirs, style)} of the time, for M > 1",
            f"{span(counts, style)} of the multiplications",
            f"at most {FASTER} of them, at each M > 1",
            counts <= FASTER,
            seconds=f"it takes {span(ours, '.2f')} of the time: {OVERHEAD}",
        )
    yield Claim(
        6,
        "Table 2: the times themselves",
        f"up to {max(data.published['table2']['seconds_exact_G']):g} s, on a computer that is not named",
        f"up to {data.table2.filter(regex='^seconds').to_numpy().max():.2g} s",
        machine_dependent=True,
    )

    two, three = (
        data.eight_machine_operations[f"multiplications_{name}"] for name in ("2_stage", "3_stage_T")
    )
    # The paper calls that chain the most that it could solve exactly.
    bearable = table.multiplications_exact_G.max()
    yield Claim(
        7,
        "Both are quick enough for large lines",
        "practical",
        f"on eight machines, {span(two, ',d')} multiplications (two-stage); "
        f"{span(three, ',d')} (three-stage with T)",
        f"fewer than the {bearable:,.0f} that G needs for table 2's largest chain, for each case and method",
        [count < bearable for count in (*two, *three) if not table.empty],
        seconds=f"they take {span(data.eight_machine_seconds.filter(like='seconds').stack(), '.2g')} s, "
        "with method `exact` for the subsystems",
    )
