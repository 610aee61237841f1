import shutil

import pytest

from cli.conftest import command  # noqa: F401
from omissions.web.kinds import EXAMPLES


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The current folder, with a copy of the examples."""
    for source in (EXAMPLES, EXAMPLES / "review"):
        shutil.copytree(source, tmp_path / "work", dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"
