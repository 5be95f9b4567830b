"""--html, and its pages in a real Chromium."""

import json
import os
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import browser
from gallery import plant
from invented_reports import invented
from lineqa.cli.commands import main
from lineqa.reports.page import contents
from lineqa.reports.page.writing import write_page

THREE = Path(__file__).parents[2] / "config/lines/three_machines.csv"
FAULTS = (Path(__file__).parent / "layout.js").read_text()
NAMES = ["<script>", "</svg><img src=x>", "旋盤（荒加工）", "$x$ &lt; {{7}}", "W" * 70]  # noqa: RUF001
ELEMENTS = (
    "html head meta title style body header main footer section div span p b h1 h2 dl dt dd ul li code "
    "figure svg rect path text table caption thead tbody tr th td details summary nav a"
)
LOOP = f"""
blocking: after-service
cycle_cv: 0.2
pallets: 5
machines:
  - {{name: {NAMES[2]}, cycle_time: 90 s, count: 2, buffer_after: 2, travel_time: 30 s, feeds: join}}
  - {{name: bolts, cycle_time: 20 s, per_assembly: 2, buffer_after: 4, mtbf: 5 min, mttr: 20 s}}
  - {{name: join, cycle_time: 40 s}}
"""
PHONE, TABLET, DESK, A4 = 320, 744, 1280, 680  # the last is what the margins leave


def run(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return json.loads(result.stdout) if status == 0 else result.stderr


@pytest.fixture
def plain(tmp_path):
    rows = [f"{name},{30 + 2 * i},1,3,{'1' * (i < 4)}" for i, name in enumerate(NAMES)]
    text = "\n".join(["Machine,Cycle time (s),MTBF (h),MTTR (min),Buffer after", *rows])
    (tmp_path / "<i>.csv").write_text(text, "utf-8")
    return tmp_path / "<i>.csv"


def pages(plain):
    """Each with what its top must say, and what must be text in its figures."""
    page = plain.with_name("page.html")
    found = run("evaluate", plain, "--period", "1h", "--demand", 40, "--json", "--html", page)
    yield page, ["<i>.csv", f"{found['throughput']:.2f}", *found["bottleneck"]], [*NAMES[:4], "demand: 40"]
    found = run("allocate", plain, "--total", 2, "--json", "--html", page, "--plot", page.with_suffix(".svg"))
    yield page, [f"{found['throughput']:.2f}", "fewer parts per hour"], [*NAMES[:4], "chosen: 2 places"]
    setting = f"{NAMES[0]}.cycle_time=20s"
    found = run("compare", plain, plain, "--set", setting, "--json", "--html", page)
    yield page, [setting, f"{found['scenarios'][2]['gain']:+.2%}"], [setting]
    plain.with_name("loop.yaml").write_text(LOOP, "utf-8")
    found = run(
        "improve", plain.with_name("loop.yaml"), "--json", "--html", page, "--plot", page.with_suffix(".png")
    )
    first = found["actions"][0]
    yield page, [first["name"]], [first["set"], "at present: 5", NAMES[2]]
    report = invented(plant("body"), bottleneck=59)
    write_page(contents.evaluate(report), report, "body.csv", "", page)
    yield page, [report["machines"][59]["name"]], [machine["name"] for machine in report["machines"]]


@pytest.mark.skipif(
    not (browser.installed() or os.environ.get("LINEQA_NEEDS_BROWSER")),
    reason="the page was not tried in a browser: install Chromium or Google Chrome",
)
def test_every_page_reads_well_on_a_phone_at_a_desk_and_on_paper(plain, tmp_path):
    with browser.browser(tmp_path) as tab:
        for page, at_the_top, in_figures in pages(plain):
            assert tab.open(page) == ([page.as_uri()], [])
            elements = tab.value("[...document.querySelectorAll('*')].map(e => e.localName)")
            assert set(elements) <= set(ELEMENTS.split())
            for width, media in (PHONE, "screen"), (TABLET, "screen"), (DESK, "screen"), (A4, "print"):
                tab.resize(width, media)
                assert tab.value(FAULTS) == [], (at_the_top, width)
                assert tab.value("document.querySelector('.cards').getBoundingClientRect().bottom") < 800
            top = tab.value("document.querySelector('header').innerText")
            assert [words for words in at_the_top if words not in top] == []
            drawn = tab.value("[...document.querySelectorAll('.wide text')].map(e => e.textContent)")
            assert set(in_figures) - set(drawn) == set()
        sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\.?\d* (\d+)", tab.pdf())
        assert 3 <= len(sheets) <= 6 and all(abs(int(a) - 595) + abs(int(b) - 842) <= 2 for a, b in sheets)


@pytest.mark.parametrize(
    ("outputs", "status", "message"),
    [
        (["--html", "line.html"], 1, "--html would overwrite line.html"),
        (["--html", "other.csv"], 1, "--html would overwrite other.csv"),
        (["--html", "a.svg", "--plot", "./a.svg"], 1, "--html would overwrite a.svg"),
        (["--html", "nowhere/a.html"], 2, "no folder"),
        (["--html", "."], 2, "is a directory"),
        (["--html", "a" * 245 + ".html"], 2, "cannot be written"),
    ],
)
def test_a_bad_path_is_refused_before_the_file_is_even_read(outputs, status, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "line.html", "other.csv":
        Path(name).write_text("no line")
    assert message in run("evaluate", tmp_path / "line.html", *outputs, status=status)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["no line"] * 2


def test_a_full_disk_leaves_the_old_page(tmp_path, monkeypatch):
    def half(path, text, *_, **__):
        path.write_bytes(text[:100].encode())
        raise OSError("No space left on device")

    (tmp_path / "page.html").write_text("old")
    monkeypatch.setattr(Path, "write_text", half)
    assert "No space" in run("evaluate", THREE, "--html", tmp_path / "page.html", status=1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_page_has_few_digits_and_whole_flags_and_says_what_was_tried(tmp_path):
    report = invented(plant("body")) | {"interval": [59.99997, 60.00003], "notes": ["<b> or --blocking"]}
    write_page(contents.evaluate(report), report, "body.csv", "", page := tmp_path / "page.html")
    text = page.read_text("utf-8")
    assert ">60.00 ± 0.01 parts per hour<" in text and "60.000" not in text
    assert '&lt;b&gt; or <span class="flag">--blocking</span>' in text
    assert "Only speeds and buffers were tried" in text
