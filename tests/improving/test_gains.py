from dataclasses import replace

import numpy as np
import pytest

from gallery import THREE_MACHINES, after_service, like_machines, plant, random_line
from lineqa import Line, evaluate
from lineqa.improving import gains
from lineqa.improving.gains import limits_of
from lineqa.improving.judge import ExactJudge, SimulatingJudge, half_widths
from lineqa.model.line import Variant, sped_up
from lineqa.runtime.resources import chosen_resources

RESOURCES = chosen_resources()


def simulating(line, seed=0):
    return SimulatingJudge(line, [Variant(line.buffers)] * 3, [seed], 1e7, RESOURCES)


def bottleneck_and_next_place(line, seed, resources):
    """Only a line with arrivals needs a result of its own."""
    return limits_of(line, evaluate(THREE_MACHINES), seed, resources)[1:3]


def test_exact_gains_are_those_of_the_changed_lines():
    faster, longer = bottleneck_and_next_place(THREE_MACHINES, 0, RESOURCES)
    changed = (
        replace(THREE_MACHINES, processing_rates=[1, 1.26, 0.9]),
        replace(THREE_MACHINES, buffers=[2, 5]),
    )
    expected = [evaluate(line).throughput / 0.621590393235 - 1 for line in changed]
    assert [faster.shares[1], longer.shares[1]] == pytest.approx(expected)
    # The washer is the slowest machine on its own, but the saw has less buffer to hide behind.
    assert (faster.best, longer.best, faster.method) == ((0,), (0,), "exact")


@pytest.mark.parametrize(("cv", "method"), [(1, "exact"), (0.5, "simulation")])
def test_mirror_images_tie(cv, method):
    faster, longer = bottleneck_and_next_place(replace(like_machines(4, 2), cycle_cv=[cv] * 4), 0, RESOURCES)
    assert (faster.best, longer.best, faster.method) == ((1, 2), (1,), method)


def test_without_chance_only_a_sole_slowest_machine_gains():
    line = Line([2, 1, 1.5], [0] * 3, [0] * 3, [1, 1], cycle_cv=[0] * 3)
    faster, longer = bottleneck_and_next_place(line, 0, RESOURCES)
    assert (faster.best, longer.best) == ((1,), ())
    assert faster.shares == pytest.approx((0, 0.05, 0), abs=1e-6)
    assert bottleneck_and_next_place(replace(line, processing_rates=[2, 1, 1]), 0, RESOURCES)[0].best == ()


@pytest.mark.parametrize("seed", range(6))
def test_paired_runs_match_exact_values_and_sharpen_their_differences(seed):
    line = random_line(seed, machines=(3, 4))
    line = after_service(line) if seed % 2 else line
    variants = [
        Variant(line.buffers),
        Variant(line.buffers, other=sped_up(line, 1, 1.05)),
        Variant((7, *line.buffers[1:])),
    ]
    truth, runs = (
        judge.throughputs(variants, RESOURCES) for judge in (ExactJudge(line), simulating(line, seed))
    )
    assert np.all(np.abs((runs - truth).mean(axis=1)) < 2 * half_widths(runs))
    errors = (runs - runs[0] - (truth - truth[0]))[1:]
    assert np.all(np.abs(errors.mean(axis=1)) < 2 * half_widths(errors))
    assert half_widths(errors)[0] < half_widths(runs)[0]


def test_paired_runs_match_a_single_evaluation_on_other_cycles():
    line = replace(THREE_MACHINES, cycle_cv=[0, 0.5, 1.5], blocking="after-service")
    runs = simulating(line).throughputs([Variant(line.buffers)], RESOURCES)
    assert runs.mean() == pytest.approx(evaluate(line).throughput, rel=0.004)


def test_a_variants_numbers_depend_on_neither_its_company_nor_the_threads():
    variants = [Variant((2, 4)), Variant((0, 9), other=sped_up(THREE_MACHINES, 2, 1.05)), Variant((5, 1))]
    together = simulating(THREE_MACHINES).throughputs(variants, RESOURCES)
    alone = simulating(THREE_MACHINES).throughputs(variants[2:], chosen_resources(threads=1))
    np.testing.assert_array_equal(together[2], alone[0])


def test_simulated_gains_cover_the_exact_ones_and_name_the_best(monkeypatch):
    monkeypatch.setattr(gains, "LEAST_WORK", 3e7)
    monkeypatch.setattr(gains, "WORK_PER_MACHINE", 0)
    covered = []
    for seed in range(40):
        line = random_line(seed, machines=(3, 3), sizes=(0, 8))
        line = after_service(line) if seed % 2 else line
        exact = bottleneck_and_next_place(line, 0, RESOURCES)
        with monkeypatch.context() as patch:
            patch.setattr(gains, "QUICK_SECONDS", 0)
            simulated = bottleneck_and_next_place(line, seed, RESOURCES)
        for truth, found in zip(exact, simulated, strict=True):
            assert (truth.method, found.method) == ("exact", "simulation")
            assert truth.best[0] in found.best or not found.best
            covered += list(np.abs(np.subtract(found.shares, truth.shares)) <= found.half_widths)
    assert 0.9 < np.mean(covered) < 1


def test_a_long_buffers_gain_is_still_that_of_one_place(monkeypatch):
    line = Line([1, 1], [1e-3, 2e-3], [1e-2, 2e-2], [300])
    exact = bottleneck_and_next_place(line, 0, RESOURCES)[1]
    monkeypatch.setattr(gains, "QUICK_SECONDS", 0)
    simulated = bottleneck_and_next_place(line, 0, RESOURCES)[1]
    assert abs(simulated.shares[0] - exact.shares[0]) < 2 * simulated.half_widths[0] < 0.2 * exact.shares[0]


def test_the_effort_goes_to_the_changes_that_could_be_best(monkeypatch):
    doubled, find = [], SimulatingJudge._find

    def watched(judge, variants, runs, resources):
        doubled.extend([len(variants)] * bool(runs.start))
        return find(judge, variants, runs, resources)

    monkeypatch.setattr(SimulatingJudge, "_find", watched)
    faster, longer = bottleneck_and_next_place(plant("bottles"), 0, RESOURCES)
    assert (faster.best, longer.best) == ((2,), (1,))  # the filler, and the few places before it
    assert 1 < max(doubled) < 8


def test_the_gains_of_a_line_that_has_not_settled_still_hold(monkeypatch):
    line = Line([1, 1.01], [1e-3] * 2, [1e-2] * 2, [3000])
    exact = bottleneck_and_next_place(line, 0, RESOURCES)[0]
    for name in ("QUICK_SECONDS", "WORK_PER_MACHINE"):
        monkeypatch.setattr(gains, name, 0)
    monkeypatch.setattr(gains, "LEAST_WORK", 3e7)
    monkeypatch.setattr("lineqa.simulation.comparison.ALWAYS_ALLOWED", 0)
    assert (
        SimulatingJudge(line, [Variant(line.buffers)] * 5, [0], 1.5e6, RESOURCES).comparison.experiment.gaps
        is not None
    )
    found = bottleneck_and_next_place(line, 0, RESOURCES)[0]
    assert np.all(np.abs(np.subtract(found.shares, exact.shares)) < found.half_widths)
