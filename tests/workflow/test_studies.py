"""Users' own studies, and what their jobs ask of a cluster."""

import os
import re
import shutil
import subprocess
from dataclasses import replace

import jinja2
import pandas as pd
import pytest
import yaml

import oracle
from gallery import THREE_MACHINES, like_machines, paper_eight
from lineqa import Line
from scratch import ROOT, fresh_clone, snakemake
from workflow.toolkit.experiments.costs import batch_costs, batch_lines
from workflow.toolkit.experiments.sweep import cases_of, share_of
from workflow.toolkit.page import markdown_tables
from workflow.toolkit.studies import outcomes
from workflow.toolkit.studies.catalogue import Studies
from workflow.toolkit.studies.figures import measure_figure

STUDY = """
line:
  processing_rates: [1, 1.2, 0.9]
  failure_rates: [0.05, 0.02, 0.01]
  repair_rates: [0.5, 0.1, 0.2]
  buffers: [2, 4]
vary:
  - {name: size, field: buffers, machine: 1, values: {from: 0, to: 2, step: 1}}
  - {field: blocking, values: [before-service, after-service]}
methods:
  three-stage:
  simulation: {precision: 1e-2}
measures: [blocked]
"""


def read(folder, text):
    (folder / "mine.yaml").write_text(text)
    return Studies(folder, print)["mine"]


def test_studies_record_refusals_do_not_depend_on_batching_and_fail_alone(tmp_path):
    folder = fresh_clone(tmp_path)
    studies = folder / "config/studies"
    (studies / "example_study.yaml").unlink()
    (studies / "whole.yaml").write_text(STUDY)
    (studies / "split.yaml").write_text(STUDY + "batches: 2\n")  # the second is refused throughout
    (studies / "bad_key.yaml").write_text(STUDY.replace("measures", "mesures"))
    (studies / "bad_case.yaml").write_text(
        STUDY.replace("{from: 0, to: 2, step: 1}", str([*range(200), 0.5]))
    )
    output = snakemake(folder, "studies", succeeds=False)
    assert re.search(r"bad_key\.yaml: .*Did you mean 'measures'\?", output)
    assert re.search(r"bad_case\.yaml: case .*'size': 0.5.* whole number", output)
    assert not list(folder.glob("results/*/*bad*/*"))

    whole, split = (folder / f"results/studies/{name}/cases.csv" for name in ("whole", "split"))
    assert whole.read_bytes() == split.read_bytes()

    table = pd.read_csv(split)
    refused = (table.method == "three-stage") & (table.blocking == "after-service")
    assert len(table) == 12
    assert table.refused.notna().tolist() == table.blocked_1.isna().tolist() == refused.tolist()
    for row in table.query("method == 'three-stage' and refused.isna()").itertuples():
        expected = oracle.measures(replace(THREE_MACHINES, buffers=[row.size, 4]))["blocked"]
        assert [row.blocked_1, row.blocked_2, row.blocked_3] == pytest.approx(expected)
    page = split.with_name("README.md").read_text(encoding="utf-8")
    assert re.search(r"three-stage +\| 3 +\| 3 ", page)
    assert "blocks after service" in page
    assert split.with_name("blocked.png").exists()

    # Without Snakemake's own records, as in a copied folder, an edit must still count.
    shutil.rmtree(folder / ".snakemake")
    (studies / "split.yaml").write_text(STUDY.replace("[blocked]", "[down]").replace("0.9]", "0.8]"))
    (studies / "one.csv").write_text("machine,cycle time (s),cycle cv\nsaw,36,0\n")
    (studies / "keys.yaml").write_text(
        "line: one.csv\nvary: [{field: saw.scrap, values: [0, 25%]}]\nmethods: [auto]\nmeasures: [scrap]"
    )
    tables = [f"results/studies/{name}/cases.csv" for name in ("split", "keys")]
    assert "bad_" not in snakemake(folder, *tables)  # no other study is read
    assert pd.read_csv(folder / tables[1]).scrap_1.tolist() == pytest.approx([0, 25], rel=0.02)
    assert pd.read_csv(split).down_3[0] > 0
    assert not split.with_name("blocked.png").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("methods:", "metods:", "'metods' was unexpected.*Did you mean 'methods'"),
        ("repair_rates:", "repair_rate:", "line: .*'repair_rate' was unexpected"),
        ("machine: 1", "machin: 1", r"vary\[1\]: .*'machin' was unexpected"),
        ("field: buffers", "field: buffer", r"vary\[1\]: field: 'buffer' is not one of.*'buffers'"),
        ("step", "steps", r"vary\[1\].values: .*'steps' was unexpected"),
        ("precision", "precison", "methods.simulation: .*'precison' was unexpected"),
        ("three-stage:", "3-stage:", "unknown method '3-stage'"),
        ("three-stage:", "three-stage: {horizon: 5}", "horizon does not apply"),
        ("[blocked]", "[bloked]", r"measures\[1\]: 'bloked' is not one of"),
        ("after-service]", "after]", "unknown blocking 'after'"),
        ("measures:", "methods:", "line 13: 'methods' is given twice"),
        ("machine: 1", "machine: saw", "'saw' does not name one machine"),
        ("name: size", "name: throughput", "another column is called"),
        ("field: buffers, machine: 1, ", "", "'size' changes nothing"),
        (
            "field: blocking, values: [before-service, after-service]",
            "field: buffers, values: [1]",
            "would undo",
        ),
        (
            "vary:",
            "vary:\n  - {name: M2, values: [1]}\n  - {field: cycle_cv, machine: M2, values: [1]}",
            "rename",
        ),
        (
            "vary:",
            "vary:\n  - {name: at, values: [1]}\n  - {field: buffers, machine: at, values: [1]}",
            "would undo",
        ),
        ("{from: 0, to: 2, step: 1}", "[1:30]", "'1:30' is not a number"),
        ("[blocked]", "blocked", "Write a list"),
        ("step: 1", "step: 0.5", "case .*'size': 0.5.* whole number"),
        ("machine: 1", "machine: 3", "buffers has no entry for machine 3"),
        ("to: 2", "to: 150000", "300,002 cases"),
        ("[2, 4]", "[2]", "line: buffers has 1 entries"),
        ("vary:", "vary: [", "while parsing"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    assert re.search(rf"mine\.yaml: .*{message}", read(tmp_path, STUDY.replace(old, new))["mistake"])


def test_a_batchs_cases_are_made_without_the_others(tmp_path, monkeypatch):
    study = read(tmp_path, STUDY + "batches: 4\n")
    assert list(cases_of(study, share_of(2, 4))) == list(cases_of(study))[1::4]
    made = []
    monkeypatch.setattr(Line, "__post_init__", lambda line: made.append(line.buffers))
    batch_lines(read(tmp_path, STUDY.replace("to: 2", "to: 99999") + "batches: 100000\n"), 3)
    assert made[-2:] == [[1, 4], [50001, 4]]
    assert len(made) < 300  # of 200,000


def test_files_that_cannot_be_studies_are_mistakes_of_their_own(tmp_path):
    for name in ("my study.yaml", "twice.yaml", "twice.yml", "sound.yaml"):
        (tmp_path / name).write_text(STUDY)
    (tmp_path / "gone.yaml").symlink_to("nowhere")
    studies = Studies(tmp_path, print)
    assert ["mistake" in studies[name] for name in studies.names()] == [True, True, False, True]
    with pytest.raises(ValueError, match="no study called other"):
        studies["other"]


def test_a_page_opens_with_its_lines_warnings(tmp_path):
    rows = "machine,cycle time,buffer after{}\nsaw,1,2{}\nlathe,1,{}\n"
    (tmp_path / "clean.csv").write_text(rows.format("", "", ""))
    (tmp_path / "odd.csv").write_text(rows.format(",shift", ",1", ",2"))
    cases = pd.DataFrame([{"case": 1, "method": "exact", "refused": None}])
    template = jinja2.Template((ROOT / "workflow/report/study.md.j2").read_text("utf-8"), trim_blocks=True)
    clean, odd = (
        template.render(study=study, cases=cases, outcomes=outcomes, show=markdown_tables)
        for study in (read(tmp_path, f"line: {name}.csv\nmethods: [exact]") for name in ("clean", "odd"))
    )
    assert "Warning" not in clean
    assert re.match(r"# mine\n\n> \*\*Warning.*odd\.csv.*\n>\n> - .*shift", odd)


def test_a_line_file_with_named_machines_and_decimal_steps(tmp_path):
    (tmp_path / "line.yaml").write_text((ROOT / "config/lines/bottling.yaml").read_text())
    vary = "[{field: cycle_cv, machine: filler, values: {from: 0, to: 0.3, step: 0.1}}]"
    study = read(tmp_path, f"line: line.yaml\nvary: {vary}\nmethods: [auto]")
    labels, fields = list(cases_of(study))[-1]
    assert labels == {"case": 4, "cycle_cv_3": 0.3}
    assert (fields["cycle_cv"], fields["blocking"]) == ([0, 0, 0.3, 0, 0, 0], "after-service")
    (tmp_path / "other.yaml").write_text("a: 1\na: 2\n---\nb: [")
    assert Studies(tmp_path, print).names() == ["mine"]


def test_a_figure_says_what_it_leaves_out():
    table = pd.DataFrame(
        [{"x": x, "y": y, "method": "exact", "throughput": x * y} for x in (2, 1) for y in range(20)]
    )
    vary = [{"name": "x"}, {"name": "y"}]
    study = {"parameters": ["x", "y"], "vary": vary, "per_hour": False, "output_unit": "parts"}
    figure = measure_figure(table, "throughput", study)
    assert figure.axes[0].lines[-1].get_xydata().tolist() == [[1, 19], [2, 38]]
    assert "8 of 20 curves" in figure.get_supxlabel()


def test_the_exact_solvers_memory_follows_its_states():
    def megabytes(*lines):
        return batch_costs(lines, "exact", {"memory_limit_gb": 8}).megabytes

    assert megabytes(THREE_MACHINES) < 10
    assert megabytes(like_machines(7, 3)) < megabytes(like_machines(8, 3)) < 300
    assert batch_costs([like_machines(8, 3)], "exact", {"memory_limit_gb": 8}, retry=True).megabytes > 5000
    assert 560 < megabytes(paper_eight(1)) < 2000  # the benchmarks measure 560
    assert megabytes(THREE_MACHINES, paper_eight(1), like_machines(30, 9)) == megabytes(paper_eight(1))


def test_every_job_declares_its_memory_and_time(tmp_path):
    planned = snakemake(fresh_clone(tmp_path), "all", "benchmarks", "--dry-run", "--forceall")
    assert "output: docs/benchmarks.md" in planned
    jobs = re.findall(r"^(?:local)?rule (\w+):\n((?: +.*\n)+)", planned, re.MULTILINE)
    assert len(jobs) > 60
    lacking = {
        name for name, text in jobs if not (re.search(r"mem_mb=\d", text) and re.search(r"runtime=\d", text))
    }
    assert lacking == {"all", "benchmarks"}  # targets, which run nothing


def test_the_slurm_proof_leaves_a_cluster_alone():
    environment = os.environ | {"SLURM_CONF": "somewhere"}
    run = subprocess.run(
        [ROOT / "tests/slurm/prove.sh"], env=environment, capture_output=True, text=True, check=False
    )
    assert (run.returncode, run.stderr) == (1, "prove.sh: SLURM is set up in this shell\n")


def test_the_manual_shows_the_shipped_example():
    (shown,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/studies.md").read_text("utf-8"), re.DOTALL)
    assert yaml.safe_load(shown) == yaml.safe_load((ROOT / "config/studies/example_study.yaml").read_bytes())
