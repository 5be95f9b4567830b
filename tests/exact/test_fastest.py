"""Method "exact": each solver, forced on lines small enough for the oracle, and the choice among them."""

import dataclasses
import signal
import subprocess
import sys

import numpy as np
import pytest

import oracle
from gallery import backwards, hurried, like_machines, paper_eight, random_line
from lineqa import Line, SolverError, TooLargeError, evaluate
from lineqa.exact import aggregation, costs, fastest, matrix_free, waves
from lineqa.runtime.resources import chosen_resources

# Unequal sides of a long buffer, with long repairs: lumping each group misleads the matrix-free solver.
MISLEADING = Line([0.5, 1, 1, 1], [5e-4, 1.3e-3, 2.4e-3, 2e-3], [5e-3, 0.015, 0.023, 0.02], [176, 0, 1])


def solve_by(solver, line, threads=None):
    return fastest.solve_by(solver, line, chosen_resources(threads))


@pytest.mark.parametrize("solver", ["matrix-free", "aggregation"])
@pytest.mark.parametrize("seed", range(60))
def test_an_iterative_solver_equals_the_oracle(solver, seed):
    factor = hurried if solver == "aggregation" and seed % 3 == 0 else None
    shape = {"machines": (2, 3), "sizes": (0, 8)} if seed % 4 < 2 else {"machines": (4, 5), "sizes": (0, 2)}
    line = random_line(seed, **shape, stiff=seed % 2, rate_factor=factor)
    result = solve_by(solver, line)
    oracle.assert_same_measures(result, oracle.measures(line))
    states, rates = oracle.generator(line)
    listed = result.distribution()
    assert list(zip(map(tuple, listed.free_places), map(tuple, listed.down), strict=True)) == states
    np.testing.assert_allclose(listed.probabilities, oracle.stationary(rates), rtol=0, atol=1e-9)


@pytest.mark.parametrize(("failure", "repair"), [(1e-14, 1), (1e4, 1e4), (100, 0.1), (1e-9, 1e-7)])
def test_phases_of_extreme_machines(failure, repair):
    line = Line([1, 1, 1.1], [0.1, failure, 0], [1, repair, 0], [2, 3])
    oracle.assert_same_measures(solve_by("matrix-free", line), oracle.measures(line))


def test_the_residual_is_that_of_the_papers_equations(monkeypatch):
    monkeypatch.setattr(matrix_free, "TARGET", 1e-10)
    line = like_machines(4, 3)
    result = solve_by("matrix-free", line)
    rates, probabilities = oracle.generator(line)[1], result.distribution().probabilities
    expected = np.abs(probabilities @ rates).sum() / -(probabilities @ rates.diagonal())
    assert expected > 1e-14
    assert result.residual == pytest.approx(expected, rel=0.01, abs=0)


@pytest.mark.parametrize("solver", ["matrix-free", "aggregation"])
def test_an_answer_stopped_early_is_refused(solver, monkeypatch):
    for module in (matrix_free, aggregation):
        monkeypatch.setattr(module, "TARGET", 1e-4)
    with pytest.raises(SolverError, match="residual"):
        solve_by(solver, like_machines(4, 3))


@pytest.mark.parametrize(
    ("line", "throughput"),
    [  # From an independent iterative solver, confirmed by the Storm model checker or by plain Gauss-Seidel.
        (like_machines(6, 3), 0.518138899),
        (like_machines(7, 3), 0.500921758),
        (Line([1] * 7, [0.1, 0.1, 0.1, 0.4, 0.8, 1.2, 1.6], [4.9] * 7, [9, 9, 9, 1, 1, 1]), 0.436918063),
        (paper_eight(1), 0.436918063),
    ],
)
def test_outside_values_on_up_to_23_million_states(line, throughput):
    assert evaluate(line, "exact").throughput == pytest.approx(throughput, rel=0, abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_a_large_stiff_line_and_its_reverse_agree(seed):
    line = random_line(seed, machines=(6, 6), sizes=(1, 6), stiff=True)
    assert evaluate(backwards(line), "exact").throughput == pytest.approx(
        evaluate(line, "exact").throughput, rel=1e-9
    )


def test_a_large_line_with_rate_factors():
    line = like_machines(6, 3)
    doubled = evaluate(dataclasses.replace(line, rate_factor=lambda *_: 2), "exact")
    assert doubled.details.startswith("aggregation")
    expected = evaluate(dataclasses.replace(line, processing_rates=[2] * 6), "exact")
    assert doubled.throughput == pytest.approx(expected.throughput, rel=1e-9)


def test_when_one_solver_stalls_the_next_takes_over(monkeypatch):
    expected = solve_by("direct", MISLEADING).throughput
    monkeypatch.setattr(costs, "SUPERLU_ENTRIES", 0)
    monkeypatch.setattr(matrix_free, "PATIENCE", 5)
    least = costs.routes(MISLEADING)[0].gigabytes
    for limit, solver in [(None, "aggregation"), (least, "cautious matrix-free")]:
        result = evaluate(MISLEADING, "exact", memory_limit_gb=limit)
        assert result.details.startswith(solver)
        assert result.throughput == pytest.approx(expected, rel=1e-9)


def test_the_number_of_threads_changes_no_bit(monkeypatch):
    monkeypatch.setattr(waves, "STATES_PER_TASK", 50)
    monkeypatch.setattr("lineqa.runtime.resources._cores", lambda: 3)
    alone, together = (solve_by("matrix-free", like_machines(6, 3), threads) for threads in (1, 3))
    assert alone == together


@pytest.mark.parametrize("method", ["exact", "exact-gauss"])
def test_factors_that_trap_a_buffer_at_both_ends_raise(method):
    def trap(machine, free_before, _):
        return 1 if machine == 0 else 3 if free_before > 60 else 0.3

    with pytest.raises(SolverError):
        evaluate(Line([1, 1], [0.1, 0.1], [1, 1], [120], rate_factor=trap), method)


def test_the_memory_limit_is_stated():
    with pytest.raises(TooLargeError, match=r"23,486,304 states.*over the memory limit of 0\.1 GB"):
        evaluate(paper_eight(1), "exact", memory_limit_gb=0.1)


def test_a_small_line_does_not_even_import_numba():
    line = "lineqa.Line([1] * 4, [1] * 4, [1] * 4, [4] * 3)"
    code = f"import sys, lineqa; lineqa.evaluate({line}); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize("options", ["'exact'", "'simulation', horizon=1e13"])
def test_ctrl_c_stops_a_long_solve(options):
    line = "lineqa.Line([1] * 5, [0.01] * 5, [0.1] * 5, [15] * 4)"
    code = f"""
import faulthandler, signal, lineqa
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
faulthandler.dump_traceback_later(120, exit=True)  # ends by itself, whatever becomes of the test
lineqa.evaluate({line}, {options}, progress=True)
"""
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as run:
        run.stderr.read(1)
        run.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in run.stderr.read()
