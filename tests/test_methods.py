import dataclasses
import math
import pickle

import pytest

from gallery import THREE_MACHINES, hurried, like_machines
from lineqa import TooLargeError, evaluate
from lineqa.methods import EXACT_METHODS, METHODS


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_a_whole_result(method):
    result = evaluate(THREE_MACHINES, method)
    assert result.method == ("exact" if method == "auto" else method)
    assert result.throughput == pytest.approx(0.6216, rel=0.05)
    for shares in zip(result.working, result.down, result.starved, result.blocked, strict=True):
        assert sum(shares) == pytest.approx(1, abs=1e-9)
    assert len(result.buffer_contents) == 2
    assert result.time_in_line * result.throughput == pytest.approx(result.work_in_process)
    assert result.residual is not None or result.iterations or result.interval
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "gauss"}, "unknown method 'gauss'.*exact-gauss"),
        ({"method": "simpy", "replications": 1}, "replications must be 2 or more"),
        ({"method": "simpy", "horizon": 0}, "horizon must be greater than 0"),
        ({"method": "simpy", "warmup": math.nan}, "warmup must be finite"),
        ({"method": "simpy", "seed": -1}, "seed must be 0 or more"),
        ({"precision": 0.01, "horizon": 10}, "precision or horizon, not both"),
        ({"precision": 2}, "must be under 1"),
        ({"threads": 0}, "threads must be 1 or more"),
        ({"memory_limit_gb": -1}, "memory_limit_gb must be greater than 0"),
        ({"progress": "yes"}, "progress must be"),
        ({"method": "exact", "horizon": 10}, "horizon does not apply to method='exact'"),
        ({"method": "two-stage", "subsystem_method": "simpy"}, "unknown subsystem_method"),
    ],
)
def test_a_bad_option_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        evaluate(THREE_MACHINES, **arguments)


def test_only_a_line_is_taken():
    with pytest.raises(ValueError, match=r"must be a lineqa\.Line"):
        evaluate({"buffers": []})


@pytest.mark.parametrize("method", EXACT_METHODS)
@pytest.mark.parametrize("line", [like_machines(20, 10), like_machines(2, 10**12), like_machines(5000, 10)])
def test_a_chain_too_large_is_refused_with_a_pointer(method, line):
    with pytest.raises(TooLargeError, match=r"states.*use method="):
        evaluate(line, method)


def test_auto_simulates_a_large_line():
    result = evaluate(like_machines(20, 3))
    assert result.method == "simulation"
    assert result.interval[0] < result.throughput < result.interval[1]
    with pytest.raises(ValueError, match="gives no distribution"):
        result.distribution()


def test_auto_uses_simpy_for_what_the_compiled_simulator_cannot_express():
    short, line = (dataclasses.replace(like_machines(20, size), rate_factor=hurried) for size in (3, 400))
    assert evaluate(short, horizon=50, warmup=50).method == "simulation"
    assert evaluate(line, horizon=50, warmup=50).method == "simpy"
    with pytest.raises(ValueError, match="too long for that: use method='simpy'"):
        evaluate(line, "simulation")


def test_auto_is_exact_where_a_simulation_would_never_settle(monkeypatch):
    monkeypatch.setattr("lineqa.methods.QUICK_SECONDS", 0)
    assert evaluate(like_machines(2, 100_000)).method == "exact"


def test_auto_takes_the_cheaper_method_where_exact_is_not_quick(monkeypatch):
    monkeypatch.setattr("lineqa.methods.QUICK_SECONDS", 0)
    line = like_machines(6, 3)
    assert evaluate(line, precision=0.02).method == "simulation"
    assert evaluate(line, precision=0.0001).method == "exact"


@pytest.mark.parametrize("method", ["exact", "simulation"])
def test_progress_only_rises_and_ends_at_one(method, capsys):
    shares = []
    evaluate(like_machines(6, 3), method, progress=shares.append)
    assert shares == sorted(shares)
    assert shares.index(1) == len(shares) - 1
    assert len(set(shares)) > 3
    evaluate(like_machines(6, 3), method, progress=True)
    assert capsys.readouterr().err.endswith("100%\n")
