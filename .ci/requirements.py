"""Print what an extra needs, one requirement to a line. With --lowest, pin each to its floor.

Usage: requirements.py EXTRA [--lowest]. The extra `build` stands for the build's own requirements.
"""

import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
EXTRAS = SETTINGS["project"]["optional-dependencies"] | {"build": SETTINGS["build-system"]["requires"]}


def needed_by(extra: str) -> Iterator[str]:
    for requirement in EXTRAS[extra]:
        if own := re.fullmatch(r"omissions\[(.*)\]", requirement):
            for name in own[1].split(","):
                yield from needed_by(name.strip())
        else:
            yield requirement


if __name__ == "__main__":
    for requirement in [*SETTINGS["project"]["dependencies"], *needed_by(sys.argv[1])]:
        # Splink serves one test of the manual, and needs a later pyarrow than the package does.
        if not requirement.startswith("splink"):
            print(requirement.replace(">=", "==") if "--lowest" in sys.argv else requirement)
