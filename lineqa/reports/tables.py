"""An answer's tables as text, which the terminal and the page share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from lineqa.model.parts import Machine, Stop
from lineqa.reports.phrases import SHARES, duration, figure, gain_texts, per_time, trimmed


class Table(NamedTuple):
    """Its first column holds names."""

    title: str
    headings: list[str]
    rows: list[list[str]]


def result_tables(report: dict) -> list[Table]:
    """Those of an evaluation that have something to say."""
    tables = (table(report) for table in (_machines, _causes, _scrap, _buffers))
    return [table for table in tables if table.rows]


def input_tables(report: dict) -> list[Table]:
    """A key that is at its default throughout gets no column."""
    tables = (table(report) for table in (_rows_read, _stops_read, _line_read))
    return [table for table in tables if table.rows]


def places(size: int | None) -> str:
    return "unlimited" if size is None else str(size)


def _machines(report: dict) -> Table:
    machines, gains = report["machines"], report["gains"]
    faster = f"{gains['speed_up']:.0%} faster" if gains["method"] else "faster"
    rows = [
        [_counted(machine), *(f"{machine[share]:z.1%}" for share in SHARES), gain]
        for machine, gain in zip(machines, gain_texts(machines), strict=True)
    ]
    return Table("Shares of time", ["Machine", *map(str.title, SHARES), f"Gain if {faster}"], rows)


def _counted(machine: dict) -> str:
    return machine["name"] + f" (each of {machine['count']})" * (machine["count"] > 1)


def _causes(report: dict) -> Table:
    """Left out if it would only repeat each machine's down time."""
    machines, has_crew = report["machines"], report["inputs"]["repair_crew"]
    rows = []
    if has_crew or any(len(machine["causes"]) > 1 for machine in machines):
        for machine in machines:
            shares = [(cause["cause"], cause["down"]) for cause in machine["causes"]]
            if machine["waiting_for_crew"]:
                shares.append(("waiting for the crew", machine["waiting_for_crew"]))
            rows += [[machine["name"], cause, f"{share:z.2%}"] for cause, share in shares]
    return Table("Down time by cause", ["Machine", "Cause", "Down"], rows)


def _scrap(report: dict) -> Table:
    rates = [(s["name"], sum(report["machines"][i]["scrap"] for i in s["rows"])) for s in report["stations"]]
    rows = [[name, figure(rate, 3)] for name, rate in rates if rate]
    return Table("Scrap", ["Scrap at", f"Its parts {per_time(report)}"], rows)


def _buffers(report: dict) -> Table:
    buffers = report["buffers"]
    rows = [
        [b["after"], places(b["places"]), "grows for ever" if b["grows"] else f"{b['content']:z.2f}", gain]
        for b, gain in zip(buffers, gain_texts(buffers), strict=True)
    ]
    return Table("Buffers", ["Buffer after", "Places", "Mean content", "Gain from a place"], rows)


def _rows_read(report: dict) -> Table:
    time = partial(duration, report=report, as_given=True)
    machines = report["inputs"]["machines"]
    cycles = [machine["cycle_time"] for machine in machines]
    alike = partial(time, beside=min(min(c.values()) if isinstance(c, dict) else c for c in cycles))

    def cycle(value: float | dict) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{product} {alike(each)}" for product, each in value.items())
        return alike(value)

    columns: dict[str, tuple[str, Callable]] = {
        "name": ("Machine", str),
        "count": ("Count", str),
        "parallel_group": ("Group", lambda group: group or ""),
        "cycle_time": ("Cycle", cycle),
        "cycle_cv": ("CV", trimmed),
        "parts_per_cycle": ("Parts a cycle", str),
        "scrap": ("Scrap", lambda chance: f"{trimmed(100 * chance)}%" if chance else ""),
        "buffer_after": ("Buffer after", str),
        "travel_time": ("Travel", lambda travel: time(travel) if travel else ""),
        "feeds": ("Feeds", lambda name: name or ""),
        "joined": ("Per assembly", str),
    }
    shown = [
        machines[i] | _outlet(station, report) for station in report["stations"] for i in station["rows"]
    ]
    return _read("Machines, as read", shown, columns, Machine)


def _outlet(station: dict, report: dict) -> dict[str, str]:
    if station["feeds"] is None:
        return {"buffer_after": "", "joined": ""}
    joined = f"{station['per_assembly']} into 1 at {report['stations'][station['feeds']]['name']}"
    return {"buffer_after": places(station["buffer_after"]), "joined": joined * (station["per_assembly"] > 1)}


def _stops_read(report: dict) -> Table:
    time = partial(duration, report=report, as_given=True)
    stops = [
        stop
        | {
            "name": machine["name"],
            "mtbf": f"{trimmed(stop['mtbf'])} cycles"
            if stop["counted_in"] == "cycles"
            else time(stop["mtbf"]),
        }
        for machine in report["inputs"]["machines"]
        for stop in machine["stops"]
    ]
    columns: dict[str, tuple[str, Callable]] = {
        "name": ("Stops of", str),
        "cause": ("Cause", str),
        "mtbf": ("MTBF", str),
        "mtbf_cv": ("CV", trimmed),
        "counted_in": ("Counted in", str),
        "mttr": ("MTTR", time),
        "mttr_cv": ("CV", trimmed),
        "needs_crew": ("Needs crew", _yes_or_no),
        "scraps_part": ("Scraps part", _yes_or_no),
    }
    return _read("Stops, as read", stops, columns, Stop)


def _line_read(report: dict) -> Table:
    inputs, rows = report["inputs"], []
    if inputs["pallets"]:
        rows.append(["Pallets", str(inputs["pallets"])])
    if inputs["repair_crew"]:
        rows.append(["Repair crew", str(inputs["repair_crew"])])
    if gap := inputs["interarrival_time"]:
        every = duration(gap, report, as_given=True)
        rows.append(["Arrivals", f"every {every}, with a CV of {trimmed(inputs['interarrival_cv'])}"])
    if mix := inputs["mix"]:
        rows.append(["Mix", ", ".join(f"{name} {trimmed(100 * share)}%" for name, share in mix.items())])
    return Table("The line, as read", ["The line's", "Value"], rows)


def _read(title: str, items: Sequence[dict], columns: dict[str, tuple[str, Callable]], part: Any) -> Table:
    """The class `part` has the defaults."""
    used = {
        key: column
        for key, column in columns.items()
        if any(item[key] != getattr(part, key, "") for item in items)
    }
    rows = [[show(item[key]) for key, (_, show) in used.items()] for item in items]
    return Table(title, [heading for heading, _ in used.values()], rows)


def _yes_or_no(value: bool) -> str:
    return "yes" if value else "no"
