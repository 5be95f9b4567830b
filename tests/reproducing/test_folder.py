import hashlib
import json

import pytest
import yaml

from lineqa.reproducing.folder import MANIFEST, lay_out
from lineqa.reproducing.shipped import shipped_files

SHIPPED = shipped_files()


def told_by(folder, shipped=SHIPPED):
    told = []
    lay_out(folder, shipped, told.append)
    return told


def test_an_upgrade_updates_what_is_unedited_and_keeps_the_rest(tmp_path):
    assert told_by(tmp_path) == []
    untouched = (tmp_path / "workflow/rules/paper.smk").stat().st_mtime_ns
    edited = ["config/paper.yaml", "workflow/rules/page.smk"]
    for name in edited:
        (tmp_path / name).write_text("mine")
    (tmp_path / "config/published.yaml").unlink()
    for study in tmp_path.glob("config/studies/*"):
        study.unlink()

    newer = SHIPPED | {"Snakefile": b"new", "config/paper.yaml": b"new"}
    for _ in range(2):
        assert told_by(tmp_path, newer) == [f"Keeping your {name}" for name in edited]
    assert [(tmp_path / name).read_text() for name in ("Snakefile", *edited)] == ["new", "mine", "mine"]
    assert (tmp_path / "config/published.yaml").exists()
    assert list(tmp_path.glob("config/studies/*")) == []
    assert (tmp_path / "workflow/rules/paper.smk").stat().st_mtime_ns == untouched


def test_a_file_that_was_there_first_is_kept_even_if_the_record_is_damaged(tmp_path):
    (tmp_path / "environment.yml").write_text("mine")
    assert told_by(tmp_path) == ["Keeping your environment.yml"]
    (tmp_path / MANIFEST).write_text("{")
    assert told_by(tmp_path) == ["Keeping your environment.yml"]


def test_nothing_outside_the_folder_is_cleared_away(tmp_path):
    outside, folder = tmp_path / "mine", tmp_path / "out"
    outside.touch()
    folder.mkdir()
    (folder / MANIFEST).write_text(
        json.dumps(dict.fromkeys(["../mine", str(outside)], hashlib.sha256().hexdigest()))
    )
    told_by(folder)
    assert outside.exists()


@pytest.mark.parametrize("name", ["Snakefile", "results/README.md"])
def test_another_projects_folder_is_left_alone(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(ValueError, match="choose another folder"):
        told_by(tmp_path)
    assert len(list(tmp_path.iterdir())) == 1


def test_the_conda_environment_installs_files_that_are_laid_out():
    """tests/test_wheel.py installs the wheel among them."""
    wanted = yaml.safe_load(SHIPPED["environment.yml"])["dependencies"][-1]["pip"]
    assert [line.split()[-1].removeprefix("./") in SHIPPED for line in wanted] == [True, True]
    assert shipped_files() == SHIPPED
