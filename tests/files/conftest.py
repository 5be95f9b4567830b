import pytest

from lineqa.files.lines.line_file import read_line_file


@pytest.fixture
def read(tmp_path):
    def read(content, suffix="csv", **options):
        path = tmp_path / f"line.{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_line_file(path, **options)

    return read
