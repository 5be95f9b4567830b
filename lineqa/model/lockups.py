"""The lines that can be seen to lock up before they are run."""

import math
from collections.abc import Sequence

import numpy as np

from lineqa.model.layout import Station
from lineqa.model.parts import Machine, Stop, cycle_times

LONGEST_PATTERN = 1_000_000  # parts that are followed through a row of batches


def check_no_lockup(
    rows: Sequence[Machine], stations: Sequence[Station], after_service: bool, pallets: int | None
) -> None:
    for station in stations:
        if station.parts_per_cycle > 1 and not after_service:
            raise ValueError(
                f"{station.name} works in batches (parts_per_cycle), which can lock up under blocking before "
                "service: write blocking: after-service"
            )
        if all(any(_spoils_every_cycle(rows[i], stop) for stop in rows[i].stops) for i in station.rows):
            raise ValueError(
                f"{station.name} can never pass a part on: a stop with scraps_part comes in every cycle"
            )
    if pallets is None:
        return
    path = [station for station in stations if station.on_main_path]
    for station in path:
        if station.per_assembly > 1:
            raise ValueError(
                f"{station.name}: per_assembly would join {station.per_assembly} parts on pallets into one. "
                "Make the part that rides the pallet the first row, and let the others feed it"
            )
    if (held := _most_held(rows, path)) >= pallets:
        batches = " and ".join(f"{s.parts_per_cycle} at {s.name}" for s in path if s.parts_per_cycle > 1)
        raise ValueError(
            f"this line locks up: all {pallets} pallets can end up waiting in unfilled batches of {batches}. "
            f"It needs {held + 1} pallets or more"
        )


def _spoils_every_cycle(row: Machine, stop: Stop) -> bool:
    if not stop.scraps_part:
        return False
    if stop.counted_in == "cycles":
        return stop.mtbf == 1
    products = dict(row.cycle_time) if isinstance(row.cycle_time, tuple) else [""]
    return stop.mtbf_cv == row.cycle_cv == 0 and stop.mtbf <= min(cycle_times(row, products)) * (1 + 1e-12)


def _most_held(rows: Sequence[Machine], path: Sequence[Station]) -> int:
    """In unfilled batches. Batches in a row fill in a fixed pattern, until chance comes between them."""
    held = 0
    sizes: list[int] = []
    for before, station in zip([path[-1], *path], path, strict=False):
        size, members = station.parts_per_cycle, [rows[i] for i in station.rows]
        stops = [stop for row in members for stop in row.stops]
        if size > 1 and any(stop.scraps_part and stop.counted_in == "clock" for stop in stops):
            return max(each.parts_per_cycle for each in path) - 1  # it frees pallets, so only a run can tell
        sizes.append(size)
        if before.parts_per_cycle == 1:
            # Parts trickle in. While a half-filled machine is stopped, the next begins a batch of its own.
            stopping = sum(
                row.count for row in members if any(s.counted_in == "clock" and s.mtbf_cv for s in row.stops)
            )
            held += min(stopping, station.machines - 1) * (size - 1)
        if station.scrap or (size == 1 and any(stop.scraps_part and stop.mtbf_cv for stop in stops)):
            held, sizes = held + _most_in_pattern(sizes), []
    return held + _most_in_pattern(sizes)


def _most_in_pattern(sizes: Sequence[int]) -> int:
    entered = left = np.arange(min(math.lcm(*sizes), LONGEST_PATTERN))
    for size in sizes:
        left = left // size * size
    return int((entered - left).max())
