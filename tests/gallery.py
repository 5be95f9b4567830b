"""Named and random lines for the tests."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from lineqa import Line
from lineqa.files.line_file import read_line_file

THREE_MACHINES = Line([1, 1.2, 0.9], [0.05, 0.02, 0.01], [0.5, 0.1, 0.2], [2, 4])


def like_machines(machines, size, failure=0.01, repair=0.1):
    return Line([1] * machines, [failure] * machines, [repair] * machines, [size] * (machines - 1))


def paper_three(size):
    return Line([1] * 3, [0.4, 0.4, 0.2], [1] * 3, [size] * 2)


def paper_four(size, alpha_1):
    return Line([1] * 4, [alpha_1, 0.4, 0.2, 0.1], [1] * 4, [size] * 3)


def paper_eight(case):
    return Line([1] * 8, [0.1] * 4 + [0.4 * (case + j) for j in range(4)], [4.9] * 8, [9] * 4 + [1] * 3)


def plant(name):
    return read_line_file(Path(__file__).parents[1] / f"config/lines/plants/{name}.csv").line


def hurried(machine, free_before, free_after):
    """A rate factor of the paper's kind: faster with room ahead, slower as parts run out."""
    return (1 + 0.1 * machine + 0.5 * (free_after or 0)) / (1 + 0.4 * (free_before or 0))


def random_line(seed, machines=(1, 4), sizes=(0, 3), stiff=False, rate_factor=None):
    """One machine in five never fails. Stiff: repairs of 0.1 to 10,000 cycles, and maybe a slow machine."""
    random = np.random.default_rng(seed)
    count = random.integers(*machines, endpoint=True)
    processing = random.uniform(0.5, 2, count)
    repair = 10 ** random.uniform(*((-4, 1) if stiff else (-1, 0.5)), count)
    failure = repair * random.uniform(0.02, 0.5, count) * (random.random(count) > 0.2)
    if stiff and random.random() < 0.5:
        processing[random.integers(count)] /= 100
    buffers = random.integers(*sizes, count - 1, endpoint=True)
    return Line(processing, failure, repair, buffers, rate_factor=rate_factor)


def after_service(line):
    return replace(line, blocking="after-service")


def backwards(line):
    fields = ("processing_rates", "failure_rates", "repair_rates", "buffers")
    return replace(line, **{field: getattr(line, field)[::-1] for field in fields})
