"""What an engineer can do to a line, each as the settings that make it so."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from lineqa.improving.race import Change
from lineqa.improving.slots import slots
from lineqa.model.changes import reference
from lineqa.model.layout import Station
from lineqa.model.line import Line, Variant, sped_up
from lineqa.model.parts import OWN_CAUSE, Machine, Stop, scaled_cycle, zero_or_more
from lineqa.model.validation import check_fields, whole_number

FASTER = 0.05  # what "a faster machine" means, unless another size is asked for
MORE_PLACES, MORE_PALLETS = 0.25, 0.1  # likewise, as shares of the present number


@dataclass(frozen=True, kw_only=True)
class Sizes:
    """Of each kind of action. 0 leaves that kind out.

    Attributes:
        faster: the share by which a machine's rate of work rises.
        rarer, shorter, less_scrap: the cuts in the number of a cause's stops, in their length, and in scrap.
        more_machines, more_repairers: how many are added.
        more_places, more_pallets: likewise; by default a share of the present number, and at least one.
    """

    faster: float = FASTER
    rarer: float = 0.25
    shorter: float = 0.25
    less_scrap: float = 0.5
    more_machines: int = 1
    more_places: int | None = None
    more_pallets: int | None = None
    more_repairers: int = 1

    def __post_init__(self) -> None:
        counts = dict.fromkeys(
            ("more_machines", "more_places", "more_pallets", "more_repairers"), whole_number
        )
        check_fields(
            self,
            "",
            faster=zero_or_more,
            rarer=_cut,
            shorter=_cut,
            less_scrap=partial(_cut, wholly=True),
            **counts,
        )


class Action(NamedTuple):
    """Its `kind` is a field of Sizes. `machine` names a row or a station."""

    kind: str
    words: str
    settings: dict[str, object]
    row: int | None = None
    machine: str | None = None


def actions_on(line: Line, sizes: Sizes, maximum: Sequence[float]) -> list[Action]:
    """`maximum` is for each of its slots."""
    of_rows = (action for row in range(line.machines) for action in _of_row(line, row, sizes))
    return [*of_rows, *_of_stations(line, sizes, maximum), *_of_line(line, sizes)]


def as_changes(line: Line, actions: Iterable[Action], sizes: Sizes) -> list[tuple[Action, Change]]:
    """Without those that give an invalid line, such as one that locks up."""
    present, found = Variant(tuple(line.buffers)), []
    for action in actions:
        with suppress(ValueError):
            if action.kind == "faster" and action.row is not None:
                other = sped_up(line, action.row, 1 + sizes.faster)
            else:
                other = line.changed(action.settings)
            after = Variant(tuple(other.buffers), other=None if action.kind == "more_places" else other)
            found.append((action, Change(after, present)))
    return found


def faster(line: Line, row: int, share: float) -> Action:
    machine, place = line.rows[row], reference(line.rows, row)
    cycle = scaled_cycle(machine, 1 / (1 + share))
    settings: dict[str, object] = (
        {f"{place}.{product}.cycle_time": time for product, time in cycle}
        if isinstance(cycle, tuple)
        else {f"{place}.cycle_time": cycle}
    )
    return Action("faster", f"{_percent(share)} faster", settings, row, machine.name)


def more_places(line: Line, station: Station, more: int) -> Action:
    row, size = station.rows[-1], int(station.buffer_after)
    words = _more(more, "place", size, " after it")
    return Action(
        "more_places", words, {f"{reference(line.rows, row)}.buffer_after": size + more}, row, station.name
    )


def more_pallets(pallets: int, more: int) -> Action:
    return Action("more_pallets", _more(more, "pallet", pallets), {"pallets": pallets + more})


def share_of(number: float, share: float) -> int:
    return max(round(number * share), 1)


def _of_row(line: Line, row: int, sizes: Sizes) -> Iterator[Action]:
    machine = line.rows[row]
    if sizes.faster:
        yield faster(line, row, sizes.faster)
    for cause, stop in enumerate(machine.stops):
        place, stops = reference(line.rows, row, cause), _stops_in_words(machine, stop)
        if sizes.rarer:
            mtbf = stop.mtbf / (1 - sizes.rarer)
            if stop.counted_in == "cycles" and not stop.mtbf_cv:
                mtbf = max(round(mtbf), stop.mtbf + 1)
            words = f"{_percent(1 - stop.mtbf / mtbf)} fewer {stops}"
            yield Action("rarer", words, {f"{place}.mtbf": mtbf}, row, machine.name)
        if sizes.shorter:
            words, mttr = f"{_percent(sizes.shorter)} shorter {stops}", stop.mttr * (1 - sizes.shorter)
            yield Action("shorter", words, {f"{place}.mttr": mttr}, row, machine.name)
    if sizes.more_machines:
        count = machine.count + sizes.more_machines
        settings: dict[str, object] = {f"{reference(line.rows, row)}.count": count}
        words = _more(sizes.more_machines, "machine", machine.count)
        yield Action("more_machines", words, settings, row, machine.name)


def _of_stations(line: Line, sizes: Sizes, maximum: Sequence[float]) -> Iterator[Action]:
    for station in line.stations:
        row = station.rows[-1]
        if sizes.less_scrap and station.scrap:
            scrap = station.scrap * (1 - sizes.less_scrap)
            settings: dict[str, object] = {f"{reference(line.rows, row)}.scrap": scrap}
            yield Action(
                "less_scrap", f"{_percent(sizes.less_scrap)} less scrap", settings, row, station.name
            )
    for station, most in zip(slots(line), maximum, strict=True):
        size = station.buffer_after
        wanted = share_of(size, MORE_PLACES) if sizes.more_places is None else sizes.more_places
        if (more := int(min(wanted, most - size))) > 0:
            yield more_places(line, station, more)


def _of_line(line: Line, sizes: Sizes) -> Iterator[Action]:
    if line.pallets and sizes.more_pallets != 0:
        yield more_pallets(line.pallets, sizes.more_pallets or share_of(line.pallets, MORE_PALLETS))
    if line.repair_crew and sizes.more_repairers:
        crew = line.repair_crew + sizes.more_repairers
        words = _more(sizes.more_repairers, "repairer", line.repair_crew)
        yield Action("more_repairers", words, {"repair_crew": crew})


def _more(more: int, thing: str, present: int, where: str = "") -> str:
    return f"{more:,} more {thing}{'s' * (more > 1)}{where} ({present + more:,} in all)"


def _stops_in_words(machine: Machine, stop: Stop) -> str:
    if stop.cause == OWN_CAUSE:
        return "stops" if len(machine.stops) == 1 else "failures"
    return f"stops for {stop.cause}"


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%" if share < 10 else f"{share:.0%}"


def _cut(value: object, name: str, wholly: bool = False) -> float:
    if (share := zero_or_more(value, name)) > 1 or (share == 1 and not wholly):
        most = "at most 1" if wholly else "under 1"
        raise ValueError(f"{name} is a share, and must be {most}, not {share:g}: 0.25 means 25%")
    return share
