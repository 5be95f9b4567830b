"""What `lineqa evaluate` finds, as plain data. --json prints it; the terminal, plots and page show it."""

import math
from dataclasses import asdict
from typing import Any

from lineqa.files.lines.line_file import LineFile
from lineqa.files.settings.values import period as read_period
from lineqa.improving.actions import FASTER
from lineqa.improving.gains import Limits, keeps_up, limits_of
from lineqa.improving.race import Gains
from lineqa.methods import evaluate_within
from lineqa.model.errors import SolverError, TooLargeError
from lineqa.model.result import Result
from lineqa.reports.automatic import if_automatic
from lineqa.reports.description import described, finite, station_names
from lineqa.reports.growth import growth_notes
from lineqa.reports.periods import variation
from lineqa.reports.phrases import SHARES
from lineqa.reports.source import read_source
from lineqa.runtime.resources import Progress, Resources, chosen_resources

FULL = 0.995  # of what a conveyor can pass, or of a machine's time


def evaluation(
    progress: Progress,
    method: str,
    precision: float | None,
    horizon: float | None,
    warmup: float | None,
    period: str | None,
    demand: int | None,
    seed: int,
    memory_limit_gb: float | None,
    **source: Any,
) -> dict:
    file, resources = read_source(**source), chosen_resources(None, memory_limit_gb, progress)
    length = None if period is None else read_period(file, period)
    runs = {"precision": precision, "horizon": horizon, "warmup": warmup}
    bounded = precision is None and horizon is None
    result = evaluate_within(resources.between(0, 0.4), file.line, method, seed, bounded, **runs)
    report = with_gains(file, result, seed, resources.between(0.4, 0.8))
    report |= variation(file.line, result, length, demand, seed, resources.between(0.8, 0.95))
    return report | {"if_automatic": if_automatic(file, result.throughput, seed, resources.between(0.95, 1))}


def with_gains(file: LineFile, result: Result, seed: int, resources: Resources, glance: bool = False) -> dict:
    """A line's result, and what limits it."""
    with resources.in_force():
        try:
            return measured(file, result, limits_of(file.line, result, seed, resources, glance))
        except (TooLargeError, SolverError) as error:  # the measures stand without them
            return measured(file, result, reason=str(error))


def measured(
    file: LineFile, result: Result, limits: Limits | None = None, reason: str = "it was not looked for"
) -> dict:
    """Without `limits`, `reason` says why there is no bottleneck."""
    faster, longer = (limits.faster, limits.longer) if limits else (None, None)
    windows, buffers = result.subsystem_throughputs, _buffers(file, result, longer)
    report = finite(
        {
            "throughput": result.throughput,
            "method": result.method,
            "interval": result.interval,
            "residual": result.residual,
            "iterations": result.iterations,
            "window_spread": (max(windows) - min(windows)) / result.throughput if windows else None,
            "details": result.details,
            "work_in_process": result.work_in_process,
            "time_in_line": result.time_in_line,
            "lead_time": result.lead_time,
            "queue": result.queue,
            "queue_grows": result.queue == math.inf,
            "crew_load": result.crew_load,
            "machines": _machines(file, result, faster),
            "buffers": buffers,
            "half_widths": asdict(result.half_widths) if result.half_widths else None,
            "limited_by": limits.by if limits else "arrivals" if keeps_up(result) else "machines",
            "bottleneck": faster and [file.names[i] for i in faster.best],
            "next_bottleneck": limits and [file.names[i] for i in limits.next_bottleneck],
            "next_place_after": longer and [buffer["after"] for buffer in buffers if buffer["best"]],
            "more_pallets": limits and limits.more_pallets and limits.more_pallets._asdict(),
            "gains": {"method": faster.method, "speed_up": FASTER, "decided": faster.decided}
            if faster
            else {"method": None, "reason": reason},
        }
    )
    report |= described(file) | {"limiting_conveyors": _limiting_conveyors(file, result, report)}
    report["notes"] += growth_notes(report)
    return report


def _machines(file: LineFile, result: Result, faster: Gains | None) -> list[dict]:
    line = file.line
    nothing = (0.0,) * line.machines
    by_cause = result.down_by_cause or [
        [down] * len(row.stops) for row, down in zip(line.rows, result.down, strict=True)
    ]
    return [
        {
            "name": file.names[i],
            "station": number,
            "count": line.rows[i].count,
            **{share: getattr(result, share)[i] for share in SHARES},
            "causes": [
                {"cause": stop.cause, "down": down}
                for stop, down in zip(line.rows[i].stops, by_cause[i], strict=True)
            ],
            "waiting_for_crew": (result.waiting_for_crew or nothing)[i],
            "scrap": (result.scrap or nothing)[i],
            **_gain(faster, i),
        }
        for number, station in enumerate(line.stations)
        for i in station.rows
    ]


def _buffers(file: LineFile, result: Result, longer: Gains | None) -> list[dict]:
    return [
        {
            "after": name,
            "places": station.buffer_after,
            "travel_time": station.travel_time,
            "content": result.buffer_contents[station.rows[-1]],
            "grows": result.buffer_contents[station.rows[-1]] == math.inf,
            **_gain(longer if station.buffer_after < math.inf else None, station.rows[-1]),
        }
        for station, name in zip(file.line.stations[:-1], station_names(file), strict=False)
    ]


def _limiting_conveyors(file: LineFile, result: Result, report: dict) -> list[str]:
    """Where no machine gains. The flows show them even if no place was tried, and so at no cost."""
    if report["limited_by"] != "machines" or report["bottleneck"]:
        return []
    stations, scrap = file.line.stations, result.scrap or (0.0,) * file.line.machines
    flows = [result.throughput] * len(stations)
    for i, station in reversed(list(enumerate(stations))):
        if (taker := station.feeds) is not None:
            flows[i] = station.per_assembly * (flows[taker] + sum(scrap[row] for row in stations[taker].rows))
    all_can_do_more = all(machine["working"] + machine["down"] < FULL for machine in report["machines"])
    return [
        buffer["after"]
        for buffer, station, flow in zip(report["buffers"], stations, flows, strict=False)
        if station.travel_time
        and (buffer["best"] or (all_can_do_more and flow * station.travel_time > FULL * station.buffer_after))
    ]


def _gain(found: Gains | None, index: int) -> dict:
    return {
        "gain": found and found.shares[index],
        "gain_half_width": found and found.half_widths[index],
        "best": found and index in found.best,
    }
