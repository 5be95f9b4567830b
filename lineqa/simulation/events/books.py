"""The engine's bookkeeping: the calendar, lists of machines, chains of parts, and where the time goes."""

import numpy as np

from lineqa.runtime.compiled import repeatable_part
from lineqa.simulation.events.state import (
    ALARM,
    EXPONENTIAL,
    FIXED,
    PHASES,
    WORK_IN_PROCESS,
    WORKING,
    Record,
    State,
)
from lineqa.simulation.variates import cell_of, exponential, random_bits

NOBODY = -1


@repeatable_part
def drawn(state: State, table: int, key: np.uint64, count: int) -> float:
    """A time of mean 1."""
    if table == FIXED:
        return 1.0
    bits = random_bits(key, count)
    return (
        exponential(bits)
        if table == EXPONENTIAL
        else state.tables[np.uint64(table), np.uint64(cell_of(bits))]
    )


@repeatable_part
def uniform(key: np.uint64, count: int) -> float:
    return np.int64(random_bits(key, count) >> np.uint64(11)) * 2.0**-53


@repeatable_part
def ticks(state: State, time: float) -> int:
    """Nothing that lasts takes less than one."""
    return max(np.int64(min(time + 0.5, state.line[0].never)), 1)  # type: ignore[return-value]


@repeatable_part
def schedule(state: State, index: int) -> None:
    """Enter a machine's next event. An entry is the time and then the index, so ties go in row order."""
    line, machine, calendar = state.line[0], state.machines[index], state.calendar
    if machine.stopped or machine.phase == ALARM:
        time = machine.wakes
    elif machine.phase == WORKING:
        time = min(machine.since + min(machine.left, machine.due_work - machine.worked), machine.due_clock)
    else:
        time = machine.due_clock
    entry = (min(time, line.never) << line.slot_bits) | index
    place = np.uint64((1 << line.slot_bits) + index)
    calendar[place] = entry
    while place > np.uint64(1):  # a counted loop would be unrolled into branches that cannot be predicted
        entry = min(entry, calendar[place ^ np.uint64(1)])
        place >>= np.uint64(1)
        calendar[place] = entry


@repeatable_part
def first_in(state: State, members: int) -> int:
    index = np.int64(state.after[members])
    return NOBODY if index == members else index  # type: ignore[return-value]


@repeatable_part
def enlist(state: State, members: int, index: int) -> None:
    """The fullest come first, and then the earliest tickets. Only after a stop is that not the list's end."""
    machine, ahead = state.machines[index], state.before[members]
    while ahead != members:
        other = state.machines[ahead]
        if (other.missing, other.ticket) < (machine.missing, machine.ticket):
            break
        ahead = state.before[ahead]
    link(state, ahead, index)


@repeatable_part
def link(state: State, ahead: int, index: int) -> None:
    behind = state.after[ahead]
    state.before[index], state.after[index] = ahead, behind
    state.after[ahead] = state.before[behind] = index


@repeatable_part
def unlist(state: State, index: int) -> None:
    ahead, behind = state.before[index], state.after[index]
    state.after[ahead], state.before[behind] = behind, ahead


@repeatable_part
def charge(state: State, machine: Record, account: int) -> None:
    """From now on its time goes to another total."""
    now = state.line[0].now
    state.totals[machine.account] += now - machine.since
    machine.since, machine.account = now, account


@repeatable_part
def enter_phase(state: State, station: Record, index: int, phase: int) -> None:
    line, machine = state.line[0], state.machines[index]
    line.ticket += 1
    machine.phase, machine.ticket = phase, line.ticket
    charge(state, machine, machine.totals + PHASES + phase)
    if phase != WORKING and not machine.stopped:
        link(state, state.before[station.lists + phase], index)


@repeatable_part
def touch(state: State, number: int) -> None:
    line, station = state.line[0], state.stations[number]
    if not station.touched:
        station.touched = True
        state.touched[np.uint64(line.touched)] = number
        line.touched += 1


@repeatable_part
def new_part(state: State) -> int:
    line = state.line[0]
    line.live_parts += 1
    if line.spare_part:
        part = line.spare_part
        line.spare_part = state.parts[part].next
        return part
    line.used_parts += 1
    return line.used_parts


@repeatable_part
def discard(state: State, part: int) -> None:
    line = state.line[0]
    line.live_parts -= 1
    state.parts[part].next, line.spare_part = line.spare_part, part


@repeatable_part
def append(state: State, holder: Record, part: int) -> None:
    state.parts[part].next = 0
    if holder.head:
        state.parts[holder.tail].next = part
    else:
        holder.head = part
    holder.tail = part


@repeatable_part
def pop(state: State, holder: Record) -> int:
    part = holder.head
    holder.head = state.parts[part].next
    return part


@repeatable_part
def add_in_process(state: State, parts: int) -> None:
    """Like every level, it is integrated by adding the times of leaving and taking off those of entering."""
    line = state.line[0]
    line.in_process += parts
    state.totals[WORK_IN_PROCESS] -= parts * float(line.now)


@repeatable_part
def free_pallets(state: State, pallets: int) -> None:
    line = state.line[0]
    if line.all_pallets:
        line.pallets += pallets
        touch(state, 0)
