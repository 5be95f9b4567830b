"""A line as the engine's arrays, from which any number of runs can start."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from lineqa.model.errors import TooLargeError
from lineqa.model.layout import ARRIVALS, Station
from lineqa.model.line import (
    Line,
    blocks_after_service,
    checked_factor,
    enters_on_loading,
    free_places_at_work,
)
from lineqa.model.parts import COUNTED_IN, Machine, cycle_times
from lineqa.model.products import mean_cycle, shares
from lineqa.simulation.events import state as s
from lineqa.simulation.events.clock import tick_of
from lineqa.simulation.events.streams import (
    CYCLE_STREAM,
    PRODUCT_STREAM,
    SCRAP_STREAM,
    keys_of,
    namesakes,
    stream_of,
    timers_of,
)
from lineqa.simulation.variates import CELLS, MOST_CV, gamma_table

FIRST_PARTS = 256
# The work of an event or a part's move, and more for each level of the calendar and for rate factors.
STEP, LEVEL, FACTORS = 20, 3, 30


class Blueprint:
    """The queues that are `growing` are run as never empty.

    A row or cause draws the random numbers of the one in `reference` that has its name.

    Attributes:
        row_totals, cause_totals, station_totals: where each one's block begins in the totals.
        has_chance: whether runs differ.
        fills_for_ever: whether the first row's parts pass a buffer that is growing.
    """

    def __init__(
        self, line: Line, growing: frozenset[int] = frozenset(), reference: Line | None = None
    ) -> None:
        self.line, self.growing = line, growing
        self.factors = [_factors(line, i) for i in range(line.machines)] if line.rate_factor else []
        self.speeds = np.array([np.nanmedian(each) for each in self.factors] or [1.0] * line.machines)
        self.tick, self.products = tick_of(line, self.speeds), shares(line.mix)
        self.stops = [(i, stop) for i, row in enumerate(line.rows) for stop in row.stops]
        sizes = [s.ROW_TOTALS] * line.machines + [s.CAUSE_TOTALS] * len(self.stops)
        ends = np.cumsum([s.DRAWN + len(self.products), *sizes, *[s.STATION_TOTALS] * len(line.stations)])
        self.row_totals, self.cause_totals, self.station_totals = np.split(
            ends[:-1], [line.machines, len(sizes)]
        )
        self._shapes: dict[float, int] = {}
        machines, causes = self._machines(reference or line)
        self._empty = self._state(machines, causes, int(ends[-1]))
        self.work_per_step = (
            STEP + LEVEL * int(self._empty.line["slot_bits"][0]) + FACTORS * bool(self.factors)
        )
        self.fills_for_ever = any(line.stations[each].on_main_path for each in growing - {ARRIVALS})
        self.has_chance = bool(
            self._shapes
            or (causes["life_table"] != s.FIXED).any()
            or (causes["repair_table"] != s.FIXED).any()
            or machines["by_product"].any()
            or any(row.scrap for row in line.rows)
        )

    def start(self, seed: np.random.SeedSequence) -> s.State:
        """An empty line. Its streams' numbers become keys."""
        own = {
            name: getattr(self._empty, name).copy()
            for name in s.State._fields[: s.State._fields.index("feeders")]
        }
        (key,) = seed.generate_state(1, np.uint64)
        for name in ("line", "stations", "machines", "causes"):
            for field in (each for each in own[name].dtype.names if each.endswith("key")):
                own[name][field] = keys_of(own[name][field], key)
        return self._empty._replace(**own)

    def _table(self, cv: float, or_exponential: bool = False) -> int:
        if cv > MOST_CV:
            raise TooLargeError(f"no run can average out a coefficient of variation of over {MOST_CV}")
        if cv < 1e-15 or (cv == 1 and or_exponential):
            return s.EXPONENTIAL if cv == 1 else s.FIXED
        return self._shapes.setdefault(cv**-2, len(self._shapes))

    def _machines(self, reference: Line) -> tuple[np.ndarray, np.ndarray]:
        line, wanted = self.line, 0
        waiting = (number for number, station in enumerate(line.stations) if self._may_wait(number, station))
        machines: list[dict] = [{"station": each, "phase": s.ALARM, "wakes": s.ENDLESS} for each in waiting]
        causes: list[dict] = []
        self._namesakes = namesakes([row.name for row in line.rows], [row.name for row in reference.rows])
        first_stops = np.cumsum([0, *(len(row.stops) for row in line.rows)])
        first_factors = np.cumsum([0, *(each.size for each in self.factors)])
        for number, station in enumerate(line.stations):
            for i in station.rows:
                row, namesake = line.rows[i], self._namesakes[i]
                model = reference.rows[namesake] if namesake < reference.machines else row
                mix = reference.mix if namesake < reference.machines else line.mix
                pace = mean_cycle(row, line.mix) / mean_cycle(model, mix)
                timers = self._timers(row, model, pace, first_stops[i])
                alike = {
                    "station": number,
                    "totals": self.row_totals[i],
                    "account": self.row_totals[i] + s.PHASES + s.LOADING,
                    "table": self._table(row.cycle_cv),
                    "cycle_times": i * len(self.products),
                    "by_product": len(set(cycle_times(row, self.products))) > 1,
                    "factors": first_factors[i] if self.factors else 0,
                    "missing": _load(station, line.stations),
                }
                for copy in range(row.count):
                    stream = stream_of(namesake, copy)
                    own = {
                        "first_cause": len(causes),
                        "end_cause": len(causes) + len(timers),
                        "wanted": wanted,
                    }
                    keys = {"cycle_key": stream + CYCLE_STREAM, "scrap_key": stream + SCRAP_STREAM}
                    machines.append(alike | own | keys | {"ticket": len(machines)})
                    causes += [timer | {"key": stream + timer["key"]} for timer in timers]
                    wanted += len(station.feeders)
        return _records(s.MACHINE, machines), _records(s.CAUSE, causes)

    def _may_wait(self, number: int, station: Station) -> bool:
        """For a time, rather than for another machine."""
        if number == 0:
            return bool(self.line.interarrival_time or self.line.stations[-1].travel_time)
        return any(self.line.stations[feeder].travel_time for feeder in station.feeders)

    def _timers(self, row: Machine, model: Machine, pace: float, first: int) -> list[dict]:
        return [
            {
                "counts": COUNTED_IN.index(stop.counted_in),
                "totals": self.cause_totals[first + j],
                "life": timer.life / (1 if stop.counted_in == "cycles" else self.tick),
                "life_table": self._table(stop.mtbf_cv, or_exponential=True),
                "repair": stop.mttr / self.tick,
                "repair_table": self._table(stop.mttr_cv, or_exponential=True),
                "kept": timer.kept,
                "key": timer.stream,
                "needs_crew": stop.needs_crew and self.line.repair_crew is not None,
                "scraps_part": stop.scraps_part,
                "twin": second,
            }
            for j, (stop, timers) in enumerate(zip(row.stops, timers_of(row, model, pace), strict=True))
            for second, timer in enumerate(timers)
        ]

    def _stations(self, machines: np.ndarray) -> np.ndarray:
        stations, records = self.line.stations, []
        ends = np.cumsum([len(station.feeders) for station in stations])
        for number, (station, weight) in enumerate(zip(stations, weights(self.line), strict=True)):
            follower, own = stations[station.feeds or 0], np.flatnonzero(machines["station"] == number)
            need, places = (
                station.per_assembly * follower.parts_per_cycle,
                min(station.buffer_after, s.ENDLESS),
            )
            claims = station.feeds is not None and not blocks_after_service(self.line)
            records.append(
                {
                    "next": station.feeds or 0,
                    "last": station.feeds is None,
                    "input": follower.feeders.index(number) if station.feeds else 0,
                    "first_feeder": ends[number] - len(station.feeders),
                    "end_feeder": ends[number],
                    "lists": len(machines) + s.WORKING * number,
                    "totals": self.station_totals[number],
                    "alarm": own[0],
                    "machine": own[-1],
                    "batch": station.parts_per_cycle,
                    "per_assembly": station.per_assembly,
                    "load": _load(station, stations),
                    "need": need,
                    "places": places,
                    "room": places + need * follower.machines * (not station.travel_time)
                    if claims
                    else s.ENDLESS,
                    "travel": math.ceil(min(station.travel_time / self.tick * (1 - 1e-12), s.ENDLESS)),
                    "weight": weight,
                    "scrap": station.scrap,
                    "never_empty": number in self.growing,
                    "mix": 1 + sum(each < number for each in self.growing),
                    "key": stream_of(self._namesakes[station.rows[0]], 0) + PRODUCT_STREAM,
                }
            )
        return _records(s.STATION, records)

    def _state(self, machines: np.ndarray, causes: np.ndarray, totals: int) -> s.State:
        line, stations = self.line, self._stations(machines)
        slot_bits, crew = max(len(machines) - 1, 1).bit_length(), min(line.repair_crew or 0, len(machines))
        never, crew_list = s.ENDLESS >> slot_bits, len(machines) + s.WORKING * len(stations)
        before, after = np.tile(np.arange(crew_list + 1, dtype=np.uint32), (2, 1))
        wanted: list[int] = []
        for number, station in enumerate(line.stations):
            members = np.flatnonzero((machines["station"] == number) & (machines["phase"] == s.LOADING))
            circle = np.append(members, stations["lists"][number] + s.LOADING)
            before[circle], after[circle] = np.roll(circle, 1), np.roll(circle, -1)
            wanted += stations["need"][list(station.feeders)].tolist() * station.machines
        arrives = line.interarrival_time is not None and ARRIVALS not in self.growing
        makers = (each for each in line.stations if not each.feeders or self.growing & set(each.feeders))
        whole = {
            "never": never,
            "slot_bits": slot_bits,
            "ticket": len(machines),
            "reserve": 2 + sum(each.machines * each.parts_per_cycle for each in makers),
            "crew_list": crew_list,
            **dict.fromkeys(["pallets", "all_pallets"], line.pallets or 0),
            **dict.fromkeys(["crew", "all_crew"], crew),
            "interarrival": (line.interarrival_time or 0) / self.tick * arrives,
            "arrival_table": self._table(line.interarrival_cv * arrives),
            "arrival_key": 0,
            "sample_key": 1,
            "next_sample": s.ENDLESS,
            "after_service": blocks_after_service(line),
            "enters_on_loading": enters_on_loading(line),
            "has_factors": bool(self.factors),
        }
        times = np.array([cycle_times(row, self.products) for row in line.rows]) / self.speeds[:, None]
        factors = [each.ravel() / speed for each, speed in zip(self.factors, self.speeds, strict=False)]
        return s.State(
            line=_records(s.LINE, [whole]),
            stations=stations,
            machines=machines,
            causes=causes,
            parts=np.zeros(FIRST_PARTS, s.PART),
            calendar=np.full(2 << slot_bits, s.ENDLESS),
            before=before,
            after=after,
            wanted=np.array(wanted, np.int64),
            touched=np.zeros(len(stations), np.uint32),
            totals=np.zeros(totals),
            samples=np.zeros((0, 2)),
            feeders=np.array([feeder for each in line.stations for feeder in each.feeders], np.uint32),
            cycle_times=times.ravel() / self.tick,
            factors=np.concatenate([[], *factors]),
            mixes=np.tile(np.cumsum(list(self.products.values())), (1 + len(self.growing), 1)),
            tables=np.array([gamma_table(shape)[0] for shape in self._shapes]).reshape(-1, 2 * CELLS),
        )


def weights(line: Line) -> list[int]:
    """By station, how many of the first row's parts are in one of its own."""
    found = [1] + [0] * (len(line.stations) - 1)
    for number, station in enumerate(line.stations):
        if station.on_main_path and station.feeds is not None:
            found[station.feeds] = min(found[number] * station.per_assembly, 2**40)
    return found


def _load(station: Station, stations: Sequence[Station]) -> int:
    return station.parts_per_cycle * (sum(stations[each].per_assembly for each in station.feeders) or 1)


def _factors(line: Line, machine: int) -> np.ndarray:
    """By the free places before it and after it. Where it cannot work they are not asked for."""
    befores, afters = free_places_at_work(line, machine)
    table = np.full((len(befores), (afters[-1] or 0) + 1), math.nan)
    for before, after in product(befores, afters):
        table[before or 0, after or 0] = checked_factor(line, machine, before, after)
    return table


def _records(kind: np.dtype, entries: Sequence[dict]) -> np.ndarray:
    return np.array([tuple(entry.get(name, 0) for name in kind.names or ()) for entry in entries], kind)
