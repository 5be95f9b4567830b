"""How machines stop and are repaired: their timers, and the crew."""

from lineqa.runtime.compiled import repeatable_part
from lineqa.simulation.events.books import (
    NOBODY,
    add_in_process,
    charge,
    discard,
    drawn,
    enlist,
    first_in,
    free_pallets,
    link,
    pop,
    schedule,
    ticks,
    uniform,
    unlist,
)
from lineqa.simulation.events.flow import emptied
from lineqa.simulation.events.state import (
    CLOCK,
    CREW,
    CYCLES,
    DOWN,
    ENDLESS,
    FIXED,
    LOADING,
    PHASES,
    READY,
    SCRAPPED,
    STOPS,
    WAITING,
    WORK,
    WORKING,
    Record,
    State,
)

LIFE, KEPT, REPAIR, DRAWS_PER_STOP = range(4)


@repeatable_part
def is_due(state: State, machine: Record) -> bool:
    return (
        machine.worked >= machine.due_work
        or machine.finished >= machine.due_cycles
        or state.line[0].now >= machine.due_clock
    )


@repeatable_part
def stop(state: State, index: int) -> None:
    machine = state.machines[index]
    if machine.phase != WORKING:
        unlist(state, index)
    machine.stopped, machine.stopped_at = True, state.line[0].now
    destroys = False
    for each in range(machine.first_cause, machine.end_cause):
        cause = state.causes[each]
        destroys |= cause.scraps_part and cause.due <= _reading(machine, cause)
    if destroys and machine.missing < state.stations[machine.station].load:
        _destroy(state, index)


@repeatable_part
def end_repair(state: State, index: int) -> None:
    """The crew goes on to the machine that has waited longest, unless this visit still needs it."""
    line, machine = state.line[0], state.machines[index]
    needed = False
    for each in range(machine.cause, machine.end_cause):
        cause = state.causes[each]
        if cause.due <= _reading(machine, cause):
            if each == machine.cause or (each == machine.cause + 1 and cause.twin):
                wind(state, machine, cause)
            else:
                needed |= cause.needs_crew
    if machine.has_crew and not needed:
        machine.has_crew = False
        waiting = first_in(state, line.crew_list)
        if waiting == NOBODY:
            line.crew += 1
            state.totals[CREW] += line.now
        else:
            unlist(state, waiting)
            state.machines[waiting].has_crew = True
            _repair(state, state.machines[waiting])
            schedule(state, waiting)


@repeatable_part
def attend(state: State, index: int) -> None:
    """To the next cause that is due, of a stopped machine. After the last it goes on where it was."""
    line, machine = state.line[0], state.machines[index]
    for each in range(machine.first_cause, machine.end_cause):
        cause = state.causes[each]
        if cause.due > _reading(machine, cause):
            continue
        machine.cause = each
        if cause.needs_crew and not machine.has_crew:
            if not line.crew:
                link(state, state.before[line.crew_list], index)
                charge(state, machine, machine.totals + WAITING)
                machine.wakes = line.never
                return
            line.crew -= 1
            state.totals[CREW] -= line.now
            machine.has_crew = True
        _repair(state, machine)
        return
    machine.stopped = False
    machine.stopped_for += line.now - machine.stopped_at
    note_timers(state, machine)
    charge(state, machine, machine.totals + PHASES + machine.phase)
    if machine.phase != WORKING:
        enlist(state, state.stations[machine.station].lists + machine.phase, index)


@repeatable_part
def wind(state: State, machine: Record, cause: Record) -> None:
    """Draw a timer anew. Stops that are not `kept` are passed over, which leaves the others in place."""
    cause.due = _reading(machine, cause)
    while True:
        cause.drawn += DRAWS_PER_STOP
        life = cause.life * drawn(state, cause.life_table, cause.key, cause.drawn + LIFE)
        # An exponential time, rounded up, is the number of cycles up to one that has a given chance.
        cause.due += ticks(state, life + 0.5 * (cause.counts == CYCLES and cause.life_table != FIXED))
        if cause.due >= ENDLESS or uniform(cause.key, cause.drawn + KEPT) < cause.kept:
            return


@repeatable_part
def note_timers(state: State, machine: Record) -> None:
    machine.due_work = machine.due_cycles = machine.due_clock = ENDLESS
    for each in range(machine.first_cause, machine.end_cause):
        cause = state.causes[each]
        if cause.counts == WORK:
            machine.due_work = min(machine.due_work, cause.due)
        elif cause.counts == CLOCK:
            machine.due_clock = min(machine.due_clock, cause.due + machine.stopped_for)
        else:
            machine.due_cycles = min(machine.due_cycles, cause.due)


@repeatable_part
def _reading(machine: Record, cause: Record) -> int:
    """What this cause's timer counts, as it stood when the machine stopped."""
    if cause.counts == CLOCK:
        return machine.stopped_at - machine.stopped_for
    return machine.worked if cause.counts == WORK else machine.finished


@repeatable_part
def _repair(state: State, machine: Record) -> None:
    cause = state.causes[machine.cause]
    time = cause.repair * drawn(state, cause.repair_table, cause.key, cause.drawn + REPAIR)
    machine.wakes = state.line[0].now + ticks(state, time)
    state.totals[cause.totals + STOPS] += 1
    charge(state, machine, cause.totals + DOWN)


@repeatable_part
def _destroy(state: State, index: int) -> None:
    machine = state.machines[index]
    station, parts = state.stations[machine.station], 0
    while machine.head:
        discard(state, pop(state, machine))
        parts += 1
    lost, of_first_row = float(parts), parts * station.weight
    if machine.phase == LOADING and station.first_feeder < station.end_feeder:
        feeder = state.stations[state.feeders[station.first_feeder]]
        held = feeder.need - state.wanted[machine.wanted]
        lost, of_first_row = held / feeder.per_assembly, held * feeder.weight
    state.totals[machine.totals + SCRAPPED] += lost
    if machine.phase != READY or machine.station != 0 or state.line[0].enters_on_loading:
        add_in_process(state, -of_first_row)
    free_pallets(state, of_first_row)
    if machine.phase > READY:
        station.room += parts
    machine.spoilt += machine.phase == WORKING
    emptied(state, station, index)
