"""Settings, which each give one value of a line anew: "pallets", "lathe.mttr" or "lathe.jam.mttr".

A row is known by its name or its number from 1, and so is a cause within its row. A group's name stands for
all its rows. A product takes the place of a cause: "lathe.A.cycle_time". An mtbf of `math.inf` takes
its cause away.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import normalize

from lineqa.model.layout import SHARED, Station
from lineqa.model.parts import OWN_CAUSE, Machine, Stop, cycle_times

STOP_KEYS = tuple(each.name for each in fields(Stop) if each.name != "cause")
ROW_KEYS = tuple(each.name for each in fields(Machine) if each.name != "name")


class Target(NamedTuple):
    """What a setting's name points to. `within` is a cause or a product, or empty."""

    rows: tuple[int, ...]
    within: str
    key: str


def applied(
    rows: Sequence[Machine], stations: Sequence[Station], keys: dict[str, Any], settings: Mapping[str, object]
) -> tuple[list[Machine], dict[str, Any]]:
    """All at once, since some values are valid only together."""
    for odd in (name for name in settings if not isinstance(name, str)):
        raise ValueError(f"a setting's name must be text, such as 'lathe.mttr', not {odd!r}")
    of_rows: dict[int, dict[str, Any]] = defaultdict(dict)
    # What belongs to pallets or arrivals goes with them.
    if keys["pallets"] and settings.get("pallets", True) is None:
        of_rows.update({i: {"travel_time": 0.0} for i in stations[-1].rows})
    if settings.get("interarrival_time", True) is None:
        keys = keys | {"interarrival_cv": 1.0}
    keys = keys | {name: value for name, value in settings.items() if name in keys}
    of_stops: dict[int, list[tuple[str, str, object]]] = defaultdict(list)
    for name, value in settings.items():
        if name in keys:
            continue
        chosen, within, key = target(rows, name)
        of_a_row = ("cycle_time", *STOP_KEYS) if within else (*ROW_KEYS, *STOP_KEYS)
        known = of_a_row if "." in name else (*keys, "cycle_cv")
        if key not in known:
            raise ValueError(f"{name}: unknown key {key!r}: choose from {', '.join(known)}")
        if key in SHARED:
            chosen = tuple(i for station in stations if set(chosen) & set(station.rows) for i in station.rows)
        for i in chosen:
            if key in STOP_KEYS:
                of_stops[i].append((within, key, value))
            elif within:
                row = replace(rows[i], cycle_time=of_rows[i].get(key, rows[i].cycle_time))
                of_rows[i][key] = _with_product(row, dict(keys["mix"] or {}), within, value)
            else:
                of_rows[i][key] = value
    for i, given in of_stops.items():
        of_rows[i]["stops"] = _stops(replace(rows[i], stops=of_rows[i].get("stops", rows[i].stops)), given)
    return [replace(row, **of_rows[i]) if i in of_rows else row for i, row in enumerate(rows)], keys


def target(rows: Sequence[Machine], name: str) -> Target:
    """Names may hold dots themselves, so the longest that fits is taken. The key is not checked."""
    place, _, key = name.rpartition(".")
    if not place:
        return Target(tuple(range(len(rows))), "", key)
    for end in (len(place), *(i for i in reversed(range(len(place))) if place[i] == ".")):
        if found := _rows_named(rows, place[:end]):
            return Target(found, place[end + 1 :], key)
    names = ", ".join(dict.fromkeys(row.name for row in rows))
    raise ValueError(f"{name}: no row is called {place!r}: give a row's number, or one of {names}")


def cause_of(row: Machine, cause: str) -> int | str:
    """Its place among the row's stops, or a new one's name. No name means the row's own, or only, stop."""
    named = _called([stop.cause for stop in row.stops], cause or OWN_CAUSE)
    if len(named) > 1 and cause:
        raise ValueError(f"{row.name} has {len(named)} causes called {cause!r}: give the cause's number")
    if named or (not cause and len(row.stops) == 1):
        return named[0] if named else 0
    if cause.isdecimal() and 1 <= int(cause) <= len(row.stops):
        return int(cause) - 1
    return cause or OWN_CAUSE


def reference(rows: Sequence[Machine], row: int, stop: int | None = None) -> str:
    """How a setting names this row, or this cause of it."""
    others = {_folded(name or "") for each in rows for name in (each.name, each.parallel_group)}
    place = rows[row].name
    if len(_called([each.name for each in rows], place)) > 1 or _begins_one(place, others):
        place = str(row + 1)
        while place in others or _begins_one(place, others):
            place = f"0{place}"  # sets a number apart from a row that has it for a name
    causes = [each.cause for each in rows[row].stops]
    if stop is None or cause_of(rows[row], "") == stop:
        return place
    return f"{place}.{causes[stop] if causes.count(causes[stop]) == 1 else stop + 1}"


def _begins_one(place: str, names: set[str]) -> bool:
    """Then a cause after it could be taken for the rest of that name."""
    start = f"{_folded(place)}."
    return any(name.startswith(start) for name in names)


@lru_cache(maxsize=4096)
def _folded(name: str) -> str:
    return normalize("NFKC", name).casefold()


def _called(names: Sequence[str], name: str) -> tuple[int, ...]:
    """Letter case and full-width characters count only where they tell names apart."""
    exact = tuple(i for i, each in enumerate(names) if each == name)
    return exact or tuple(i for i, each in enumerate(names) if each and _folded(each) == _folded(name))


def _rows_named(rows: Sequence[Machine], name: str) -> tuple[int, ...]:
    names, groups = [row.name for row in rows], [row.parallel_group or "" for row in rows]
    named = () if name in groups and name not in names else _called(names, name)
    if len(named) > 1:
        numbers = " and ".join(str(i + 1) for i in named)
        raise ValueError(f"rows {numbers} are all called {name!r}: give the row's number instead")
    group = _called(groups, name) if name else ()
    return named or group or ((int(name) - 1,) if name.isdecimal() and 1 <= int(name) <= len(rows) else ())


def _with_product(row: Machine, mix: Mapping[str, float], product: str, time: object) -> dict[str, object]:
    if len(found := _called(list(mix), product)) != 1:
        raise ValueError(f"{row.name}.{product}.cycle_time: the line's mix has no product {product!r}")
    product = list(mix)[found[0]]
    own = dict(row.cycle_time) if isinstance(row.cycle_time, tuple) else {}
    return {**(own or dict(zip(mix, cycle_times(row, mix), strict=True))), product: time}


def _stops(row: Machine, given: Sequence[tuple[str, str, object]]) -> list[Stop]:
    causes: dict[int | str, dict[str, Any]] = defaultdict(dict)
    for within, key, value in given:
        causes[cause_of(row, within)][key] = value
    name, stops, added, gone = row.name, list(row.stops), [], set()
    for cause, values in causes.items():
        if values.get("mtbf") == math.inf and (isinstance(cause, int) or not stops):
            gone.add(cause)
            continue
        if isinstance(cause, str) and not {"mtbf", "mttr"} <= set(values):
            others = f" Its causes are {', '.join(stop.cause for stop in stops)}." if stops else ""
            raise ValueError(
                f"{name} has no stop called {cause!r}.{others} To add it, set both mtbf and mttr"
            )
        try:
            if isinstance(cause, str):
                added.append(Stop(cause=cause, **values))
            else:
                stops[cause] = replace(stops[cause], **values)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    return [stop for i, stop in enumerate(stops) if i not in gone] + added
