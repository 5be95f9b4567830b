"""folder-VERSION.tar.xz holds what `lineqa reproduce` laid out, with the config of that version's clones."""

import json
import re
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd
import pytest

from lineqa.reproducing.folder import EXAMPLE, MANIFEST, lay_out
from lineqa.reproducing.shipped import shipped_files
from scratch import quick_start
from workflow.toolkit.experiments.configuration import beyond_config
from workflow.toolkit.studies.catalogue import Studies

HERE = Path(__file__).parent
SHIPPED = shipped_files()
STUDY = "line: mine/line.csv\nvary: [{field: buffers, values: [0, 1]}]\nmethods: [exact-gauss]\n"


@pytest.fixture
def old(tmp_path, request):
    with tarfile.open(HERE / f"folder-{getattr(request, 'param', '0.2.0')}.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    return tmp_path


def edit(path, old="\n", new="\n# mine\n"):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode(), 1))
    return path.read_bytes()


def upgrade(folder):
    told = []
    lay_out(folder, SHIPPED, told.append)
    return told


def reproduce(folder, *arguments):
    words = [sys.executable, "-m", "lineqa", "reproduce", folder, *arguments]
    run = subprocess.run(words, env=quick_start(), capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout + run.stderr


@pytest.mark.parametrize("old", ["0.2.0", "0.4.0"], indirect=True)
def test_an_unedited_folder_becomes_a_new_one(old):
    for script in old.glob("workflow/scripts/sweep.py"):
        script.with_name("__pycache__").mkdir()
        (script.with_name("__pycache__") / "sweep.cpython-311.pyc").touch()
    assert upgrade(old) == []
    found = {path.relative_to(old).as_posix(): path.read_bytes() for path in old.rglob("*") if path.is_file()}
    assert json.loads(found.pop(MANIFEST)).keys() == SHIPPED.keys()
    assert found == SHIPPED


def test_edited_settings_stay_in_force_and_every_released_target_is_there(old):
    edit(old / "config/studies.yaml", "[0.4, 1, 2, 4]", "[0.7]")
    edit(old / "config/paper.yaml", "24, 32, 40]", "24, 33]")
    edit(old / "config/example_study.yaml", "4, 8, 16]", "5]")
    edit(old / "profiles/default/config.yaml", "cores: all", "cores: 3")
    for name in ("config/benchmarks.yaml", "config/published.yaml", "profiles/slurm/config.yaml"):
        edit(old / name)
    (old / "config/mine").mkdir()
    (old / "config/mine/line.csv").write_text("machine,cycle time,buffer after\na,1,0\nb,1,\n")
    (old / "config/mine.yml").write_text(STUDY)

    targets = (HERE / "targets-0.2.0.txt").read_text().split()
    assert "results/studies/mine/README.md" in reproduce(old, "--dry-run", "--", *targets)

    tables = [f"work/{name}" for name in ("bottleneck", "long_buffers", "study-example_study")]
    paths = [f"results/{name}/cases.csv" for name in (*tables, "studies/mine")]
    assert "Provided cores: 3" in reproduce(old, *paths)
    beyond, paper, example, mine = (pd.read_csv(old / path) for path in paths)
    assert (beyond.alpha.max(), paper.M.max(), example.places.max()) == (0.7, 33, 5)
    assert mine.throughput.tolist() == pytest.approx([1 / 2, 2 / 3])  # (M + 1) / (M + 2)


@pytest.mark.parametrize("old", ["0.4.0"], indirect=True)
def test_the_whole_config_of_0_4_still_plans_every_target_of_that_release(old):
    mine = {path: edit(path) for path in (*old.glob("config/**/*.yaml"), *old.glob("profiles/*/*.yaml"))}
    targets = (HERE / "targets-0.4.0.txt").read_text().split()
    planned = reproduce(old, "--dry-run", "--", *targets)
    assert [target for target in targets if target not in planned] == []
    assert {path: path.read_bytes() for path in mine} == mine


def test_a_clones_files_under_their_former_names_come_first_and_say_so(old, monkeypatch):
    (old / EXAMPLE).parent.mkdir()
    for name in (EXAMPLE, "config/beyond.yaml"):
        (old / name).write_bytes(SHIPPED[name])
    monkeypatch.chdir(old)
    told = []
    assert beyond_config(told.append) == "config/studies.yaml"
    assert Studies(Path("config"), told.append)["example_study"]["files"][0] == "config/example_study.yaml"
    assert ["in place of" in each for each in told] == [True, True]


def test_a_study_that_has_the_new_name_of_a_setting_stays_a_study(old):
    (old / "config/beyond.yaml").write_text(STUDY)
    for _ in range(2):
        assert upgrade(old) == []
    assert (old / "config/beyond.yaml").read_text() == STUDY
    assert (old / "config/studies.yaml").read_bytes() == SHIPPED["config/beyond.yaml"]


def test_a_deleted_example_stays_deleted(old):
    (old / "config/example_study.yaml").unlink()
    for _ in range(2):
        upgrade(old)
        assert not (old / EXAMPLE).exists()


def test_edited_code_that_has_moved_is_kept_and_its_new_place_is_named(old):
    moved = {"sweep": "toolkit/experiments/sweep", "make_orderings": "scripts/paper/make_orderings"}
    mine = {name: edit(old / f"workflow/scripts/{name}.py") for name in moved}
    for _ in range(2):
        told = "\n".join(upgrade(old))
        for name, place in moved.items():
            assert re.search(rf"{name}\.py, .* no effect.* workflow/{place}\.py", told)
    assert {path.stem: path.read_bytes() for path in old.glob("workflow/scripts/*.py")} == mine


@pytest.mark.parametrize("merges", [True, False])
def test_edited_code_that_has_changed_stops_the_run_until_it_is_dealt_with(old, merges):
    name = "workflow/rules/paper.smk"
    path, newer = old / name, old / f"{name}.new"
    mine = edit(path)
    for _ in range(2):
        with pytest.raises(ValueError, match=rf"{name} is yours, and {name}\.new is the new version"):
            upgrade(old)
    assert (path.read_bytes(), newer.read_bytes()) == (mine, SHIPPED[name])

    path.unlink()
    expected = SHIPPED[name]
    if merges:
        expected = edit(newer.rename(path))
    assert upgrade(old) == [f"Keeping your {name}"] * merges
    assert (path.read_bytes(), newer.exists()) == (expected, False)
