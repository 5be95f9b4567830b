"""Run the real pipeline in a scratch copy of the repository."""

import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

import regression
from scratch import command, fresh_clone, quick_start, snakemake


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
    snakemake(folder, "--cores", "2")  # more jobs at once would each compile the same kernels
    return folder


def test_no_number_moved(built):
    moved = regression.differences(built / "results")
    assert not moved, "\n" + "\n".join(moved)


def test_a_fresh_clone_recomputes_every_committed_result(built):
    results = [
        built / "results/README.md",
        *(built / "results/paper").iterdir(),
        *(built / "results/beyond").iterdir(),
        *(built / "results/studies/example_study").iterdir(),
    ]
    started = (built / "started").stat().st_mtime_ns
    assert len(results) > 30
    assert [path.name for path in results if path.stat().st_mtime_ns <= started] == []


def test_a_second_run_does_nothing(built):
    assert "Nothing to be done" in snakemake(built)
    assert "Nothing to be done" in snakemake(built, "paper")


def test_the_paper_target_computes_nothing_beyond_the_paper(tmp_path):
    planned = snakemake(fresh_clone(tmp_path), "paper", "studies", "--dry-run")
    assert "output: results/README.md" in planned
    assert "results/beyond" not in planned
    assert "eight_machines/by-exact" not in planned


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
    assert "figure13.png" in (built / "report.html").read_text(encoding="utf-8")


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
