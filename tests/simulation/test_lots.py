"""Fast lines in lots: against closed forms, the recursion, and runs part by part."""

import math
from pathlib import Path

import numpy as np
import pytest

from lineqa import Line, Machine, Stop, compare, evaluate, read_line
from lineqa.runtime.resources import chosen_resources
from lineqa.simulation.events import long_run
from lineqa.simulation.events.lots import doubt, lot_size
from lineqa.simulation.replications import as_arrays

RESOURCES = chosen_resources()
PLANTS = Path(__file__).parents[2] / "config/lines/plants"
STOPS = [Stop(45_000, 5_000)]
# The packer is never in the way, so the fillers make 2 × 0.9 × 0.98 bottles in a unit of time.
FILLING = Line.of(
    [
        Machine("filler", 1, cycle_cv=0, count=2, stops=STOPS, scrap=0.02, buffer_after=900, per_assembly=6),
        Machine("packer", 2, cycle_cv=0),
    ],
    blocking="after-service",
)


def assert_alike(one, other, note=None):
    for name, value in as_arrays(one).items():
        if name in as_arrays(other):
            width = as_arrays(one.half_widths)[name] + as_arrays(other.half_widths)[name]
            assert np.isclose(value, as_arrays(other)[name], rtol=0, atol=1.5 * width).all(), (note, name)


def test_lots_are_turned_back_into_bottles_and_cases():
    result = evaluate(FILLING)
    assert "in lots of" in result.details
    assert abs(result.throughput - 2 * 0.9 * 0.98 / 6) < result.half_widths.throughput
    assert result.half_widths.throughput <= 0.002 * result.throughput
    assert result.scrap[0] == pytest.approx(2 * 0.9 * 0.02, rel=0.02)
    assert result.working[1] == pytest.approx(2 * result.throughput, rel=1e-3)


def test_gains_in_lots_are_those_found_by_hand():
    changes = {"filler.count": 1}, {"filler.scrap": 0.01}, {"filler.per_assembly": 12}
    found = compare(FILLING, *changes).scenarios[1:]
    for scenario, gain in zip(found, (-0.5, 0.99 / 0.98 - 1, -0.5), strict=True):
        assert abs(scenario.gain - gain) < scenario.gain_half_width < 0.003


@pytest.mark.parametrize("plant", ["bottles", "cans"])
def test_the_recursion_agrees_on_the_fast_plants(plant):
    line = read_line(PLANTS / f"{plant}.csv")
    result = long_run.simulate(line, "", RESOURCES, 0, precision=0.005)
    assert "in lots of" in result.details
    assert_alike(result, evaluate(line))


def fast_line(seed, size):
    """Its buffers and repairs are only some lots long, so that errors show."""
    rng, rows, packed = np.random.default_rng(seed), [], 1
    for following in range(rng.integers(2, 5))[::-1]:
        count, repair = int(rng.choice([1, 1, 2, 5])), size * rng.uniform(3, 30)
        cycle, counted_in = rng.uniform(1, 1.2) * count * packed, rng.choice(["work", "clock", "cycles"])
        between = repair * rng.uniform(6, 50) / (cycle if counted_in == "cycles" else 1)
        places = math.ceil(size * rng.uniform(4, 60) / packed) * bool(following and rng.random() < 0.8)
        pack = int(rng.choice([1, 1, 2, 12])) if places and packed == 1 else 1
        keys = {
            "cycle_cv": rng.choice([0, 0, 0, 0.3, 1]),
            "scrap": rng.choice([0, 0, 0.01, 0.1]),
            "travel_time": places * packed * rng.choice([0, 0, 0.5]),
            "stops": [Stop(max(between, 1), repair, counted_in=str(counted_in))],
        }
        rows.append(
            Machine(f"m{following}", cycle, count=count, buffer_after=places, per_assembly=pack, **keys)
        )
        packed *= pack
    return Line.of(rows, blocking=("before-service", "after-service")[seed % 2], repair_crew=1 + seed % 3)


def test_runs_part_by_part_agree_on_random_lines(monkeypatch):
    size = 6
    lines = {seed: line for seed in range(60) if doubt(line := fast_line(seed, size), size) < 0.01}
    assert len(lines) > 12
    for seed, line in lines.items():
        results = []
        for forced in (1, size):
            monkeypatch.setattr(long_run, "lot_size", lambda *_, forced=forced: forced)
            precision = 0.004 + doubt(line, forced) * (forced > 1)
            results.append(long_run.simulate(line, "", RESOURCES, seed, precision=precision))
        assert_alike(*results, seed)


@pytest.mark.parametrize(
    "settings",
    [
        {"filler.buffer_after": 6},
        {"filler.travel_time": 448},
        {"filler.scraps_part": True},
        {"packer.parts_per_cycle": 2},
        {"interarrival_time": 1},
        {"filler.mtbf": 45, "filler.mttr": 5},
    ],
)
def test_a_line_that_lots_would_change_or_hardly_speed_up_gets_none(settings):
    assert lot_size([FILLING.changed(settings)], 0.002) == 1
    assert lot_size([FILLING, FILLING.changed(settings)], 0.002) == 1


def test_a_finer_precision_gets_smaller_lots():
    sizes = [lot_size([FILLING], precision) for precision in (0.002, 2e-4, 2e-6)]
    assert sizes[0] > sizes[1] > sizes[2] == 1
