import pytest

import omissions as om


@pytest.fixture
def read(tmp_path):
    def read(text, saved_as="utf-8", **options):
        (tmp_path / "data").write_bytes(text.encode(saved_as))
        return om.read_histories(tmp_path / "data", **options)

    return read
