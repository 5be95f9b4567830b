import csv
import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from commands import LINES, report, run

THREE = LINES / "three_machines.csv"
AWKWARD = ["=SUM(A1)", "[bold red]x[/] :smile:", r"$\nope{$"]


@pytest.fixture
def awkward(tmp_path):
    text = THREE.read_text()
    for old, new in zip(["\nsaw", "\nlathe", "\nwasher"], AWKWARD, strict=True):
        text = text.replace(old, f"\n\x1b[31m{new}")
    (tmp_path / "line.csv").write_text(text)
    return tmp_path / "line.csv"


def test_the_reference_line_in_parts_per_hour():
    found = report("evaluate", THREE)
    assert (found["method"], found["time_unit"], found["bottleneck"]) == ("exact", "hour", ["saw"])
    assert found["throughput"] == pytest.approx(62.1590393235)
    assert found["work_in_process"] == pytest.approx(found["throughput"] * found["time_in_line"])
    assert found["machines"][0]["working"] == pytest.approx(0.621590393235)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], ["62.159 parts per hour", "residual", "--cycle-cv 0", "--blocking after-service", "paced"]),
        (
            ["--cycle-cv", "0", "--blocking", "after-service"],
            ["95% interval", "are fixed", "--blocking before-service"],
        ),
        (["--method", "decomposition"], ["decomposition"]),
        (["--method", "two-stage"], ["no bound on its error"]),
    ],
)
def test_the_report_gives_its_error_measure_and_assumptions(options, words):
    text = run("evaluate", THREE, *options)
    assert [word for word in words if word not in text] == []


def test_options_overrule_the_file():
    found = report(
        "evaluate", LINES / "bottling.yaml", "--blocking", "before-service", "--cycle-cv", "0,0,0.5,0,0,0"
    )
    assert (found["blocking"], found["cycle_cv"][2], found["method"]) == ("before-service", 0.5, "simulation")
    assert found["interval"][0] < found["throughput"] < found["interval"][1]


@pytest.mark.parametrize("command", [["evaluate"], ["allocate", "--total", 7]])
def test_the_memory_limit_holds_for_the_answer_and_its_gains(command):
    assert "GB" in run(*command, THREE, "--method", "exact", "--memory-limit-gb", 6e-5, status=1)
    found = report(*command, THREE, "--memory-limit-gb", 6e-5)
    assert found["method"] == "simulation"
    assert found.get("machines", [found])[0]["gain_half_width"] > 0


@pytest.mark.parametrize("command", [["evaluate"], ["allocate", "--total", 3]])
def test_warnings_stand_under_the_throughput_and_strict_refuses_them(command, tmp_path):
    assert report(*command, THREE, "--strict")["warnings"] == []
    (file := tmp_path / "line.csv").write_text("machine,cycle time,buffer after,shift\na,1,2,3\nb,1,,\n")
    (warning,) = report(*command, file)["warnings"]
    lines = run(*command, file).splitlines()
    assert lines[lines.index(f"Warning: {warning}") - 1].startswith("Throughput")
    assert warning in run(*command, file, "--strict", "--json", status=1)


def test_a_tie_is_called_one(tmp_path):
    (tmp_path / "twins.csv").write_text("machine,cycle time,buffer after\na,1,2\nb,1,\n")
    assert "a or b (a tie within simulation noise)" in run(
        "evaluate", tmp_path / "twins.csv", "--cycle-cv", "0.5"
    )


def test_allocation_gives_its_gain_and_a_curve_through_its_answer(tmp_path):
    found = report("allocate", THREE, "--total", 9, "--plot", tmp_path / "curve.pdf")
    assert (found["buffers"], found["proven"]) == ([4, 5], True)
    assert found["present_throughput"] == pytest.approx(62.1590393235)
    curve = {point["total"]: point["throughput"] for point in found["curve"]}
    assert curve[9] == pytest.approx(found["throughput"])
    assert list(curve.values()) == sorted(curve.values())
    assert (tmp_path / "curve.pdf").read_bytes().startswith(b"%PDF")


def test_limits_come_from_the_file_or_the_options():
    assert report("allocate", THREE, "--total", 9, "--max", "2,", "--min", 1)["buffers"] == [2, 7]
    buffers = report("allocate", LINES / "bottling.yaml", "--total", 60)["buffers"]
    assert (buffers[2], buffers[4]) == (20, 4)


def test_names_stay_text(awkward, tmp_path):
    text = run("evaluate", awkward, "--csv", tmp_path / "out.csv", "--plot", tmp_path / "line.png")
    assert all(name in text for name in AWKWARD)
    assert "\x1b" not in text
    assert AWKWARD[1] in run("allocate", awkward, "--total", 3)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["machine"] for row in csv.DictReader(file)] == ["'=SUM(A1)", *AWKWARD[1:]]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["evaluate", "missing.csv"], 1, "missing.csv: No such file"),
        (["evaluate", LINES], 1, "Is a directory"),
        (["evaluate", THREE, "--method", "exact", "--cycle-cv", "0"], 1, "use --method auto"),
        (["evaluate", THREE, "--cycle-cv", "0,3"], 1, "one for each of the 3 machines"),
        (["evaluate", THREE, "--cycle-cv", "fixed"], 2, "write one number"),
        (["evaluate", THREE, "--plot", "line.txt"], 2, "must end in"),
        (["evaluate", THREE, "--plot", "nowhere/line.png"], 2, "no folder"),
        (["allocate", THREE], 2, "either --total or --target"),
        (["allocate", THREE, "--target", 90], 1, "85.7143"),
    ],
)
def test_a_refusal_is_a_message(arguments, status, message):
    assert message in run(*arguments, status=status)


def test_a_link_is_not_replaced(tmp_path):
    (tmp_path / "link.csv").symlink_to(tmp_path / "elsewhere.csv")
    assert "name a plain file" in run("evaluate", THREE, "--csv", tmp_path / "link.csv", status=2)


def test_the_line_file_is_never_overwritten(awkward):
    assert "would overwrite" in run("evaluate", awkward, "--csv", awkward, status=1)


@pytest.mark.parametrize(
    ("arguments", "unwanted"), [(["--help"], "scipy"), (["evaluate", THREE, "--cycle-cv", "1"], "numba")]
)
def test_quick_commands_import_nothing_slow(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "lineqa", *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert [name for name in ("click", unwanted, "matplotlib", "pandas") if f" {name}\n" in imports] == [
        "click"
    ]


def test_a_terminal_gets_a_progress_bar_and_the_json_stays_clean():
    code = "from lineqa.reports import terminal; terminal.SECONDS_WITHOUT_BAR = 0; import lineqa.__main__"
    screen, child = pty.openpty()
    command = [sys.executable, "-c", code, "evaluate", THREE, "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=child, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(child)
        shown = b""
        with suppress(OSError):  # how Linux ends a terminal's output
            while chunk := os.read(screen, 4096):
                shown += chunk
        os.close(screen)
        assert json.load(process.stdout)["method"] == "exact"
    assert b"Evaluating" in shown
