"""The files that make up a copy of the pipeline."""

import base64
import hashlib
import io
import zipfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
PARTS = ("Snakefile", "environment.yml", "requirements.txt", "config", "docs", "profiles", "workflow")
COMMITTED = "results/.committed"  # where a run finds the tables that it should reproduce
TABLES = ("paper/*.csv", "beyond/*.csv", "studies/*/*.csv")  # under results/
PINS = "environment/requirements.txt"
DESCRIPTIONS = ("METADATA", "entry_points.txt", "licenses/LICENSE")
WHEEL = b"Wheel-Version: 1.0\nGenerator: lineqa\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def shipped_files() -> dict[str, bytes]:
    """By path. A copy has no sources for `environment.yml` to install, so it gets lineqa as a wheel."""
    root = (
        PACKAGE / "_pipeline" if (PACKAGE / "_pipeline").is_dir() else PACKAGE.parent
    )  # a wheel, or a clone
    files = _read(root, [path for part in PARTS for path in (root / part, *(root / part).rglob("*"))])
    tables = _read(root / "results", [path for each in TABLES for path in (root / "results").glob(each)])
    environment = files["environment.yml"].replace(b"requirements.txt", PINS.encode())
    with suppress(metadata.PackageNotFoundError):  # run from a clone that was never installed
        name, wheel = _wheel(files | {f"results/{name}": table for name, table in tables.items()})
        files[name] = wheel
        environment = environment.replace(b"--editable .", f"./{name}".encode())
    files[PINS] = files.pop("requirements.txt")
    files |= {f"{COMMITTED}/{name}": table for name, table in tables.items()}
    return files | {"environment.yml": environment}


def _wheel(pipeline: dict[str, bytes]) -> tuple[str, bytes]:
    """The installed lineqa, packed up again. No package index has it."""
    installed = metadata.distribution("lineqa")
    release = f"lineqa-{installed.version}"
    files = _read(PACKAGE.parent, list(PACKAGE.rglob("*")))
    files |= {f"lineqa/_pipeline/{name}": content for name, content in pipeline.items()}
    about = {name: (installed.read_text(name) or "").encode() for name in DESCRIPTIONS}
    files |= {f"{release}.dist-info/{name}": content for name, content in (about | {"WHEEL": WHEEL}).items()}
    record = f"{release}.dist-info/RECORD"
    rows = [f'"{name}",sha256={_digest(content)},{len(content)}\n' for name, content in files.items()]
    files[record] = "".join([*rows, f"{record},,\n"]).encode()

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # undated, so that the same files give the same bytes
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return f"environment/{release}-py3-none-any.whl", packed.getvalue()


def _read(root: Path, paths: list[Path]) -> dict[str, bytes]:
    names = sorted(path.relative_to(root) for path in paths if path.is_file())
    return {name.as_posix(): (root / name).read_bytes() for name in names if "__pycache__" not in name.parts}


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
