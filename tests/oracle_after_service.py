"""The oracle for blocking after service. It moves parts one by one, and shares no code with lineqa."""

import numpy as np

from oracle import stationary


def settled(line, waiting, doing):
    """Move parts on until none can move."""
    waiting, doing, last = list(waiting), list(doing), len(doing) - 1
    while True:
        before = (tuple(waiting), tuple(doing))
        for i in range(last + 1):
            if doing[i] == "blocked":
                if i == last:
                    doing[i] = "starved"
                elif doing[i + 1] == "starved" and waiting[i] == 0:
                    doing[i], doing[i + 1] = "starved", "working"
                elif waiting[i] < line.buffers[i]:
                    doing[i], waiting[i] = "starved", waiting[i] + 1
            if doing[i] == "starved" and (i == 0 or waiting[i - 1] > 0):
                doing[i] = "working"
                if i > 0:
                    waiting[i - 1] -= 1
        if before == (tuple(waiting), tuple(doing)):
            return before


def finishing_rate(line, state, i):
    waiting, doing = state
    if doing[i] != "working":
        return 0
    free = [size + 1 - waiting[j] - (doing[j + 1] != "starved") for j, size in enumerate(line.buffers)]
    factor = line.rate_factor(i, [None, *free][i], [*free, None][i]) if line.rate_factor else 1
    return factor * line.processing_rates[i]


def moves(line, state):
    waiting, doing = state
    for i, now in enumerate(doing):
        changes = {
            "working": {"blocked": finishing_rate(line, state, i), "down": line.failure_rates[i]},
            "down": {"working": line.repair_rates[i]},
        }
        for then, rate in changes.get(now, {}).items():
            if rate:
                yield settled(line, waiting, (*doing[:i], then, *doing[i + 1 :])), rate


def chain(line):
    """The states that can be reached from an empty line, and the rates between them."""
    states = [settled(line, [0] * len(line.buffers), ["starved"] * line.machines)]
    index, entries = {states[0]: 0}, []
    for state in states:
        for target, rate in moves(line, state):
            if target not in index:
                index[target] = len(states)
                states.append(target)
            entries.append((index[state], index[target], rate))
    rates = np.zeros((len(states), len(states)))
    for source, target, rate in entries:
        rates[source, target] += rate
    return states, rates


def measures(line):
    states, rates = chain(line)
    probabilities = stationary(rates)
    waiting, doing = (np.array(column) for column in zip(*states, strict=True))
    found = {name: probabilities @ (doing == name) for name in ("working", "down", "starved", "blocked")}
    found["throughput"] = probabilities @ [finishing_rate(line, state, line.machines - 1) for state in states]
    found["buffer_contents"] = probabilities @ waiting
    found["work_in_process"] = probabilities @ (waiting.sum(axis=1) + (doing != "starved").sum(axis=1))
    found["time_in_line"] = found["work_in_process"] / found["throughput"]
    return found
