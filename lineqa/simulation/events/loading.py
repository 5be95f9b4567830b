"""How a machine gets its parts: from the stations that feed it, or new ones, with pallets and arrivals."""

from lineqa.runtime.compiled import repeatable_part
from lineqa.simulation.events.books import (
    NOBODY,
    add_in_process,
    append,
    discard,
    drawn,
    first_in,
    new_part,
    pop,
    schedule,
    ticks,
    touch,
    uniform,
)
from lineqa.simulation.events.state import (
    ARRIVAL_LUCK,
    CONTENT,
    DRAWN,
    ENTERED,
    QUEUED,
    TAKEN,
    UNLOADING,
    Record,
    State,
)


@repeatable_part
def load(state: State, number: int, machine: Record) -> bool:
    """Whether it now has all that it needs."""
    station = state.stations[number]
    awaited = (
        _fetch(state, number, machine) if station.first_feeder == station.end_feeder else state.line[0].never
    )
    for place in range(station.first_feeder, station.end_feeder):
        awaited = min(awaited, _take(state, state.feeders[place], machine))
    if machine.missing and awaited < state.line[0].never and awaited < state.machines[station.alarm].wakes:
        state.machines[station.alarm].wakes = awaited
        schedule(state, station.alarm)
    return machine.missing == 0


@repeatable_part
def _take(state: State, number: int, machine: Record) -> int:
    """From one feeder's buffer. It returns when the next part will have travelled, if it waits for that."""
    line, feeder = state.line[0], state.stations[number]
    place, awaited = machine.wanted + feeder.input, line.never
    wanted = before = state.wanted[place]
    while wanted:
        if feeder.never_empty:
            part = _made(state, feeder, feeder.mix)
        elif not feeder.content:
            break
        elif state.parts[feeder.head].ready > line.now:
            awaited = state.parts[feeder.head].ready
            break
        else:
            part = pop(state, feeder)
            feeder.content -= 1
            state.totals[feeder.totals + CONTENT] += line.now
        # An assembly goes on as its first part from the first feeder.
        if feeder.input == 0 and (feeder.per_assembly == 1 or wanted % feeder.per_assembly == 0):
            append(state, machine, part)
        else:
            discard(state, part)
        wanted -= 1
    taken = before - wanted
    state.wanted[place] = wanted
    machine.missing -= taken
    line.steps += taken
    state.totals[feeder.totals + TAKEN] += taken
    if (taken or (wanted and not feeder.places)) and first_in(state, feeder.lists + UNLOADING) != NOBODY:
        touch(state, number)
    if taken and feeder.travel and not line.after_service:
        feeder.room += taken
        touch(state, number)
    return awaited


@repeatable_part
def _fetch(state: State, number: int, machine: Record) -> int:
    """New parts, for a station that nothing feeds. It returns the time that it waits for, if any."""
    line, last = state.line[0], state.stations[len(state.stations) - 1]
    while machine.missing:
        if number == 0 and line.all_pallets and not line.pallets:
            if not last.head:
                break
            if state.parts[last.head].ready > line.now:
                return state.parts[last.head].ready
            discard(state, pop(state, last))
            line.pallets += 1
        if number == 0 and line.next_arrival > line.now:
            return line.next_arrival
        part = _made(state, state.stations[number], 0)
        append(state, machine, part)
        machine.missing -= 1
        line.steps += 1
        if number == 0:
            line.pallets -= 1
            state.totals[ENTERED] += 1
            if line.enters_on_loading:
                add_in_process(state, 1)
            if line.interarrival:
                state.parts[part].arrived = line.next_arrival
                state.totals[QUEUED] += line.now - line.next_arrival
                draw_arrival(state)
    return line.never


@repeatable_part
def draw_arrival(state: State) -> None:
    """The queue needs no storage: its parts are those arrivals that are past, and have not been drawn yet."""
    line = state.line[0]
    line.arrivals += 1
    gap = line.interarrival * drawn(state, line.arrival_table, line.arrival_key, line.arrivals)
    line.next_arrival += ticks(state, gap)
    state.totals[ARRIVAL_LUCK] += gap - line.interarrival


@repeatable_part
def _made(state: State, station: Record, mix: int) -> int:
    part = new_part(state)
    record, product, last = state.parts[part], 0, state.mixes.shape[1] - 1
    if last and station.weight:
        station.made += 1
        chance = uniform(station.key, station.made) * state.mixes[mix, last]
        while product < last and chance >= state.mixes[mix, product]:
            product += 1
        state.totals[DRAWN + product] += mix == 0
    record.product, record.entered, record.arrived = product, state.line[0].now, state.line[0].now
    return part
