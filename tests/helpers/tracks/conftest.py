import pytest

from btrw_helpers import tracks


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "fixes.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return tracks.read(path, **options)

    return read
