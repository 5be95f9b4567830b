"""From the totals of runs to a line's measures, and their intervals."""

import math
from dataclasses import replace

import numpy as np

from lineqa.model.layout import ARRIVALS
from lineqa.model.line import Line
from lineqa.model.result import Measures, floats
from lineqa.simulation.events import state as s
from lineqa.simulation.events.blueprint import Blueprint, weights
from lineqa.simulation.events.levels import most_contents
from lineqa.simulation.events.luck import corrected, most_unseen, unseen
from lineqa.simulation.events.queues import paces
from lineqa.simulation.replications import UNSEEN_EVENTS, Arrays, half_width

RESOLUTION = 1e-6  # of any measure, from rounding to ticks
SHARES = ("working", "down", "starved", "blocked")
# What is left of a start that fades as slowly as a random walk's, over the change between two halves.
TREND = 3


def throughputs(blueprint: Blueprint, totals: np.ndarray) -> np.ndarray:
    return totals[:, s.GOOD] / (totals[:, s.TIME] * blueprint.tick) * paces(blueprint, totals)[0]


def estimates(
    blueprint: Blueprint, batches: np.ndarray, plain: bool = False, long_run: bool = True
) -> tuple[Arrays, Arrays]:
    """Ratios of means, with the half-widths of the jackknife. `plain` ones are not corrected for luck."""
    if not (blueprint.has_chance or plain):  # runs are all alike, but the batches of a long pattern are not
        totals, widening = batches[0], 1.0
    else:
        totals, widening = (batches.sum(axis=1), 1.0) if plain else corrected(blueprint, batches)
    means = _means(blueprint, totals)
    others = _measures(blueprint, totals.sum(axis=0) - totals)
    scales = {name: np.where(mean > 0, mean, 1) for name, mean in means.items()}  # squares could overflow
    widths = {
        name: (len(totals) - 1) * widening * scale * half_width(others[name] / scale)
        for name, scale in scales.items()
    }

    hidden = unseen(blueprint, batches) * long_run
    lost, edges = most_unseen(blueprint, batches) * long_run, _edges(blueprint, batches)
    for name, mean in means.items():
        floor = lost * (1 if name in ("down", "starved", "blocked") else mean)
        floor = hidden if name == "down_by_cause" else floor
        widths[name] = np.hypot(widths[name], floor) + edges * (1 if name in SHARES else mean)
    can_scrap = [row.scrap > 0 or any(stop.scraps_part for stop in row.stops) for row in blueprint.line.rows]
    one_part = np.array(can_scrap) / (batches[..., s.TIME].sum() * blueprint.tick)
    widths["scrap"] = np.maximum(widths["scrap"], UNSEEN_EVENTS * one_part)
    return means, widths


def widened(blueprint: Blueprint, batches: np.ndarray, unsettled: np.ndarray, widths: Arrays) -> Arrays:
    """For the levels that `levels.unsettled` names. A buffer among them may yet fill, or empty."""
    line, half, totals = blueprint.line, batches.shape[1] // 2, batches.sum(axis=(0, 1))
    early, late, means = (
        _means(blueprint, corrected(blueprint, each)[0])
        for each in (batches[:, :half], batches[:, half:], batches)
    )
    doubts = {name: TREND * abs(late[name] - early[name]) for name in widths}
    places = most_contents(line)
    contents = totals[blueprint.station_totals + s.CONTENT] / totals[s.TIME]
    open_places = unsettled[:-2] * np.where(
        places < math.inf, np.maximum(contents, places - contents), contents
    )
    doubts["buffer_contents"] += _by_row(line, open_places)
    doubts["work_in_process"] += open_places @ weights(line)
    for name in {"time_in_line", "lead_time"} & set(doubts):
        doubts[name] += open_places @ weights(line) / weights(line)[-1] / means["throughput"]
    if unsettled[-1]:
        doubts["queue"] += means["queue"]
        doubts["lead_time"] += means["queue"] * line.interarrival_time
    come, go = totals[blueprint.station_totals + s.PUT], totals[blueprint.station_totals + s.TAKEN]
    surplus = min(float(unsettled[:-2] @ (abs(come - go) / np.maximum(come, 1))), 1)
    for name in SHARES:
        doubts[name] += surplus * (means[name] if name in ("working", "down") else 1)
    return {name: width + doubts[name] for name, width in widths.items()}


def as_measures(blueprint: Blueprint, arrays: Arrays, endless: float) -> Measures:
    """What grows for ever gets the value `endless`."""
    line, growing = blueprint.line, blueprint.growing
    found: dict = {name: floats(each) if each.ndim else float(each) for name, each in arrays.items()}
    causes = np.split(arrays["down_by_cause"], np.cumsum([len(row.stops) for row in line.rows])[:-1])
    found["down_by_cause"] = tuple(map(floats, causes))
    grows = _by_row(line, np.isin(range(len(line.stations)), list(growing)))
    found["buffer_contents"] = floats(np.where(grows, endless, arrays["buffer_contents"]))
    lost = ["work_in_process", "time_in_line", "lead_time"] * blueprint.fills_for_ever
    found |= {
        name: endless for name in lost + ["queue", "lead_time"] * (ARRIVALS in growing) if name in found
    }
    measures = Measures(**found)
    return (
        measures if line.extras else replace(measures, down_by_cause=None, waiting_for_crew=None, scrap=None)
    )


def _means(blueprint: Blueprint, totals: np.ndarray) -> Arrays:
    return {name: np.array(each[0]) for name, each in _measures(blueprint, totals.sum(axis=0)[None]).items()}


def _measures(blueprint: Blueprint, totals: np.ndarray) -> Arrays:
    """For each row of totals. Their correction may have taken one that is nearly 0 below that."""
    line, tick, totals = blueprint.line, blueprint.tick, np.maximum(totals, 0)
    time, good = totals[:, s.TIME], np.maximum(totals[:, s.GOOD], 1e-300)
    rows = totals[:, blueprint.row_totals[:, None] + np.arange(s.ROW_TOTALS)]
    of_cause = np.array([row for row, _ in blueprint.stops], int)
    causes, down = totals[:, blueprint.cause_totals + s.DOWN], rows[..., s.WAITING].copy()
    np.add.at(down.T, of_cause, causes.T)
    whole = rows[..., : s.WAITING].sum(axis=2) + down
    contents = totals[:, blueprint.station_totals + s.CONTENT] / time[:, None]
    found = {
        "throughput": throughputs(blueprint, totals),
        "working": rows[..., s.WORKING] / whole,
        "down": down / whole,
        "starved": rows[..., s.LOADING] / whole,
        "blocked": (rows[..., s.READY] + rows[..., s.UNLOADING]) / whole,
        "buffer_contents": np.minimum(_by_row(line, contents), line.buffers),
        "work_in_process": np.minimum(totals[:, s.WORK_IN_PROCESS] / time, line.pallets or math.inf),
        "time_in_line": totals[:, s.IN_LINE] * tick / good,
        "down_by_cause": causes / whole[:, of_cause],
        "waiting_for_crew": rows[..., s.WAITING] / whole,
        "scrap": rows[..., s.SCRAPPED] / (time[:, None] * tick),
    }
    if line.repair_crew is not None:
        found["crew_load"] = np.minimum(totals[:, s.CREW] / time / line.repair_crew, 1)
    if line.interarrival_time is not None:
        found |= {"queue": totals[:, s.QUEUED] / time, "lead_time": totals[:, s.LEAD_TIME] * tick / good}
    return found


def _by_row(line: Line, by_station: np.ndarray) -> np.ndarray:
    """As in `Line.buffers`."""
    found = np.zeros((*by_station.shape[:-1], line.machines))
    found[..., [station.rows[-1] for station in line.stations]] = by_station
    return found[..., :-1]


def _edges(blueprint: Blueprint, batches: np.ndarray) -> float:
    """As a share. Runs that keep step with each other all begin and end at the same place in a pattern."""
    last, good = blueprint.line.stations[-1], batches[..., s.GOOD].sum(axis=1).mean()
    share = RESOLUTION + last.machines * last.parts_per_cycle / good
    if blueprint.has_chance:
        return float(share)
    return float(
        share + max(np.ptp(batches[0, :, each]) / batches[0, :, each].sum() for each in (s.TIME, s.GOOD))
    )
