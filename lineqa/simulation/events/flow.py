"""How parts move: a machine loads, works and unloads."""

from lineqa.runtime.compiled import repeatable_part
from lineqa.simulation.events.books import (
    NOBODY,
    add_in_process,
    append,
    discard,
    drawn,
    enter_phase,
    first_in,
    free_pallets,
    pop,
    schedule,
    ticks,
    touch,
    uniform,
    unlist,
)
from lineqa.simulation.events.loading import load
from lineqa.simulation.events.state import (
    CONTENT,
    CYCLE_LUCK,
    FINISHED,
    IN_LINE,
    LEAD_TIME,
    LOADING,
    PUT,
    READY,
    SCRAP_LUCK,
    SCRAPPED,
    UNLOADING,
    WORKING,
    Record,
    State,
)


@repeatable_part
def move(state: State, number: int) -> None:
    """All that can move in one station. It touches the neighbours for which that makes a difference."""
    station = state.stations[number]
    while True:
        index = first_in(state, station.lists + UNLOADING)
        if index == NOBODY or not _unload(state, station, state.machines[index]):
            break
        unlist(state, index)
        emptied(state, station, index)
    while True:
        index = first_in(state, station.lists + READY) if station.room > 0 else NOBODY
        if index == NOBODY:
            index = first_in(state, station.lists + LOADING)
            if index == NOBODY or not load(state, number, state.machines[index]):
                return
        unlist(state, index)
        if station.room > 0:
            _start(state, number, index)
        else:
            enter_phase(state, station, index, READY)


@repeatable_part
def emptied(state: State, station: Record, index: int) -> None:
    machine = state.machines[index]
    machine.missing = station.load
    for place in range(station.first_feeder, station.end_feeder):
        number = state.feeders[place]
        feeder = state.stations[number]
        wanted = machine.wanted + feeder.input
        if not state.line[0].after_service and not feeder.travel:
            feeder.room += feeder.need - state.wanted[wanted]
            if first_in(state, feeder.lists + READY) != NOBODY:
                touch(state, number)
        state.wanted[wanted] = feeder.need
    enter_phase(state, station, index, LOADING)


@repeatable_part
def finish(state: State, station: Record, index: int) -> None:
    machine, totals = state.machines[index], state.totals
    totals[machine.totals + FINISHED] += 1
    if station.scrap:
        lost = 0
        for each in range(station.batch):
            part = pop(state, machine)
            if uniform(machine.scrap_key, machine.finished * station.batch + each) < station.scrap:
                discard(state, part)
                lost += 1
            else:
                append(state, machine, part)
        totals[machine.totals + SCRAP_LUCK] += lost - station.scrap * station.batch
        if lost:
            totals[machine.totals + SCRAPPED] += lost
            station.room += lost
            add_in_process(state, -lost * station.weight)
            free_pallets(state, lost * station.weight)
    machine.finished += 1
    if machine.head:
        enter_phase(state, station, index, UNLOADING)
    else:
        emptied(state, station, index)


@repeatable_part
def _unload(state: State, station: Record, machine: Record) -> bool:
    """Whether it is now empty."""
    now = state.line[0].now
    while machine.head:
        if station.last:
            _leave(state, station, pop(state, machine))
            continue
        loader = first_in(state, state.stations[station.next].lists + LOADING)
        # With no places, a part lies in the buffer for the instant that it takes to hand it over.
        if station.content >= station.places and (
            station.content
            or loader == NOBODY
            or not state.wanted[state.machines[loader].wanted + station.input]
        ):
            return False
        part = pop(state, machine)
        state.totals[station.totals + PUT] += 1
        if station.never_empty:
            for product in range(state.parts[part].product, state.mixes.shape[1]):
                state.mixes[station.mix, product] += 1
            discard(state, part)
            continue
        state.parts[part].ready = now + station.travel
        append(state, station, part)
        station.content += 1
        state.totals[station.totals + CONTENT] -= now
        if loader != NOBODY and station.content == 1:
            touch(state, station.next)
    return True


@repeatable_part
def _leave(state: State, station: Record, part: int) -> None:
    line, record = state.line[0], state.parts[part]
    in_line, lead_time = line.now - record.entered, line.now - record.arrived
    line.good += 1
    state.totals[IN_LINE] += in_line
    state.totals[LEAD_TIME] += lead_time
    if line.good >= line.next_sample and line.samples < len(state.samples):
        state.samples[line.samples, 0], state.samples[line.samples, 1] = in_line, lead_time
        line.samples += 1
        # Uneven gaps cannot fall in step with a pattern of the line.
        line.next_sample = line.good + 1 + int(uniform(line.sample_key, line.good) * (2 * line.stride - 1))
    add_in_process(state, -station.weight)
    if station.travel:  # the last station's buffer is the pallets' way back
        record.ready = line.now + station.travel
        append(state, station, part)
    else:
        discard(state, part)
    free_pallets(state, 0 if station.travel else 1)


@repeatable_part
def _start(state: State, number: int, index: int) -> None:
    line, station, machine = state.line[0], state.stations[number], state.machines[index]
    station.room -= 1
    if number == 0 and not line.enters_on_loading:
        state.parts[machine.head].entered = line.now
        add_in_process(state, 1)
    mean, part = state.cycle_times[machine.cycle_times], machine.head
    if machine.by_product:
        mean = 0.0
        while part:
            mean = max(mean, state.cycle_times[machine.cycle_times + state.parts[part].product])
            part = state.parts[part].next
    time = mean * drawn(state, machine.table, machine.cycle_key, machine.finished + machine.spoilt)
    state.totals[machine.totals + CYCLE_LUCK] += time - mean
    machine.left, machine.speed = ticks(state, time), 1.0
    enter_phase(state, station, index, WORKING)
    schedule(state, index)
