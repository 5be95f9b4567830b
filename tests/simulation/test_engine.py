"""The two kernels against each other and against a plain recursion, and the random times against theory."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from gallery import like_machines, plant, serial_plant
from lineqa import Line
from lineqa.model.line import Variant
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation import lanes, leaps
from lineqa.simulation.engine import Engine
from lineqa.simulation.recursion import DEPARTURE, STARVED, WAITED
from lineqa.simulation.variates import gamma_table

RESOURCES = chosen_resources()


def fixed_line(seed):
    """With many equal and nearly equal cycles, since ties are where leaping could go wrong."""
    random = np.random.default_rng(seed)
    count = random.integers(1, 9)
    return Line(
        random.choice([1, 1, 1.001, 2, random.uniform(0.5, 2)], count),
        10 ** random.uniform(-4, 0, count) * (random.random(count) > 0.2),
        10 ** random.uniform(-2.5, 0.5, count),
        random.choice([0, 0, 1, 2, 10, 300], count - 1),
        cycle_cv=[0] * count,
        blocking=["before-service", "after-service"][seed % 2],
    )


def test_leaping_gives_the_same_times_as_visiting_every_part():
    for seed in (*range(80), *range(160, 200)):
        engine = Engine(fixed_line(seed) if seed < 160 else serial_plant(seed, fixed=True), [seed], RESOURCES)
        if engine.own.bursts.any():
            continue
        faster = engine.line.changed({"1.cycle_time": 0.9 / engine.line.processing_rates[0]})
        variants = [engine.present, Variant(tuple(2 * size + 1 for size in faster.buffers), other=faster)]
        leapt, plain = (
            engine.run(variants, [0, 1, 50, 4000], [0], [0, 0], RESOURCES, True, True, leaping)
            for leaping in (True, False)
        )
        for found, expected in zip(leapt, plain, strict=True):
            np.testing.assert_array_equal(found, expected, err_msg=f"seed {seed}")


@pytest.mark.parametrize("seed", range(24))
def test_the_lanes_follow_the_recursion_as_written(seed):
    line, parts = fixed_line(seed), 400
    line = replace(line, cycle_cv=np.random.default_rng(seed).choice([0, 0.3, 1], line.machines))
    line = line if seed < 8 else serial_plant(seed)
    engine = Engine(line, [seed], RESOURCES)
    travels = [round(row.travel_time / engine.tick) for row in line.rows]
    runs = engine.run(
        [Variant(line.buffers)], range(1, parts + 1), [0], range(1), RESOURCES, measured=True, leaping=False
    )
    times, left, taken = runs.busy[:, :, 5], {}, {}
    starved, waited = np.zeros((2, line.machines))
    for part, i in np.ndindex(parts, line.machines):
        free = left.get((i, part - 1), 0)
        arrives = left[i - 1, part] + travels[i - 1] if i else free
        taken[i, part], places = max(arrives, free), [*line.buffers, 0][i]
        room = taken.get((i + 1, part - places), 0) if travels[i] else left.get((i + 1, part - 1 - places), 0)
        if line.blocking == "after-service":
            left[i, part] = max(max(arrives, free) + times[part, i], room)
        else:
            left[i, part] = max(arrives, free, room) + times[part, i]
        starved[i] += max(arrives - free, 0)
        waited[i] += max(free - arrives, 0)
    totals = runs.totals[..., 5]
    assert totals[-1, DEPARTURE] == pytest.approx(
        [left[i, parts - 1] for i in range(line.machines)], rel=1e-12
    )
    assert totals[:, [STARVED, WAITED]].sum(axis=0) == pytest.approx(np.array([starved, waited]), abs=1e-3)


def test_the_cheaper_kernel_is_taken(monkeypatch):
    def kernel_for(line):
        engine = Engine(line, [0], RESOURCES)
        engine.work_per_part()  # its probe leaps in any case
        with monkeypatch.context() as patch:
            taken = []
            patch.setattr(lanes, "send_in_lanes", lambda *_: taken.append("lanes"))
            patch.setattr(leaps, "send_in_leaps", lambda *_: taken.append("leaps"))
            engine.run([engine.present], [10], [0], range(1), RESOURCES)
        return taken[0]

    assert [kernel_for(plant(name)) for name in ("cans", "body", "snacks")] == ["leaps", "lanes", "lanes"]


def test_leaping_costs_no_more_with_longer_buffers():
    line = plant("bottles")
    longer = replace(line, buffers=[100 * size for size in line.buffers])
    assert Engine(longer, [0], RESOURCES).work_per_part() < 1.2 * Engine(line, [0], RESOURCES).work_per_part()


@pytest.mark.parametrize("cv", [1e-6, 0.003, 0.004, 0.05, 0.5, 1, 3, 30])
def test_a_table_has_the_mean_variance_and_tail_of_its_gamma(cv):
    values, chances = gamma_table(cv**-2)
    assert (chances.sum(), values @ chances) == pytest.approx((1, 1), rel=1e-11)
    assert (values - 1) ** 2 @ chances == pytest.approx(cv**2, rel=1e-4)
    assert chances[values > stats.gamma.isf(1e-6, cv**-2, scale=cv**2)].sum() == pytest.approx(1e-6, rel=0.1)


@pytest.mark.parametrize("cv", [0.2, 1, 2])
def test_cycles_are_independent_and_have_their_distribution(cv):
    engine = Engine(replace(like_machines(2, 0, failure=0), cycle_cv=[cv] * 2), [0], RESOURCES)
    cycles = engine.run([engine.present], range(1, 2001), [0], range(2), RESOURCES).busy[:, :2] * engine.tick
    assert stats.kstest(cycles.ravel(), stats.gamma(cv**-2, scale=cv**2).cdf).statistic < 0.008
    for axis in range(3):
        assert abs(np.corrcoef(cycles.ravel(), np.roll(cycles, 1, axis).ravel())[0, 1]) < 0.015


@pytest.mark.parametrize("rate", [1, 1.05, 0.7])
def test_repairs_are_compound_poisson_in_working_time(rate):
    engine = Engine(Line([1], [0.7], [2], [], cycle_cv=[0]), [0], RESOURCES)
    variant = Variant((), other=replace(engine.line, processing_rates=[rate]))
    busy = engine.run([variant], range(1, 10001), [0], range(2), RESOURCES).busy
    repairs = busy[:, -1] * engine.tick - 1 / rate
    found = np.mean(repairs < 1e-6), repairs.mean(), repairs.var()
    assert found == pytest.approx((math.exp(-0.7 / rate), 0.35 / rate, 0.35 / rate), rel=0.02)
