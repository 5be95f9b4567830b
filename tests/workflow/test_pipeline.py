"""Run the real pipeline in a scratch copy of the repository."""

import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pandas as pd
import pytest

import regression
from scratch import ROOT, command, fresh_clone, quick_start, snakemake


@contextmanager
def edited(path, old, new):
    text, before = path.read_text(), path.stat()
    assert old in text
    path.write_text(text.replace(old, new, 1))
    try:
        yield
    finally:
        path.write_text(text)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = fresh_clone(tmp_path_factory.mktemp("a clone"))
    (folder / "started").touch()
    said = snakemake(folder, "-j", "2")  # more jobs at once would each compile the same kernels
    (folder / "said.txt").write_text(said, "utf-8")
    return folder


def test_no_number_moved(built):
    moved = regression.differences(built / "results")
    assert not moved, "\n" + "\n".join(moved)


def test_a_fresh_clone_recomputes_every_committed_result(built):
    results = [
        built / "results/README.md",
        *(built / "results/paper").iterdir(),
        *(built / "results/beyond").iterdir(),
        *built.glob("results/studies/*/*"),
    ]
    started = (built / "started").stat().st_mtime_ns
    assert len(results) > 30
    assert [path.name for path in results if path.stat().st_mtime_ns <= started] == []


def test_the_run_ends_by_naming_the_tables_that_the_small_config_changes_and_no_other(built):
    last = (built / "said.txt").read_text("utf-8").splitlines()[-1]
    assert last.startswith("The numbers do not match the committed ones")
    assert re.findall(r"results/(\S+)\.csv", last) == [
        "beyond/accuracy",
        "beyond/bottleneck",
        "beyond/claims",
    ]


def test_only_results_that_hold_times_or_round_off_differ_from_the_committed_bytes(built):
    """Figures are left out, since their bytes depend on the fonts and libraries installed."""
    texts = [path for kind in ("csv", "tex") for path in built.glob(f"results/paper/*.{kind}")]
    committed = {path: ROOT / path.relative_to(built) for path in texts if path.name != "hardware.csv"}
    differing = {path.stem for path, other in committed.items() if path.read_bytes() != other.read_bytes()}
    assert differing <= {"table2", "exact_methods"}


def test_minus_j_limits_the_cores_so_that_the_timed_job_runs_alone(built):
    said = (built / "said.txt").read_text("utf-8")
    assert "Provided cores: 2" in said
    events = re.findall(r"^(?:local)?rule (\w+):|^Finished jobid: \d+ \(Rule: (\w+)\)", said, re.MULTILINE)
    assert events[:2] == [("timings", ""), ("", "timings")]


def test_every_job_leaves_a_log_without_warnings_and_a_benchmark(built):
    logs = list(built.glob("logs/**/*.log"))
    assert len(logs) > 60
    for path in logs:
        assert re.search(r"Wrote|Drew", text := path.read_text("utf-8")), path
        assert "Warning" not in text, path
        assert path.with_suffix(".benchmark.tsv").exists()


def test_the_plot_of_round_off_shows_what_refinement_mends(built):
    table = pd.read_csv(built / "results/paper/exact_methods.csv")
    assert table[table.method != "exact-compressed"].largest_error.max() < 1e-13
    of_t = table[table.method == "exact-compressed"].set_index("M")
    assert of_t.figure13_largest_error[9] > 1e-9 > of_t.figure13_refined_error[9]
    assert of_t.largest_error[16] > 1e-7 > 1e-9 > of_t.refined_error[16]
    assert of_t.accepted[[16, 40]].tolist() == [True, False]
    assert "refinement" not in (built / "logs/eight_machines/two-stage.1.log").read_text("utf-8")
    assert "'exact-compressed'" in (built / "logs/eight_machines/three-stage.1.log").read_text("utf-8")


def test_the_replications_give_figure_13s_interval(built):
    runs, figure = (pd.read_csv(built / f"results/paper/figure13{end}.csv") for end in ("_replications", ""))
    runs = runs.groupby("case").throughput
    assert runs.size().tolist() == [10] * 4
    assert (runs.mean() + 2.262157 * runs.sem()).tolist() == pytest.approx(
        figure.ci95_high.tolist(), abs=1e-6
    )


def test_other_cases_than_the_papers_get_no_verdict(built, tmp_path):
    folder = tmp_path / "a copy"
    shutil.copytree(built, folder, symlinks=True, ignore=shutil.ignore_patterns(".snakemake", "logs"))
    with edited(folder / "config/paper.yaml", "horizon: 3000", "horizon: 30"):
        snakemake(folder, "--force", "results/work/eight_machines/by-simpy.1.csv", "results/README.md")
    top = (folder / "results/README.md").read_text("utf-8")[:400]
    assert re.search(r"not the paper's cases.*`horizon` is not 3000", top, re.DOTALL)
    before, after = (pd.read_csv(each / "results/paper/claims.csv") for each in (built, folder))
    simulated = before.claim.str.contains("simulated|widths") | before.ours.str.contains("our simulation")
    assert after.verdict.tolist() == before.verdict.mask(simulated, "no verdict").tolist()


def test_a_second_run_does_nothing(built):
    assert "Nothing to be done" in snakemake(built)
    assert "Nothing to be done" in snakemake(built, "paper")


def test_the_paper_target_computes_nothing_beyond_the_paper(tmp_path):
    planned = snakemake(fresh_clone(tmp_path), "paper", "studies", "--dry-run")
    assert "output: results/README.md" in planned
    assert "results/beyond" not in planned
    assert "eight_machines/by-exact" not in planned


def test_one_item_can_be_built_alone_in_a_fresh_clone(tmp_path):
    planned = snakemake(fresh_clone(tmp_path), "figure09", "table2", "--dry-run")
    outputs = " ".join(re.findall(r"^ +output: .*", planned, re.MULTILINE))
    assert re.findall(r"\w+\.(?:png|tex|md)", outputs) in (
        ["figure09.png", "table2.tex"],
        ["table2.tex", "figure09.png"],
    )
    assert "four_machines/by-exact" in outputs
    assert "simpy" not in outputs


def test_an_edit_to_the_event_engine_reruns_nothing_of_the_paper(built):
    with edited(built / "lineqa/simulation/events/loop.py", "import", "import "):
        outputs = re.findall(r"^ +output: (\S+)", snakemake(built, "--dry-run"), re.MULTILINE)
    assert outputs
    assert [path for path in outputs if "stud" not in path] == []


def test_the_results_page_links_only_to_files_and_headings_that_exist(built):
    def exists(link):
        name, _, anchor = link.partition("#")
        path = built / "results" / (name or "README.md")
        if not (anchor and path.exists()):
            return path.exists()
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
        return anchor in (re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings)

    links = re.findall(r"\]\((.*?)\)", (built / "results/README.md").read_text(encoding="utf-8"))
    assert len(links) > 30
    assert [link for link in links if not exists(link)] == []


@pytest.mark.parametrize(
    ("file", "old", "new", "reruns", "spares"),
    [
        ("lineqa/exact/gauss.py", "import", "import ", "four_machines/by-exact.1.csv", "by-simpy.1.csv"),
        ("lineqa/simulation/simpy_model/plant.py", "import", "import ", "figure13.png", "figure08.png"),
        ("config/paper.yaml", "horizon: 3000", "horizon: 3001", "by-simpy.1.csv", "by-two-stage.1.csv"),
        ("config/paper.yaml", "3.6, 4.0]", "3.6, 4.4]", "figure09.png", "figure13.png"),
        ("workflow/toolkit/page/style.py", "import", "import ", "figure08.png", "figure08.csv"),
    ],
)
def test_an_edit_reruns_what_depends_on_it(built, file, old, new, reruns, spares):
    with edited(built / file, old, new):
        outputs = "".join(re.findall(r"^ +output: .*", snakemake(built, "paper", "--dry-run"), re.MULTILINE))
    assert reruns in outputs
    assert spares not in outputs


def test_a_typo_in_the_config_is_named(built):
    with edited(built / "config/paper.yaml", "horizon:", "horizn:"):
        assert "'horizn' was unexpected" in snakemake(built, "--dry-run", succeeds=False)


def test_the_lint_is_clean(built):
    assert "Congratulations" in snakemake(built, "--lint")


def test_the_report_builds(built):
    snakemake(built, "paper", "--report", "report.html")
    page = (built / "report.html").read_text(encoding="utf-8")
    assert "figure13.png" in page
    assert "subsystems are solved by T" in page
    assert '"rule": "readings"' in page  # a node of the rule graph


def test_figures_are_byte_stable(built):
    paths = [built / f"results/paper/figure13.{kind}" for kind in ("png", "pdf")]
    before = [path.read_bytes() for path in paths]
    snakemake(built, "--force", "results/paper/figure13.png")
    assert [path.read_bytes() for path in paths] == before


def test_the_baseline_catches_a_slightly_altered_solver(built, tmp_path):
    folder = fresh_clone(tmp_path)
    with edited(folder / "lineqa/decomposition/published.py", "*= self.fed", "*= self.fed * 1.0001"):
        # These are newer than the edit, which leaves one method to run.
        work = "results/work/four_machines"
        (folder / work).mkdir(parents=True)
        for name in ("cases", "by-exact.1", "by-three-stage.1", "likeliest_states"):
            shutil.copy(built / work / f"{name}.csv", folder / work)
        snakemake(folder, "--force", "results/paper/figure11.csv")
    assert "figure11.csv: last_throughput at (M=1, alpha_1=0.4, method=two-stage) moved" in "\n".join(
        regression.differences(folder / "results")
    )


def test_a_killed_run_keeps_others_out_only_while_it_lives_and_then_resumes(tmp_path):
    folder = fresh_clone(tmp_path)
    target = "results/work/eight_machines/by-simpy.1.csv"
    with subprocess.Popen(command(target), cwd=folder, env=quick_start(), start_new_session=True) as run:
        while not (folder / "logs/eight_machines/simpy.1.log").exists():
            assert run.poll() is None
            time.sleep(0.05)
        try:
            os.killpg(run.pid, signal.SIGSTOP)
            assert "another snakemake is running" in snakemake(folder, target, succeeds=False)
        finally:
            os.killpg(run.pid, signal.SIGKILL)
    assert not (folder / target).exists()
    with edited(
        folder / "config/paper.yaml", "horizon: 3000", "horizon: 30"
    ):  # it had to last only until killed
        assert "rule cases" not in snakemake(folder, target)
    assert len((folder / target).read_text().splitlines()) == 5
