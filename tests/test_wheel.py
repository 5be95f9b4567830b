"""The wheel, installed in a clean environment outside the checkout. It needs the package index."""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

import regression

ROOT = Path(__file__).parents[1]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
    "PATH": os.defpath
}


def test_the_wheel_gives_the_command_and_with_its_extra_the_paper(tmp_path):
    folder = tmp_path / "a folder"
    venv.create(folder / "an environment", symlinks=True)
    python, lineqa = (folder / "an environment/bin" / name for name in ("python", "lineqa"))

    def run(*command, status=0):
        done = subprocess.run(
            command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, check=False
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout if status == 0 else done.stderr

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
    run(lineqa, "reproduce", "out", "paper")
    moved = regression.differences(folder / "out/results")
    assert [line for line in moved if line.startswith("paper/")] == []
    assert (folder / "out/config/paper.yaml").stat().st_mode & 0o200
