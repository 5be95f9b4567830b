import pytest
from click.testing import CliRunner

from lineqa.cli.commands import main
from lineqa.reproducing import running


@pytest.fixture
def reproduce(tmp_path, monkeypatch):
    """Returns the exit status, the output, and the arguments of each run of Snakemake."""
    runs = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "run_snakemake", lambda _, arguments: runs.append(" ".join(arguments)))

    def reproduce(words):
        result = CliRunner().invoke(main, ["reproduce", *words.split()], catch_exceptions=False)
        return result.exit_code, result.output, runs

    return reproduce


@pytest.mark.parametrize(
    ("words", "passed"),
    [
        ("out", ""),
        ("out --dry-run paper", "--dry-run paper"),
        ("out --config a=1 -- paper", "--config a=1 -- paper"),
        ("out -- --dry-run paper", "--dry-run paper"),
        ("out paper -- -n", "paper -n"),
        ("./-out --scheduler greedy -c1", "--scheduler greedy -c1"),
    ],
)
def test_what_follows_the_folder_goes_to_snakemake(reproduce, words, passed):
    assert reproduce(words) == (0, "", [passed])


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--dry-run paper", 2, "DIR comes first"),
        ("-n out paper", 2, "DIR comes first"),
        ("--cores 2 out", 2, "DIR comes first"),
        ("-- --dry-run", 2, "DIR comes first"),
        ("out paper --help", 0, "Usage:"),
    ],
)
def test_nothing_is_made_or_run_without_a_folder_or_for_help(reproduce, tmp_path, words, status, message):
    found, output, runs = reproduce(words)
    assert (found, message in output, runs, list(tmp_path.iterdir())) == (status, True, [], [])
