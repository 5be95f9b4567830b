import pytest

from lineqa.cli import pipeline


def test_an_upgrade_updates_what_is_unedited_and_keeps_the_rest(tmp_path, monkeypatch):
    assert pipeline.lay_out(tmp_path) == []
    shipped = pipeline._shipped()
    untouched = (tmp_path / "workflow/rules/paper.smk").stat().st_mtime_ns
    (tmp_path / "config/paper.yaml").write_text("mine")
    (tmp_path / "config/published.yaml").unlink()
    (tmp_path / pipeline.EXAMPLE).unlink()

    monkeypatch.setattr(
        pipeline, "_shipped", lambda: shipped | {"Snakefile": b"new", "config/paper.yaml": b"new"}
    )
    for _ in range(2):
        assert pipeline.lay_out(tmp_path) == ["config/paper.yaml"]
    assert [(tmp_path / name).read_text() for name in ("Snakefile", "config/paper.yaml")] == ["new", "mine"]
    assert (tmp_path / "config/published.yaml").exists()
    assert not (tmp_path / pipeline.EXAMPLE).exists()
    assert (tmp_path / "workflow/rules/paper.smk").stat().st_mtime_ns == untouched


def test_a_file_that_was_there_first_is_kept_even_if_the_record_is_damaged(tmp_path):
    (tmp_path / "environment.yml").write_text("mine")
    assert pipeline.lay_out(tmp_path) == ["environment.yml"]
    (tmp_path / pipeline.MANIFEST).write_text("{")
    assert pipeline.lay_out(tmp_path) == ["environment.yml"]


@pytest.mark.parametrize("name", ["Snakefile", "results/README.md"])
def test_another_projects_folder_is_left_alone(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(ValueError, match="choose another folder"):
        pipeline.lay_out(tmp_path)
    assert len(list(tmp_path.iterdir())) == 1
