"""The paper's claims of speed. Each is judged on counts of multiplications, which no computer changes."""

from collections.abc import Iterator
from types import SimpleNamespace

from workflow.toolkit.paper.verdicts import MUCH_LESS, Claim, listing, span

FOUR = ("four_machines",)


def claims(data: SimpleNamespace) -> Iterator[Claim]:
    table = data.table2.dropna()

    def shares(measure: str, other: str) -> list[float]:
        return (table[f"{measure}_3_stage_T"] / table[f"{measure}_{other}"]).tolist()

    sizes = f"for M = {listing(table.M)}"
    # All methods solve the same subsystems equally often, so these are also the shares of one solution.
    for letter in "GB":
        counts = shares("multiplications", f"3_stage_{letter}")
        yield Claim(
            4,
            f"T finds the distribution much sooner than {letter}",
            "much sooner than the earlier methods",
            f"it needs {listing(counts, '.2f')} of the multiplications, {sizes}",
            f"at most {MUCH_LESS} of them, on table 2's subsystems at each M",
            [count <= MUCH_LESS for count in counts],
            FOUR,
        )
    for other, name, style in (
        ("3_stage_G", "3-stage is faster with T than with G", ".2f"),
        ("3_stage_B", "3-stage is faster with T than with B", ".2f"),
        ("exact_G", "3-stage with T is faster than solving four machines exactly with G", ".3f"),
    ):
        counts = shares("multiplications", other)
        yield Claim(
            6,
            f"Table 2: {name}",
            f"{listing(shares('paper_seconds', other), style)} of the time",
            f"{listing(counts, style)} of the multiplications, {sizes}",
            "fewer multiplications, at each M",
            [count < 1 for count in counts],
            FOUR,
        )
    yield Claim(
        6,
        "Table 2: the times themselves",
        f"up to {max(data.published['table2']['seconds_exact_G']):g} s, on a computer that is not named",
        "ours are in table 2",
    )

    # The paper calls that chain the most that it could solve exactly.
    bearable, eight = data.table2.multiplications_exact_G.max(), data.eight_machine_operations
    refining = (
        f"; a step of refinement in every subsystem adds {span(eight.multiplications_refining_T, ',d')}"
    )
    for name, counts, remark in (
        ("2-stage", eight.multiplications_2_stage, ""),
        ("3-stage with T", eight.multiplications_3_stage_T, refining),
    ):
        yield Claim(
            7,
            f"{name} is quick enough for large lines",
            "it is practical for large systems",
            f"{span(counts, ',d')} multiplications on eight machines{remark}",
            f"fewer than the {bearable:,.0f} that G needs for table 2's largest chain, in each case",
            counts < bearable,
            (*FOUR, "eight_machines"),
        )
