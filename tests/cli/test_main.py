import os
import subprocess
import sys

import pytest

import omissions as om
from omissions._requests import answer


def test_version(command):
    assert command("--version") == (0, f"omissions {om.__version__}\n", "")


@pytest.mark.parametrize("name", ["", "counts", "table", "lists", "histories", "stop", "open", "plan"])
def test_help(command, name):
    status, out, _ = command(f"{name} --help")
    assert status == 0
    assert out.startswith(f"usage: omissions {name}")


def test_no_command_is_bad_input(command):
    status, _, err = command("")
    assert status == 2
    assert "COMMAND" in err


def test_interrupt_is_quiet(command, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(answer, "study_of", interrupt)
    assert command("counts 5 4 3") == (130, "", "")


def test_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as closed:
        line = [sys.executable, "-m", "omissions", "counts", "177", "265", "171"]
        done = subprocess.run(line, stdout=closed, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr) == (141, b"")


def test_counts_needs_no_extras():
    script = """
import sys
sys.modules.update(dict.fromkeys("matplotlib pyarrow python_calamine rapidfuzz tqdm xlsxwriter".split()))
from omissions.cli import main
assert main("counts 21 19 1".split()) == 0
sys.exit(main("counts 21 19 1 --plot never.png".split()))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines() == [
        'omissions: error: --plot needs matplotlib. Install it with: pip install "omissions[plot]"'
    ]
