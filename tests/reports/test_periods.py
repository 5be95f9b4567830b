import numpy as np
import pytest
from scipy.stats import poisson

from commands import LINES, report, run
from gallery import plant
from invented_reports import invented
from lineqa.reports.periods import histogram
from lineqa.reports.phrases import PERCENTILES, measure_texts, period_sentences


def test_an_exponential_machine_makes_a_poisson_count(tmp_path):
    (file := tmp_path / "line.csv").write_text("machine,cycle time (min),cycle cv\na,6,1\n")
    found = report("evaluate", file, "--period", "90min", "--demand", 18)
    output, truth = found["output_per_period"], poisson(15)
    assert [output[key] for key in ("period", "mean", "sd")] == pytest.approx([1.5, 15, 15**0.5], rel=0.02)
    assert [output[key] for key in ("p05", "p50", "p95")] == truth.ppf([0.05, 0.5, 0.95]).tolist()
    assert output["chance"] == pytest.approx(truth.sf(17), abs=2 * output["chance_half_width"])
    assert output["histogram"]["shares"] == pytest.approx(
        np.diff(truth.cdf(output["histogram"]["edges"])), abs=0.01
    )
    assert found["time_in_line_percentiles"]["p50"] == pytest.approx(0.1 * np.log(2), rel=0.03)
    assert "In 90 min the line makes 15.0 parts" in period_sentences(found)[0]


def test_what_does_not_vary_is_given_no_range():
    found = invented(plant("body"))
    found["time_in_line_percentiles"] = dict.fromkeys(PERCENTILES, found["time_in_line"])
    found["output_per_period"] = dict.fromkeys(("mean", *PERCENTILES), 20) | {
        "period": 1,
        "sd": 0,
        "demand": None,
    }
    assert dict(measure_texts(found))["Time in line"] == "9.00 min"
    assert period_sentences(found)[0].endswith("give exactly 20.")


def test_a_histogram_of_batches_has_no_gaps():
    found = histogram(np.arange(100) * 12.0)
    assert found["edges"][:2] == [-6, 30]
    assert found["shares"] == [0.03] * 33 + [0.01]
    assert histogram(np.full(5, 7.0)) == {"edges": [6.5, 7.5], "shares": [1]}


def test_a_demand_needs_a_period_and_a_period_its_unit():
    assert "add --period" in run("evaluate", LINES / "three_machines.csv", "--demand", 5, status=2)
    assert "8h" in run("evaluate", LINES / "three_machines.csv", "--period", 8, status=1)
