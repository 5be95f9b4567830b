"""Each example of docs/how-to.md is read without a warning, and makes what the page says."""

import re
from pathlib import Path

import pytest

from lineqa import evaluate, read_line

ROOT = Path(__file__).parents[1]
_, *SECTIONS = (ROOT / "docs/how-to.md").read_text("utf-8").split("\n## ")


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.splitlines()[0])
def test_an_example_makes_what_the_page_says(section, tmp_path):
    ((suffix, text),) = re.findall(r"```(\w+)\n(.*?)```", section, re.DOTALL)
    (stated,) = re.findall(r"\*\*(\d+)\*\* an hour", section)
    (path := tmp_path / f"line.{suffix}").write_text(text, "utf-8")
    result = evaluate(read_line(path), precision=0.005)
    assert result.throughput == pytest.approx(int(stated), rel=0.01)
