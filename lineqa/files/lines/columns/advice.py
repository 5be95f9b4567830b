"""What to write instead, for each kind of column."""

from typing import NamedTuple


class Topic(NamedTuple):
    seems: str  # what a column on it seems to give
    advice: str


_SIDE_BY_SIDE = "write how many like machines stand side by side in a column named count"
_AS_CV = "in a column named cycle_cv"
_AS_A_STOP = "a cause of stops that is counted in cycles, with the lot size as MTBF and an mtbf_cv of 0"
_NO_SPLITS = "splits to different routes are left out: evaluate each route as a line of its own"

# By the keys of the hints in synonyms.toml, and of the headings for what the model lacks.
TOPICS = {
    "routing": Topic(
        "the route of the parts",
        f"a row delivers to the next, or to the later one that a column named feeds gives; {_NO_SPLITS}",
    ),
    "split": Topic("a split", _NO_SPLITS),
    "shared": Topic(
        "an operator or machine that stations share",
        "those are left out: write the steps that one does in turn as one row, or add the mean wait to the "
        "cycle time. For people who only repair, write repair_crew",
    ),
    "setup_matrix": Topic(
        "set-ups that depend on the order of products",
        f"those are left out: write the mean set-up as {_AS_A_STOP}",
    ),
    "crew": Topic("a repair crew", "write how many repairs can go on at once in the line as repair_crew"),
    "operators": Topic(
        "the people who work there",
        "no machine waits for one. If several work side by side, write their number as count. Operators "
        "shared between stations are left out: add the mean wait to the cycle time",
    ),
    "pallets": Topic("a limit on the parts in the line", "write the most that the line may hold as pallets"),
    "arrivals": Topic("the arrivals of parts", "write the mean time between two as interarrival_time"),
    "demand": Topic(
        "the pace of demand",
        "the line is taken never to lack orders. If it is a machine's own time for a part, call it "
        "cycle time",
    ),
    "paced": Topic(
        "a paced line",
        "machines are taken to stop independently, which gives too much: write a paced section as one row, "
        "with a cause of stops for each of its stations",
    ),
    "active": Topic("which machines are in use", "every row counts: delete those that are not in use"),
    "distribution": Topic(
        "a distribution of times",
        "times have gamma distributions: write standard deviation over mean as cycle_cv, mtbf_cv or mttr_cv",
    ),
    "deviation": Topic(
        "the spread of a time", "write the standard deviation over the mean as cycle_cv, mtbf_cv or mttr_cv"
    ),
    "variance": Topic("a variance", f"for cycle times, write its square root over the mean, {_AS_CV}"),
    "scv": Topic("a squared coefficient of variation", f"for cycle times, write its square root, {_AS_CV}"),
    "batch": Topic("batches", "write the parts that a machine works on together as parts_per_cycle"),
    "assembly": Topic(
        "the parts that go into one", "write that as per_assembly, in the row that delivers them"
    ),
    "lot": Topic(
        "the size of a lot",
        f"if its parts are worked on together, write parts_per_cycle; for a set-up, write {_AS_A_STOP}",
    ),
    "rework": Topic(
        "rework",
        "rework loops are left out: add a machine's mean rework per part to its cycle time, or count it as "
        "scrap",
    ),
    "scrap": Topic("scrap", "write the share of parts that a station throws away as scrap, such as 2%"),
    "setup": Topic(
        "set-ups",
        f"write a set-up as {_AS_A_STOP}. Set-ups that depend on the order of products are left out",
    ),
    "travel": Topic(
        "transport between machines",
        "write a conveyor's time as travel_time and its places as buffer_after, and add any time that holds "
        "up a machine to its cycle time",
    ),
    "hours": Topic(
        "working hours", "the answer is for the time in which the line runs: multiply it by those hours"
    ),
    "run": Topic("a simulation's settings", "give those as options, such as --seed and --horizon"),
    "aside": Topic(
        "something other than the flow of parts", "if so, end its heading in 'note', or remove it"
    ),
    "stops": Topic(
        "failures or other stops",
        "give each cause an MTBF and an MTTR: in a row of its own with a column named cause, in columns such "
        "as 'Glue stop MTBF', or in YAML under stops",
    ),
    "buffer": Topic("a buffer", "write the waiting places after each machine in one column, buffer_after"),
    "parallel": Topic("a number of parallel machines", _SIDE_BY_SIDE),
}

AMBIGUOUS = {
    "mu": "processing_rate or repair_rate",
    "lambda": "failure_rate, if that is what it is",
    "beta": "repair_rate, if that is what it is",
    "capacity": "buffer_after if it counts waiting places, or parts per hour if it is a speed. Most often it "
    "counts machines side by side: then write count, or parts_per_cycle if one works on so many at once",
    "rate": "parts per hour, processing_rate, failure_rate or repair_rate",
    "time": "cycle time, MTBF or MTTR",
    "uptime": "MTBF or availability",
    "downtime": "MTTR, if it is the time of one repair",
}

# By the keys of the ambiguous words in synonyms.toml: the meanings, the one that was taken, and the way out.
MEANINGS = {
    "std": "'std' may mean standard, standard deviation or hours (Stunden), and was taken for hours: write "
    "the unit in its place, as in (s) or (h), or remove the column if it is a deviation",
    "min": "'min' may mean minimum or minutes, and was taken for minutes: write the mean time, with its unit "
    "in brackets",
    "st": "'St' may mean parts (Stück) or hours (Stunden), and was taken for parts: write (parts) or (h)",
    "takt": "one takt for all may be the pace of demand, but was taken for each machine's own time: write "
    "the machines' own as cycle time",
    "utilisation": "the heading may mean utilisation, which waiting lowers, but was taken for availability: "
    "if it is that, call it availability or 可動率",
    "quantity": "the numbers may count parts. They were taken for machines side by side, which the speeds do "
    "not bear out: call the column count, or else parts_per_cycle or per_assembly",
    "lot": "the numbers may be sizes of lots. They were taken for the parts in one cycle, which the speeds "
    "do not bear out: call the column parts_per_cycle, or else remove it",
}

MISPLACED = Topic(
    "stands where it belongs to no machine",
    "write it in each machine's row or entry. In YAML and JSON it may also stand beside their list, for all",
)

_PLACES = "a whole number of places, 0 if there is no buffer, or 'unlimited'"
_CV = "the standard deviation over the mean, such as 0.3, or 0 for a fixed time"
_LIMIT = "a whole number of places, or leave it empty for no limit"
# What belongs in a cell, by the kinds of column that are quantities of the model.
WANTED = {
    "cycle_time": "the mean time for one part, over 0",
    "processing_rate": "the mean number of parts in a unit of time, over 0",
    "mtbf": "the mean working time between failures, or 'never'",
    "failure_rate": "the failures in a unit of working time, or 0 if there are none",
    "mttr": "the mean time of one repair",
    "repair_rate": "the repairs in a unit of time, over 0",
    "availability": "a share over 0%, up to 100%",
    "buffer_after": _PLACES,
    "buffer_before": _PLACES,
    "buffer": _PLACES,
    "buffer_min": _LIMIT,
    "buffer_max": _LIMIT,
    "cycle_cv": _CV,
    "blocking": "before-service or after-service",
    "count": "the number of like machines side by side, 1 or more. Unlike ones share a parallel_group",
    "parallel_group": "the same name in the rows that stand side by side",
    "scrap": "a share under 100%, such as 2% or 0.02",
    "yield": "a share over 0%, such as 98% or 0.98",
    "batch": "the number of parts that are worked on together, 1 or more",
    "travel_time": "the time that a part takes on the conveyor",
    "feeds": "the name of a later row or group",
    "per_assembly": "the number of these parts in one of the next station's, 1 or more",
    "cause": "a name for the stop",
    "mtbf_cv": _CV,
    "mttr_cv": _CV,
    "counted_in": "work, clock or cycles",
    "needs_crew": "yes or no",
    "scraps_part": "yes or no",
    "mix": "each product's share, as in 'A: 70%; B: 30%'",
    "pallets": "the most parts in the line, 1 or more",
    "repair_crew": "the most repairs at once, 1 or more",
    "interarrival_time": "the mean time between two arrivals, over 0",
    "arrival_rate": "the mean number of arrivals in a unit of time, over 0",
    "interarrival_cv": _CV,
}
