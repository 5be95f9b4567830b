"""What to write instead, for each kind of column."""

from typing import NamedTuple


class Topic(NamedTuple):
    seems: str  # what a column on it seems to give
    advice: str


_SIDE_BY_SIDE = (
    "write one row for the machines side by side, with the cycle time divided by their number, which is an "
    "approximation"
)
_AS_CV = "in a column named cycle_cv"
_GOOD_PARTS = (
    "every part is taken to be good, so multiply the throughput by the share of good parts, "
    "which is an approximation"
)

# By the keys of the hints in synonyms.toml, and of the headings for what the model lacks.
TOPICS = {
    "routing": Topic(
        "the route of the parts",
        "every part passes every row, in order: write one row for each step of a single route",
    ),
    "crew": Topic(
        "a repair crew", "every repair is taken to start at once: add the mean wait for the crew to MTTR"
    ),
    "operators": Topic(
        "the people who work there",
        "no machine waits for one. If several work side by side, divide the cycle time by their number; if "
        "one tends several machines, add the mean wait to it",
    ),
    "pallets": Topic(
        "a limit on the parts in the line",
        "only the buffers limit them here, so with few pallets the answer is too high: write buffers that "
        "hold no more than the pallets allow",
    ),
    "arrivals": Topic(
        "the arrivals of parts",
        "the line is taken never to lack material: write the supply as a first row, with the time between "
        "arrivals as its cycle time",
    ),
    "demand": Topic(
        "the pace of demand",
        "the line is taken never to lack orders. If it is a machine's own time for a part, call it "
        "cycle time",
    ),
    "paced": Topic(
        "a paced line",
        "machines are taken to stop independently, which gives too much: write a paced section as one row",
    ),
    "active": Topic("which machines are in use", "every row counts: delete those that are not in use"),
    "distribution": Topic(
        "a distribution of times",
        f"times are taken as exponential: for cycle times, write standard deviation over mean {_AS_CV}",
    ),
    "deviation": Topic(
        "the spread of a time", f"for cycle times, write the standard deviation over the mean, {_AS_CV}"
    ),
    "variance": Topic("a variance", f"for cycle times, write its square root over the mean, {_AS_CV}"),
    "scv": Topic("a squared coefficient of variation", f"for cycle times, write its square root, {_AS_CV}"),
    "batch": Topic("batches", "parts move one by one here: write the cycle time of one part"),
    "rework": Topic(
        "rework", "a part passes each machine once: add a machine's mean rework per part to its cycle time"
    ),
    "scrap": Topic("scrap", _GOOD_PARTS),
    "yield": Topic("the share of parts that are not scrap", _GOOD_PARTS),
    "setup": Topic(
        "set-ups", "divide a set-up's time by the parts between two, and add that to the cycle time"
    ),
    "travel": Topic(
        "transport between machines",
        "parts are taken to move in no time: count only the places in which parts can wait as the buffer, "
        "and add any time that holds up a machine to its cycle time",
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
        "only MTBF and MTTR count: write the mean working time between stops of all kinds as MTBF, and "
        "their mean length as MTTR",
    ),
    "buffer": Topic("a buffer", "write the waiting places after each machine in one column, buffer_after"),
    "parallel": Topic("a number of parallel machines", _SIDE_BY_SIDE),
}

AMBIGUOUS = {
    "mu": "processing_rate or repair_rate",
    "lambda": "failure_rate, if that is what it is",
    "beta": "repair_rate, if that is what it is",
    "capacity": "buffer_after if it counts waiting places, or parts per hour if it is a speed. Most often it "
    f"counts parallel machines: then remove it, and where it is over 1, {_SIDE_BY_SIDE}",
    "rate": "parts per hour, processing_rate, failure_rate or repair_rate",
    "time": "cycle time, MTBF or MTTR",
    "uptime": "MTBF or availability",
    "downtime": "MTTR, if it is the time of one repair",
}

_PLACES = "a whole number of places, or 0 if there is no buffer"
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
    "cycle_cv": "the standard deviation over the mean, such as 0.3, or 0 for a fixed cycle",
}

UNLIMITED_BUFFER = (
    "an unlimited buffer is not supported: write the most places that there is room for, or a large number "
    "such as 100, and double it until the throughput stays the same"
)
