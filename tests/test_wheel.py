"""The wheel, installed in a clean environment outside the checkout. It needs the package index."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import regression
from scratch import STARTUP

ROOT = Path(__file__).parents[1]
ENVIRONMENT = os.environ | {"PATH": os.defpath, "PYTHONPATH": str(STARTUP)}
NAMED_BY_RULES = ("paper.claims", "paper.figures", "beyond.claims", "beyond.figures", "studies.figures")


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if not any(part.startswith((".", "__pycache__")) for part in path.parts)}


def test_the_wheel_gives_the_command_and_with_its_extra_the_paper(tmp_path):
    folder = tmp_path / "a folder"
    venv.create(folder / "an environment", symlinks=True)
    python, lineqa = (folder / "an environment/bin" / name for name in ("python", "lineqa"))

    def run(*command, status=0, stream="stdout"):
        done = subprocess.run(
            command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, check=False
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stderr if status else getattr(done, stream)

    def install(*wanted):
        pins = ("--constraint", ROOT / "requirements.txt")
        run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", *pins, *wanted)

    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
    (wheel,) = folder.glob("lineqa-*.whl")
    install(wheel)
    package = Path(run(python, "-c", "import lineqa; print(lineqa.__path__[0])").strip())
    assert package.is_relative_to(folder)
    assert (package / "py.typed").exists()
    assert not (package.parent / "snakemake").exists()
    # To compile them again would take half a minute. They are used only if their sources are the same.
    for kernel in ROOT.glob("lineqa/**/__pycache__/*.nbc"):
        copy = package.parent / kernel.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(kernel, copy)
    outputs = ("--plot", "line.svg", "--html", "line.html")
    found = json.loads(run(lineqa, "evaluate", ROOT / "config/lines/three_machines.csv", "--json", *outputs))
    assert "62.16" in (folder / "line.html").read_text("utf-8")
    assert round(found["throughput"], 3) == 62.159
    assert "[pipeline]" in run(lineqa, "reproduce", "out", status=1)
    assert not (folder / "out").exists()

    install(f"{wheel}[pipeline]")
    run(lineqa, "reproduce", "out", "--version")
    # From here on, lineqa is the one that the folder's environment.yml installs.
    (laid_out,) = folder.glob("out/environment/lineqa-*.whl")
    install("--force-reinstall", "--no-deps", laid_out)
    for path in [package, *package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~0o222)
    # tests/workflow/test_pipeline.py builds the whole paper. Here it is planned, and a part of it is built.
    planned = " ".join(
        re.findall(r"^ +output: .*", run(lineqa, "reproduce", "out", "paper", "--dry-run"), re.MULTILINE)
    )
    tables = [
        path.as_posix() for path in regression.tables_in(regression.BASELINE) if path.parts[0] == "paper"
    ]
    assert [name for name in ("README.md", *tables) if f"results/{name}" not in planned] == []
    results = folder / "out/results"
    assert regression.tables_in(results) == set()
    said = run(lineqa, "reproduce", "out", "table1", "figure04", stream="stderr")
    assert said.endswith("The numbers match the committed ones: 4 tables rebuilt.\n")
    assert (results / "paper/figure04.png").read_bytes().startswith(b"\x89PNG")
    assert Path("paper/table1.csv") in regression.tables_in(results)
    assert [line for line in regression.differences(results) if not line.endswith(": missing")] == []
    # A module or a dependency that only the other jobs need must be there too.
    scripts = folder.glob("out/workflow/scripts/*/*.py")
    imports = {
        ast.unparse(node)
        for script in scripts
        if script.parent.name != "benchmarks"
        for node in ast.parse(script.read_bytes()).body
        if isinstance(node, ast.Import | ast.ImportFrom) and "toolkit.job" not in ast.unparse(node)
    }
    imports |= {f"import workflow.toolkit.{name}" for name in NAMED_BY_RULES}
    run(python, "-c", "\n".join(["import sys; sys.path.append('out')", *imports]))
    assert files_in(package) >= files_in(ROOT / "lineqa")
    assert files_in(folder / "out/workflow") == files_in(ROOT / "workflow")
    assert (folder / "out/config/paper.yaml").stat().st_mode & 0o200
