"""How rows make up stations, and which station feeds which. They form a tree that ends in the last."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from lineqa.model.errors import TooLargeError
from lineqa.model.parts import MOST_AT_ONCE, Machine

SHARED = ("buffer_after", "travel_time", "scrap", "parts_per_cycle", "feeds", "per_assembly")  # by a group
ARRIVALS = -1  # the queue before the first station, where queues are known by the station that fills them


class Station(NamedTuple):
    """A row, or a group of rows. Stations are numbered from 0 in the order of their rows.

    Attributes:
        machines: how many stand side by side.
        feeds: the station that takes its parts; None for the last.
        feeders: the stations that it takes from. One that the first row's parts pass comes first.
        on_main_path: whether the first row's parts pass it.
    """

    name: str
    rows: range
    machines: int
    feeds: int | None
    feeders: tuple[int, ...]
    on_main_path: bool
    buffer_after: float
    travel_time: float
    scrap: float
    parts_per_cycle: int
    per_assembly: int


def laid_out(rows: Sequence[Machine]) -> tuple[tuple[Machine, ...], tuple[Station, ...]]:
    """The rows, each with what its group shares, and their stations."""
    groups = _groups(rows)
    targets = [_target(rows, groups, index) for index in range(len(groups))]
    main_path = {0}
    for index, target in enumerate(targets):
        if index in main_path and target is not None:
            main_path.add(target)
    feeders: list[list[int]] = [[] for _ in groups]
    for index, target in enumerate(targets):
        if target is not None:
            feeders[target].insert(0 if index in main_path else len(feeders[target]), index)

    agreed: list[Machine] = []
    stations = []
    for index, group in enumerate(groups):
        members = [rows[i] for i in group]
        shared = {key: _agreed(members, key) for key in SHARED if key != "feeds"}
        feeds = next((row.feeds for row in members if row.feeds is not None), None)
        agreed += members if len(members) == 1 else [replace(row, **shared, feeds=feeds) for row in members]
        stations.append(
            Station(
                members[0].parallel_group or "" if len(members) > 1 else members[0].name,
                group,
                sum(row.count for row in members),
                targets[index],
                tuple(feeders[index]),
                index in main_path,
                **shared,
            )
        )
    for station in stations:
        _check_outlet(station, stations)
    return tuple(agreed), tuple(stations)


def _groups(rows: Sequence[Machine]) -> list[range]:
    groups, seen = [], set()
    for group, members in groupby(range(len(rows)), lambda i: rows[i].parallel_group or i):
        first, *others = members
        if group in seen:
            raise ValueError(
                f"{rows[first].name}: the rows of parallel_group {group!r} must stand next to each other. "
                "Machines that are shared between stations are left out: give each station its own"
            )
        seen.add(group)
        groups.append(range(first, first + 1 + len(others)))
    return groups


def _agreed(members: Sequence[Machine], key: str) -> Any:
    """A row that keeps the default leaves the key to the others."""
    default = getattr(Machine, key)
    said = {getattr(row, key): row.name for row in members if getattr(row, key) != default}
    if len(said) > 1:
        values = " and ".join(f"{value:g} ({name})" for value, name in said.items())
        raise ValueError(
            f"the rows of parallel_group {members[0].parallel_group!r} differ in {key}: {values}"
        )
    return next(iter(said), default)


def _target(rows: Sequence[Machine], groups: Sequence[range], index: int) -> int | None:
    targets = set()
    for row in (rows[i] for i in groups[index] if rows[i].feeds is not None):
        named = {
            number
            for number, group in enumerate(groups)
            if any(row.feeds in (rows[i].name, rows[i].parallel_group) for i in group)
        }
        if len(named) != 1:
            fault = "more than one station has that name" if named else "no row or group has that name"
            raise ValueError(f"{row.name} feeds {row.feeds!r}, but {fault}")
        if min(named) <= index:
            raise ValueError(
                f"{row.name} feeds {row.feeds!r}, which is no later station. Rework loops are left out: list "
                "the rows in the order of flow, and count rework as a longer cycle_time or as scrap"
            )
        targets |= named
    if len(targets) > 1:
        raise ValueError(
            f"the rows of parallel_group {rows[groups[index][0]].parallel_group!r} differ in feeds. Splits "
            "to different routes are left out: evaluate each route as a line of its own"
        )
    return targets.pop() if targets else index + 1 if index + 1 < len(groups) else None


def _check_outlet(station: Station, stations: Sequence[Station]) -> None:
    at_once = station.parts_per_cycle
    if station.feeds is None:
        if station.buffer_after or station.per_assembly != 1:
            key = "buffer_after" if station.buffer_after else "per_assembly"
            raise ValueError(f"{station.name} is the last station and feeds no other, so it takes no {key}")
    elif station.travel_time and not station.buffer_after:
        raise ValueError(f"{station.name}: a conveyor (travel_time) needs a buffer_after of 1 place or more")
    else:
        at_once = max(at_once, station.per_assembly * stations[station.feeds].parts_per_cycle)
    if at_once > MOST_AT_ONCE:
        raise TooLargeError(
            f"{station.name}: {at_once:,} of its parts would be in one cycle, and {MOST_AT_ONCE:,} may be: "
            "count them in larger units"
        )
