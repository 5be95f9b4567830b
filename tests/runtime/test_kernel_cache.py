"""A small package with a kernel, run again and again in new processes."""

import subprocess
import sys

import pytest

from scratch import quick_start

FILES = {
    "__init__.py": "",
    "constants.py": "FACTOR = 2\n",
    "parts.py": "from lineqa.runtime.compiled import inlined\nfrom toy.constants import FACTOR\n"
    "scaled = inlined(lambda x: FACTOR * x)\n",
    "hot.py": "from lineqa.runtime.compiled import kernel\nfrom toy import (\n    parts,\n)\n"
    "@kernel\ndef answer(x):\n    return parts.scaled(x)\n",
}


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    for name, text in FILES.items():
        (tmp_path / "toy" / name).write_text(text)
    return tmp_path / "toy"


def run(toy):
    """The answer, and whether it came from the cache."""
    code = "from toy.hot import answer; print(answer(21), len(answer.stats.cache_hits))"
    environment = {name: value for name, value in quick_start().items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.check_output(
        [sys.executable, "-B", "-c", code], cwd=toy.parent, env=environment
    ).split()


def test_an_edit_to_an_imported_constant_is_compiled_in(toy):
    assert [run(toy), run(toy)] == [[b"42", b"0"], [b"42", b"1"]]
    (toy / "constants.py").write_text("FACTOR = 3\n")
    assert run(toy) == [b"63", b"0"]


def test_a_damaged_or_unwritable_cache_is_no_obstacle(toy):
    run(toy)
    (cached,) = (toy / "__pycache__").iterdir()
    cached.write_bytes(cached.read_bytes()[:-100])
    assert [run(toy), run(toy)] == [[b"42", b"0"], [b"42", b"1"]]
    cached.unlink()
    cached.mkdir()  # not even root can read or replace that as a file
    assert run(toy) == [b"42", b"0"]
    assert list((toy / "__pycache__").iterdir()) == [cached]
