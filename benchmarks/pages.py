"""Writes results into the marked places of a docs page."""

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def markdown(header, *rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def fill(page, name, text):
    """Replace what stands between `<!-- name -->` and `<!-- end -->`."""
    print(name, text, sep="\n")
    path, slot = DOCS / page, rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
    filled, count = re.subn(slot, lambda _: text, path.read_text(encoding="utf-8"), count=1, flags=re.DOTALL)
    if not count:
        raise SystemExit(f"{page} has no <!-- {name} --> marker")
    path.write_text(filled, encoding="utf-8")
