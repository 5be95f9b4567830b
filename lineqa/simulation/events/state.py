"""All that one run of the event engine knows, as arrays of records.

Times are whole *ticks*, so events that should coincide do. Indices are unsigned, which spares numba a test.
"""

from typing import Any, NamedTuple

import numpy as np

Record = Any  # one entry of an array below
ENDLESS = 2**61  # more than any count or time

# A machine's phases. Its station keeps a list of those that are not stopped for each of the first three.
LOADING, READY, UNLOADING, WORKING, ALARM = range(5)
WORK, CLOCK, CYCLES = range(3)  # what a timer counts
FIXED, EXPONENTIAL = -1, -2  # distributions; any other is a row of the tables

# The totals are one vector: the line's, and then a block for each row, cause of a row, and station.
TIME, GOOD, STEPS, WORK_IN_PROCESS, IN_LINE, LEAD_TIME, QUEUED, ARRIVAL_LUCK, ENTERED, CREW, DRAWN = range(11)
PHASES, WAITING, FINISHED, CYCLE_LUCK, SCRAPPED, SCRAP_LUCK, ROW_TOTALS = 0, *range(4, 10)
DOWN, STOPS, CAUSE_TOTALS = range(3)
CONTENT, PUT, TAKEN, STATION_TOTALS = range(4)


def _record(index: str = "", whole: str = "", real: str = "", key: str = "", flag: str = "") -> np.dtype:
    kinds = [(whole, np.int64), (real, np.float64), (key, np.uint64), (index, np.uint32), (flag, np.bool_)]
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `head` and `tail` are the ends of a chain of parts, in which part 0 means none.
PART = _record(index="next product", whole="ready entered arrived")

MACHINE = _record(
    index="station phase head tail"
    " first_cause end_cause cause"  # its range of the causes, and the one under repair
    " wanted cycle_times factors"  # where its entries begin in those arrays
    " totals account",  # its row's block, and the total that the time `since` will be added to
    whole="table since ticket"  # tickets order the lists
    " missing"  # parts that it has still to load
    " left"  # of the cycle's work
    " worked finished spoilt stopped_at stopped_for"
    " due_work due_cycles due_clock"  # the first of its timers to run out, of each kind
    " wakes",  # a repair's end, or an alarm's time
    real="speed",
    key="cycle_key scrap_key",
    flag="stopped has_crew by_product",
)

CAUSE = _record(
    index="counts totals",
    whole="life_table repair_table due drawn",
    real="life repair kept",  # only a share of the stops that are drawn is kept
    key="key",
    flag="needs_crew scraps_part twin",  # a twin is a second timer of the cause before it
)

STATION = _record(
    index="next first_feeder end_feeder head tail lists totals alarm machine mix"
    " input",  # which of the next station's feeders it is
    whole="batch per_assembly places content travel made"
    " load"  # all the parts that a cycle takes
    " need"  # those that a cycle of the next station takes from this one
    " room"  # the places that no machine has claimed
    " weight",  # the first row's parts in one of its own
    real="scrap",
    key="key",
    flag="last never_empty touched",
)

LINE = _record(
    index="spare_part used_parts crew_list",
    whole="now never slot_bits ticket steps good mark touched live_parts reserve in_process"
    " pallets all_pallets crew all_crew"  # free ones, and all
    " next_arrival arrivals arrival_table next_sample samples stride",
    real="interarrival",
    key="arrival_key sample_key",
    flag="after_service enters_on_loading has_factors",
)


class State(NamedTuple):
    """Attributes:
    machines: in row order, after an ALARM for each station that may have to wait for a journey or arrival.
    calendar: a tournament of the machines' next events.
    before, after: the links of circular lists of machines. Each list's own entry follows the machines'.
    feeders: by station, those that feed it.
    wanted: by machine and feeder, the parts still to be loaded.
    touched: a stack of the stations in which something may be able to move.
    cycle_times, factors: by row, for each product; and for each pair of free places before and after.
    mixes: the products' cumulative shares; then, for each growing buffer, their counts as they came in.
    samples: receives some parts' times in the line, and their lead times.
    """

    line: np.ndarray
    stations: np.ndarray
    machines: np.ndarray
    causes: np.ndarray
    parts: np.ndarray
    calendar: np.ndarray
    before: np.ndarray
    after: np.ndarray
    wanted: np.ndarray
    touched: np.ndarray
    totals: np.ndarray
    mixes: np.ndarray
    samples: np.ndarray
    feeders: np.ndarray
    cycle_times: np.ndarray
    factors: np.ndarray
    tables: np.ndarray
