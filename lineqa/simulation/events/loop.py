"""The engine's loop: take the next event, and then move all that can move."""

import numpy as np

from lineqa.runtime.compiled import repeatable_kernel, repeatable_part
from lineqa.simulation.events.books import NOBODY, charge, drawn, first_in, schedule, ticks, touch
from lineqa.simulation.events.flow import finish, move
from lineqa.simulation.events.loading import draw_arrival
from lineqa.simulation.events.state import (
    ALARM,
    CLOCK,
    CONTENT,
    CREW,
    ENDLESS,
    GOOD,
    LOADING,
    QUEUED,
    STEPS,
    TIME,
    WORK_IN_PROCESS,
    WORKING,
    Record,
    State,
)
from lineqa.simulation.events.stops import attend, end_repair, is_due, note_timers, stop, wind

ARRIVED, PAUSED, OUT_OF_PARTS, OUT_OF_TIME, LOCKED = range(5)


@repeatable_kernel
def advance(state: State, marks: np.ndarray, by_time: bool, totals: np.ndarray, steps: int) -> int:
    """Write the `totals` at each mark, a time or a count of good parts. It pauses after so many `steps`."""
    line = state.line[0]
    if line.steps == 0:
        _begin(state)
    outcome = _run(state, marks, by_time, totals, line.steps + steps)
    return LOCKED if _is_locked(state) else outcome


@repeatable_part
def _run(state: State, marks: np.ndarray, by_time: bool, totals: np.ndarray, last_step: int) -> int:
    line, calendar = state.line[0], state.calendar
    leaves, index, entry = 1 << line.slot_bits, 0, -1
    while True:
        if len(state.parts) - line.live_parts <= line.reserve and entry < 0:
            return OUT_OF_PARTS
        while line.touched:
            line.touched -= 1
            number = state.touched[np.uint64(line.touched)]
            state.stations[number].touched = False
            move(state, number)
            if line.has_factors:
                for near in range(max(number - 1, 0), min(number + 2, len(state.stations))):
                    _change_speed(state, near)
        if calendar[np.uint64(leaves + index)] == entry:  # most machines have started again by now
            schedule(state, index)

        entry = calendar[1]
        time, index = entry >> line.slot_bits, entry & (leaves - 1)
        while (time if by_time else line.good) >= marks[line.mark]:
            if by_time:
                line.now = marks[line.mark]
            _write(state, totals[line.mark])
            line.mark += 1
            if line.mark == len(marks):
                return ARRIVED
        if time >= line.never:
            return OUT_OF_TIME
        if len(state.parts) - line.live_parts <= line.reserve:
            return OUT_OF_PARTS
        if line.steps >= last_step:
            return PAUSED
        line.now = time
        line.steps += 1
        _happen(state, np.uint32(index))  # type: ignore[arg-type]


@repeatable_part
def _happen(state: State, index: int) -> None:
    machine = state.machines[index]
    touch(state, machine.station)
    if machine.phase == ALARM:
        machine.wakes = state.line[0].never
        return
    if machine.stopped:
        end_repair(state, index)
    else:
        if machine.phase == WORKING:
            _work_until_now(state, machine)
            if machine.left == 0:
                finish(state, state.stations[machine.station], index)
        if not is_due(state, machine):
            return
        stop(state, index)
    attend(state, index)


@repeatable_part
def _work_until_now(state: State, machine: Record) -> None:
    spell = state.line[0].now - machine.since
    machine.worked += spell
    machine.left -= spell
    charge(state, machine, machine.account)


@repeatable_part
def _change_speed(state: State, number: int) -> None:
    """Of a plain line's machine, whose rate factor follows the free places on either side."""
    index = state.stations[number].machine
    machine = state.machines[index]
    if machine.phase != WORKING:
        return
    place = _free_places(state, number - 1) if number else 0
    if not state.stations[number].last:
        place = place * (state.stations[number].places + 2) + _free_places(state, number)
    speed = state.factors[machine.factors + place]
    if speed != machine.speed:
        if not machine.stopped:
            _work_until_now(state, machine)
        machine.left = ticks(state, machine.left * machine.speed / speed) if machine.left else 0
        machine.speed = speed
        schedule(state, index)


@repeatable_part
def _free_places(state: State, number: int) -> int:
    station, follower = state.stations[number], state.machines[state.stations[number + 1].machine]
    return max(station.places - station.content + (follower.phase == LOADING), 0)


@repeatable_part
def _begin(state: State) -> None:
    line = state.line[0]
    line.steps = 1
    if line.interarrival:
        draw_arrival(state)
    for index in range(len(state.machines)):
        machine = state.machines[index]
        for each in range(machine.first_cause, machine.end_cause):
            wind(state, machine, state.causes[each])
        note_timers(state, machine)
        schedule(state, index)
    for number in range(len(state.stations) - 1, -1, -1):
        touch(state, number)


@repeatable_part
def _write(state: State, totals: np.ndarray) -> None:
    """With all that is still running closed at this instant. The run itself stays as it is."""
    line = state.line[0]
    now = float(line.now)
    for place in range(len(totals)):
        totals[place] = state.totals[place]
    totals[TIME], totals[GOOD], totals[STEPS] = now, line.good, line.steps
    totals[WORK_IN_PROCESS] += line.in_process * now
    totals[CREW] += (line.all_crew - line.crew) * now
    arrival, count = line.next_arrival, line.arrivals
    while line.interarrival and arrival < line.now:
        totals[QUEUED] += line.now - arrival
        count += 1
        arrival += ticks(state, line.interarrival * drawn(state, line.arrival_table, line.arrival_key, count))
    for number in range(len(state.stations)):
        totals[state.stations[number].totals + CONTENT] += state.stations[number].content * now
    for index in range(len(state.machines)):
        machine = state.machines[index]
        if machine.phase != ALARM:
            totals[machine.account] += line.now - machine.since


@repeatable_part
def _is_locked(state: State) -> bool:
    """Only a loop can lock up: when each pallet lies in a machine that cannot start until another comes."""
    stuck = 0
    for index in range(len(state.machines) if state.line[0].all_pallets else 0):
        machine = state.machines[index]
        station = state.stations[machine.station]
        if machine.phase != LOADING or not station.weight:
            continue
        waits, first = _pallets_wanted(state, machine) > 0, first_in(state, station.lists + LOADING)
        if first != NOBODY:  # a fuller machine that never steps aside keeps it from loading its other parts
            loader = state.machines[first]
            ahead = (loader.missing, loader.ticket) < (machine.missing, machine.ticket)
            waits |= ahead and loader.due_clock >= ENDLESS and _pallets_wanted(state, loader) > 0
        for each in range(machine.first_cause, machine.end_cause):
            waits &= not (state.causes[each].counts == CLOCK and state.causes[each].scraps_part)
        stuck += (station.batch - _pallets_wanted(state, machine)) * waits
    return 0 < state.line[0].all_pallets == stuck


@repeatable_part
def _pallets_wanted(state: State, machine: Record) -> int:
    return state.wanted[machine.wanted] if machine.station else machine.missing
