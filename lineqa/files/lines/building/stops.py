"""A row's causes of stops: its own, and those that have rows, columns or entries of their own."""

import math
from functools import partial

from lineqa.files import units
from lineqa.files.lines.building.rows import Rows
from lineqa.files.lines.building.values import in_cycles, is_in_cycles, value_of
from lineqa.files.lines.columns.headings import FAILURES, OF_A_STOP
from lineqa.files.lines.columns.sorting import Entry
from lineqa.files.problems import firm, for_each, together
from lineqa.model.parts import OWN_CAUSE, Stop

ROUNDING_OF_AVAILABILITY = 0.0051
KINDS = UP, DOWN, SHARE = ("mtbf", "failure_rate"), ("mttr", "repair_rate"), ("availability",)
OF_ONE_CAUSE = (
    "an availability was taken for that of one cause, and the row's other stops lower it: write an MTBF and "
    "an MTTR instead"
)
OF_NO_CAUSE = "a key of the row's own stop was not used, since it has none: write it for each cause"


def stops_of(row: Rows, cycle: float, batch: int) -> list[Stop]:
    """`cycle` is the row's mean cycle time, which turns cycles into working time."""
    own, *others = for_each(partial(stop_of, cycle, batch), [row, *row.about(*FAILURES, *OF_A_STOP)])
    further = [stop for stop in others if stop]
    if own and further and row.given(*SHARE) and not (row.given(*UP) and row.given(*DOWN)):
        row.columns.doubts.append((row.cell(*SHARE), OF_ONE_CAUSE))
    if further and not own:
        row.columns.doubts += [(entry.cell, OF_NO_CAUSE) for entry in row.given(*OF_A_STOP[1:])]
    return [own, *further] if own else further


def stop_of(cycle: float, batch: int, row: Rows) -> Stop | None:
    read = partial(value_of, row.columns)
    values = for_each(partial(row.agreed, read), OF_A_STOP)
    keys = {key: value for key, value in zip(OF_A_STOP, values, strict=True) if value is not None}
    if counted := [entry for entry in row.given(*UP) if is_in_cycles(row.columns, entry)]:
        if (
            any(not entry.cell.is_default for entry in row.given("counted_in"))
            and keys["counted_in"] != "cycles"
        ):
            raise counted[0].cell.error(f"this counts cycles, but {row.cell('counted_in').place} does not")
        keys["counted_in"] = "cycles"
    times = _times(row, cycle, batch, keys.get("counted_in") == "cycles")
    if times is None:
        if keys.get("scraps_part") and row.agreed(row.columns.time, *DOWN) == 0:
            advice = "write how long it takes, or give the loss as scrap"
            raise firm(row.cell(*DOWN).error(f"this is 0, but the stop destroys parts: {advice}"))
        return None
    named = f"stop {row.within}" if isinstance(row.within, int) else row.within or OWN_CAUSE
    try:
        return Stop(*times, **{"cause": named, **keys})
    except ValueError as error:
        at_fault = ["mtbf_cv"] if "needs an mtbf_cv" in str(error) else [*UP, *SHARE]
        raise firm(row.cell(*at_fault).error(str(error))) from None


def _times(row: Rows, cycle: float, batch: int, by_cycles: bool) -> tuple[float, float] | None:
    """MTBF and MTTR, from any two of those and availability. With none of them, it never stops."""
    columns = row.columns

    def cycles(entry: Entry) -> float:
        return in_cycles(columns, entry) / (batch if units.counts(columns.unit(entry)) == "parts" else 1)

    up, down, share = together(
        lambda: row.agreed(cycles if by_cycles else columns.time, *UP),
        lambda: row.agreed(columns.time, *DOWN),
        lambda: row.agreed(columns.share, *SHARE),
    )
    given = [each for each, value in zip(KINDS, (up, down, share), strict=True) if value is not None]
    if not given and not (isinstance(row.within, int) and row.given(*OF_A_STOP)):
        return None
    if up == 0:
        raise row.cell(*UP).error("this is 0: write 'never' if it never fails")
    if down == math.inf and up != math.inf and share != 1:
        raise row.cell(*DOWN).error("this is 0, so no repair would end: write more")
    scale, times = cycle if by_cycles else 1, None
    if up == math.inf or down == 0 or (share == 1 and len(given) < 3):
        pass
    elif len(given) < 2:
        raise _incomplete(row, given)
    elif up is None or down is None:
        down_per_up = 1 / share - 1
        return (up, up * scale * down_per_up) if up else (down / down_per_up / scale, down)
    else:
        times = up, down
    implied = 1 / (1 + down / (up * scale)) if times else 1
    if share is not None and abs(share - implied) > ROUNDING_OF_AVAILABILITY:
        columns.have_units()
        raise row.cell(*SHARE).error(
            f"MTBF / (MTBF + MTTR) is {implied:.1%}, not {share:.1%}: correct one of the three, or leave it "
            "out. It is that of one cause of stops, and waiting for parts does not lower it"
        )
    return times


def _incomplete(row: Rows, given: list[tuple[str, ...]]) -> ValueError:
    kinds = [kind for each in KINDS if each not in given for kind in each]
    empty = [entry.cell for entry in row.entries(*kinds) if entry.cell.place]
    advice = "write two of MTBF, MTTR and availability, or none for a machine that never fails"
    if misplaced := row.columns.misplaced(*kinds):
        return misplaced
    if not empty and row.columns.suspects("stops"):
        return row.columns.lacking(f"the failures are incomplete: {advice}", "stops", *kinds)
    cell = empty[0] if empty else row.cell(*FAILURES, *OF_A_STOP)
    return cell.error(f"this is {'empty' if empty else 'not enough'}: {advice}")
