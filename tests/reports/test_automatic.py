"""The notice under an answer that rests on the defaults."""

import pytest

from commands import LINES, report, run
from lineqa.model.errors import TooLargeError
from lineqa.reports import automatic

THREE = LINES / "three_machines.csv"


def test_the_notice_is_no_warning_and_gives_what_fixed_cycles_make(tmp_path):
    (file := tmp_path / "line.csv").write_text("machine,cycle time (s),buffer before\na,36,\nb,30,0\n")
    found = report("evaluate", file, "--strict")
    assert found["throughput"] == pytest.approx(3600 / 66)  # before service, the two take turns
    assert found["if_automatic"]["throughput"] == pytest.approx(100, rel=1e-3)
    assert found["warnings"] == []
    text = run("evaluate", file)
    assert "about 100.0 parts per hour, which is 83% more" in text.splitlines()[1]
    assert text.count("--cycle-cv 0 ") == text.count("--blocking") == 1


def test_it_follows_the_warnings_and_takes_the_chosen_buffers(tmp_path):
    (file := tmp_path / "line.csv").write_text("machine,cycle time,buffer after,shift\na,1,2,3\nb,1,,\n")
    lines = run("evaluate", file).splitlines()
    assert [line.split()[0] for line in lines[:3]] == ["Throughput", "Warning:", "Note:"]
    few, many = (report("allocate", THREE, "--total", n)["if_automatic"]["throughput"] for n in (0, 12))
    assert few + 5 < many


@pytest.mark.parametrize(
    "options", [["--blocking", "before-service"], ["--cycle-cv", "1"], ["--set", "lathe.cycle_cv=1"]]
)
def test_stating_either_ends_it(options):
    assert report("evaluate", THREE, *options)["if_automatic"] is None


def test_its_failure_costs_only_its_number(monkeypatch):
    def refuse(*_, **__):
        raise TooLargeError("too slow")

    monkeypatch.setattr(automatic, "evaluate_within", refuse)
    notice = report("evaluate", THREE)["if_automatic"]
    assert notice["throughput"] is None
    assert "--cycle-cv 0 --blocking after-service" in notice["sentence"]
