"""A slow and obvious solver, written from the model's rules alone. It shares no code with lineqa."""

import numpy as np


def moves(line, state):
    """Each (next state, rate, machine that finishes a part or None)."""
    free, down = state
    last = len(down) - 1
    for i in range(last + 1):
        flipped = tuple(1 - s if j == i else s for j, s in enumerate(down))
        if down[i]:
            yield (free, flipped), line.repair_rates[i], None
        elif condition(line, state, i) == "working":
            if line.failure_rates[i] > 0:
                yield (free, flipped), line.failure_rates[i], None
            factor = 1
            if line.rate_factor:
                factor = line.rate_factor(i, free[i - 1] if i > 0 else None, free[i] if i < last else None)
            moved = tuple(m + (j == i - 1) - (j == i) for j, m in enumerate(free))
            yield (moved, down), factor * line.processing_rates[i], i


def condition(line, state, i):
    free, down = state
    if i > 0 and free[i - 1] == line.buffers[i - 1] + 1:
        return "starved"
    if i < len(free) and free[i] == 0:
        return "blocked"
    return "down" if down[i] else "working"


def generator(line):
    """The states that can be reached from an empty line, sorted, and the dense Q."""
    empty = (tuple(size + 1 for size in line.buffers), (0,) * len(line.processing_rates))
    seen, queue = {empty}, [empty]
    while queue:
        for target, _, _ in moves(line, queue.pop()):
            if target not in seen:
                seen.add(target)
                queue.append(target)
    index = {state: i for i, state in enumerate(sorted(seen))}
    rates = np.zeros((len(index), len(index)))
    for state, i in index.items():
        for target, rate, _ in moves(line, state):
            rates[i, index[target]] += rate
    return list(index), rates - np.diag(rates.sum(axis=1))


def stationary(rates):
    """Grassmann, Taksar and Heyman's elimination: it never subtracts, so stiffness cannot hurt it."""
    rates = rates.copy()
    for k in range(len(rates) - 1, 0, -1):
        rates[:k, k] /= rates[k, :k].sum()
        sources = np.flatnonzero(rates[:k, k])
        rates[sources, :k] += np.outer(rates[sources, k], rates[k, :k])
    weights = np.ones(len(rates))
    for k in range(1, len(rates)):
        weights[k] = weights[:k] @ rates[:k, k]
    return weights / weights.sum()


def measures(line):
    states, rates = generator(line)
    probabilities = stationary(rates)
    machines = range(len(line.processing_rates))

    def mean(value):
        return sum(p * value(state) for state, p in zip(states, probabilities, strict=True))

    def parts(state):
        return [size + 1 - free for size, free in zip(line.buffers, state[0], strict=True)]

    found = {
        name: [mean(lambda s, i=i, name=name: condition(line, s, i) == name) for i in machines]
        for name in ("working", "down", "starved", "blocked")
    }
    found["throughput"] = mean(lambda s: sum(rate for _, rate, by in moves(line, s) if by == machines[-1]))
    found["buffer_contents"] = [mean(lambda s, i=i: max(parts(s)[i] - 1, 0)) for i in machines[:-1]]
    found["work_in_process"] = mean(lambda s: sum(parts(s)) + (condition(line, s, 0) != "blocked"))
    found["time_in_line"] = found["work_in_process"] / found["throughput"]
    return found


def assert_same_measures(result, expected, tolerance=1e-9):
    for name, value in expected.items():
        floor = 0 if name == "throughput" else tolerance
        np.testing.assert_allclose(getattr(result, name), value, rtol=tolerance, atol=floor, err_msg=name)
