"""Both simulators against queueing theory, and against Ciw."""

import json
from math import factorial, inf
from pathlib import Path

import numpy as np
import pytest

from intervals import SIMULATORS, misses, simulated
from lineqa import Line, Machine, Stop

CIW = json.loads(Path(__file__).with_name("ciw_values").joinpath("values.json").read_text("utf-8"))["cases"]
pytestmark = pytest.mark.parametrize("method", SIMULATORS)


def assert_agrees(line, method, expected, horizon, half_widths=None):
    result = simulated(line, method, horizon, warmup=100)
    assert misses(result, expected, half_widths) == {}
    assert result.half_widths.time_in_line < 0.08 * result.time_in_line


def test_several_servers_follow_erlang(method):
    servers, offered = 3, 2.0
    all_busy = offered**servers / factorial(servers) / (1 - offered / servers)
    chance_to_wait = all_busy / (all_busy + sum(offered**k / factorial(k) for k in range(servers)))
    queue = chance_to_wait * offered / (servers - offered)
    line = Line.of([Machine("a", offered, count=servers)], interarrival_time=1)
    assert_agrees(line, method, {"queue": queue, "lead_time": queue + offered, "working": (2 / 3,)}, 2000)


@pytest.mark.parametrize(("cv", "load"), [(0, 0.8), (1.5, 0.5)])
def test_one_server_follows_pollaczek_and_khinchine(cv, load, method):
    wait = load / (1 - load) * (1 + cv**2) / 2
    line = Line.of([Machine("a", 1, cycle_cv=cv)], interarrival_time=1 / load)
    assert_agrees(line, method, {"throughput": load, "queue": load * wait, "lead_time": wait + 1}, 3000)


def test_a_queue_feels_the_variation_of_repairs(method):
    """The same formula, for a cycle of 1 together with the repairs that fall into it."""
    failures, mttr, cv, arrivals = 0.25, 2, 0.5, 0.4
    mean, variance = 1 + failures * mttr, failures * mttr**2 * (1 + cv**2)
    wait = arrivals * (variance + mean**2) / (2 * (1 - arrivals * mean))
    machine = Machine("a", 1, cycle_cv=0, stops=[Stop(1 / failures, mttr, mttr_cv=cv)])
    line = Line.of([machine], interarrival_time=1 / arrivals)
    assert_agrees(line, method, {"time_in_line": mean, "lead_time": mean + wait}, 4000)


@pytest.mark.parametrize(("times", "pallets", "way_back"), [([1, 1, 1, 1], 6, 0), ([0.5, 1.2, 0.8], 4, 2)])
def test_a_closed_loop_follows_mean_value_analysis(times, pallets, way_back, method):
    at_station = np.zeros(len(times))
    for parts in range(1, pallets + 1):
        stays = np.multiply(times, 1 + at_station)
        throughput = parts / (stays.sum() + way_back)
        at_station = throughput * stays
    working = throughput * np.array(times)
    rows = [Machine(f"m{i}", time, buffer_after=inf) for i, time in enumerate(times[:-1])]
    line = Line.of([*rows, Machine("last", times[-1], travel_time=way_back)], pallets=pallets)
    expected = {
        "throughput": throughput,
        "buffer_contents": tuple(at_station - working)[1:],
        "work_in_process": working[0] + at_station[1:].sum(),  # an empty pallet is not in process
    }
    assert_agrees(line, method, expected, 800)


def test_a_crew_follows_the_machine_repair_model(method):
    machines, crew, mtbf, mttr = 5, 2, 6, 3
    down = np.arange(machines + 1)
    weights = np.cumprod([1, *((machines - down[:-1]) / mtbf * mttr / np.minimum(down[1:], crew))])
    repaired, waiting = np.average([np.minimum(down, crew), np.maximum(down - crew, 0)], 1, weights)
    line = Line.of([Machine("a", 4, count=machines, stops=[Stop(mtbf, mttr)])], repair_crew=crew)
    expected = {
        "throughput": (machines - repaired - waiting) / 4,
        "crew_load": repaired / crew,
        "waiting_for_crew": (waiting / machines,),
    }
    assert_agrees(line, method, expected, 1500)


@pytest.mark.parametrize("case", CIW)
def test_ciw_finds_the_same(case, method):
    keys = dict(CIW[case]["line"])
    rows = [Machine(f"m{i}", **row) for i, row in enumerate(keys.pop("rows"))]
    line = Line.of(rows, blocking="after-service", **keys)
    assert_agrees(line, method, CIW[case]["means"], 2000, CIW[case]["half_widths"])
