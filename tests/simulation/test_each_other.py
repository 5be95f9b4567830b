"""On random lines the two simulators must agree, and each must keep the laws of flow."""

from dataclasses import fields
from functools import cache

import numpy as np
import pytest

from gallery import random_plant
from intervals import SIMULATORS, flat, misses, simulated
from lineqa import evaluate
from lineqa.model.result import Measures

SEEDS = range(12)


def measures(result):
    values = {each.name: getattr(result, each.name) for each in fields(Measures)}
    return {name: value for name, value in values.items() if value is not None}


@cache
def answer(seed, method):
    return simulated(random_plant(seed), method, horizon=500, warmup=100)


@pytest.mark.parametrize("seed", range(60))
def test_without_chance_they_agree_to_round_off(seed):
    """These lines are full of ties. The horizon falls between two instants."""
    line = random_plant(seed, chance=False)
    simpy, compiled = (
        measures(evaluate(line, method, horizon=200.05, warmup=0, replications=2)) for method in SIMULATORS
    )
    assert simpy.keys() == compiled.keys()
    for name, value in simpy.items():
        assert flat(compiled[name]) == pytest.approx(flat(value), rel=1e-6, abs=1e-6), name


@pytest.mark.parametrize("seed", SEEDS)
def test_with_chance_every_measure_agrees_within_the_intervals(seed):
    """The slack is for what is too rare to occur in SimPy's runs, and so has no interval."""
    simpy, compiled = (answer(seed, method) for method in SIMULATORS)
    assert measures(simpy).keys() == measures(compiled).keys()
    assert misses(simpy, measures(compiled), measures(compiled.half_widths), slack=0.002) == {}


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("seed", SEEDS)
def test_all_time_is_accounted_for(seed, method):
    result = answer(seed, method)
    assert np.sum([result.working, result.down, result.starved, result.blocked], axis=0) == pytest.approx(1)
    causes = [sum(row) for row in result.down_by_cause]
    assert np.add(causes, result.waiting_for_crew) == pytest.approx(result.down)


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("seed", range(8))
def test_every_part_that_arrives_leaves_or_is_lost(seed, method):
    """In a start from empty with parts far apart, so that only the last few can still be on their way."""
    line = random_plant(seed, queues=False).changed({"interarrival_time": 20, "interarrival_cv": 0})
    result = evaluate(line, method, horizon=20 * 500, warmup=0, replications=2)
    size, lost = 1, 0  # in the first row's parts
    for station in (each for each in line.stations if each.on_main_path):
        lost += size * sum(result.scrap[i] for i in station.rows)
        size *= station.per_assembly
    missing = 500 - 20 * 500 * (size * result.throughput + lost)
    assert 0 <= missing <= 2 * result.work_in_process + 3


@pytest.mark.parametrize("method", SIMULATORS)
@pytest.mark.parametrize("seed", range(8))
def test_littles_law_holds_where_no_part_is_lost_or_joined(seed, method):
    """The parts are timed one by one, and counted over time, so each side is measured by itself."""
    keys = {"scrap": 0, "per_assembly": 1}
    line = random_plant(seed, stations=(2, 3), queues=False)
    spared = {
        f"{i}.{k}.scraps_part": False
        for i, row in enumerate(line.rows, start=1)
        for k in range(1, len(row.stops) + 1)
    }
    line = line.changed(spared | {f"{i + 1}.{key}": keys[key] for i in range(line.machines) for key in keys})
    horizon = 2000 if method == "simpy" else 100_000
    result = evaluate(line, method, horizon=horizon, warmup=50, replications=2)
    edges = 2 * result.time_in_line / horizon  # the stays that reach over either end of the horizon
    assert result.work_in_process == pytest.approx(result.throughput * result.time_in_line, rel=edges)
