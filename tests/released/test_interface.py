"""A program written for 0.2.0 that uses each name, flag and JSON key of its manual. Only ever add to it."""

import json
import pickle
from dataclasses import asdict, replace

import pytest
from click.testing import CliRunner
from openpyxl import Workbook

import lineqa
from lineqa.cli.commands import main

LINE = lineqa.Line(
    processing_rates=[1, 1, 1], failure_rates=[0.1, 0.2, 0.1], repair_rates=[1, 1, 1], buffers=[1, 2]
)
ROWS = [
    ["Machine", "Cycle time (s)", "MTBF (h)", "MTTR (min)", "Buffer after"],
    ["Säge", 36, 0.2, 1.2, 2],
    ["lathe", 30, 0.5, 6, 4],
    ["washer", 40, 1, 3, ""],
]
MEASURES = "throughput working down starved blocked buffer_contents work_in_process time_in_line"
IN_BOTH = "throughput method interval details time_unit blocking cycle_cv assumptions ignored"
GAIN = "gain gain_half_width best"
SHORT = {"replications": 4, "horizon": 1000, "warmup": 10}


def lacking(found, names):
    """Those of `names` that are not keys or attributes, or have no value."""
    value = found.get if isinstance(found, dict) else lambda name: getattr(found, name)
    return [name for name in names.split() if value(name) is None]


@pytest.mark.parametrize(
    ("method", "options", "names"),
    [
        ("auto", SHORT, "residual"),
        ("exact", {}, "residual"),
        ("exact-gauss", {}, "residual"),
        ("exact-block", {}, "residual"),
        ("exact-compressed", {}, "residual"),
        ("decomposition", {}, "subsystem_throughputs"),
        ("two-stage", {"subsystem_method": "exact-gauss"}, "subsystem_throughputs iterations"),
        ("three-stage", {"subsystem_method": "exact"}, "subsystem_throughputs"),
        ("simulation", {"precision": 0.01}, "interval half_widths"),
        ("simpy", SHORT, "interval half_widths"),
    ],
)
def test_evaluate(method, options, names):
    always = {"seed": 1, "threads": 1, "memory_limit_gb": 4, "progress": lambda share: None}
    result = lineqa.evaluate(line=LINE, method=method, **options, **always)
    assert isinstance(result, lineqa.Result)
    assert lacking(result, f"{MEASURES} method details {names}") == []
    assert result.throughput == pytest.approx(lineqa.evaluate(LINE).throughput, rel=0.15)
    if result.half_widths:
        assert lacking(result.half_widths, MEASURES) == []
    if result.residual is not None:
        assert lacking(result.distribution(), "free_places down blocked probabilities") == []


def test_a_line_and_the_errors():
    line = lineqa.Line([2], [0], [0], [], rate_factor=None, blocking="after-service", cycle_cv=[0])
    assert (line.machines, replace(line, blocking="before-service").cycle_cv) == (1, (0,))
    with pytest.raises(lineqa.TooLargeError):
        lineqa.evaluate(replace(LINE, buffers=[10**5] * 2), "exact", progress=True)
    assert issubclass(lineqa.TooLargeError, ValueError)
    assert issubclass(lineqa.SolverError, Exception)


def test_allocate_buffers():
    best = lineqa.allocate_buffers(
        LINE, total=4, minimum=1, maximum=[3, None], method="exact", seed=1, threads=1, progress=False
    )
    assert isinstance(best, lineqa.Allocation)
    assert lacking(best, "buffers throughput method interval proven ties details") == ["interval"]
    assert sum(lineqa.allocate_buffers(LINE, target=best.throughput - 1e-6).buffers) == 4


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.csv").write_text("\n".join(",".join(map(str, row)) for row in ROWS), "cp1252")
    book = Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save("line.xlsx")

    def run(words, status=0):
        result = CliRunner().invoke(main, words.split(), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in words else result.output

    return run


def test_the_command_evaluate(run, tmp_path):
    exact = run("evaluate line.csv --encoding cp1252 --json --csv machines.csv --plot line.svg")
    own = "work_in_process time_in_line residual machines buffers bottleneck next_place_after gains"
    assert lacking(exact, f"{IN_BOTH} {own}") == ["interval"]
    assert lacking(exact["machines"][0], f"name working down starved blocked {GAIN}") == []
    assert lacking(exact["buffers"][0], f"after places content {GAIN}") == []
    assert lacking(exact["gains"], "method speed_up") == []
    assert (round(exact["throughput"], 3), exact["bottleneck"], exact["time_unit"]) == (
        62.159,
        ["Säge"],
        "hour",
    )
    assert (tmp_path / "line.svg").exists()
    headings = (
        "machine,working,down,starved,blocked,gain_if_faster,buffer_after,buffer_content,gain_from_a_place"
    )
    assert (tmp_path / "machines.csv").read_text("utf-8-sig").startswith(headings)

    decomposed = run("evaluate line.xlsx --sheet Sheet --blocking before-service --method two-stage --json")
    assert lacking(decomposed, "iterations window_spread") == []
    for length in ("--precision 0.02", "--horizon 20 --warmup 1"):
        simulated = run(f"evaluate line.csv --method simulation --cycle-cv 1,1,1 --seed 3 {length} --json")
        assert lacking(simulated["half_widths"], MEASURES) == []
        assert len(simulated["interval"]) == 2


def test_the_command_allocate(run):
    best = run("allocate line.xlsx --sheet Sheet --total 5 --min 1 --max 4, --json --plot curve.pdf")
    own = "buffers total proven ties names present_buffers present_throughput gain gain_half_width curve"
    assert lacking(best, f"{IN_BOTH} {own}") == ["interval"]
    assert lacking(best["curve"][0], "total buffers throughput") == []
    assert best["buffers"] == [2, 3]
    options = "--encoding cp1252 --blocking after-service --cycle-cv 1 --method exact --seed 2"
    assert run(f"allocate line.csv --target 60 {options} --json")["target"] == 60


def test_help_and_exit_statuses(run):
    assert all(name in run("--help") for name in ("evaluate", "allocate", "reproduce"))
    assert "version" in run("--version")
    assert "No such file" in run("evaluate missing.csv", status=1)
    assert "No such option" in run("evaluate line.csv --nonsense", status=2)


def test_a_line_that_has_been_used_can_be_rebuilt_from_its_fields():
    line = lineqa.Line([1, 2], [0.1, 0], [1, 0], [3])
    lineqa.evaluate(line)
    assert lineqa.Line(**vars(line)) == lineqa.Line(**asdict(line)) == line
    assert pickle.loads(pickle.dumps(line)) == line
