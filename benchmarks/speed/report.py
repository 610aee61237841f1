"""Writes the suite's JSON into docs/performance.md, its pictures and the README's table.

The figures of a quick run mean little, so they go into copies of those pages, beside the JSON.
"""

import json
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks.pages import DOCS, fill, markdown
from benchmarks.speed.charts import CHARTS
from benchmarks.speed.tables import LAYOUTS, headline, races

# The races against other programs, and the calibrated interval, which is the default answer.
IN_THE_README = ("dependence", "peers", "models")
CORES = "`omissions` and Numba use every core. NumPy and the other peers use one."


def write(run, root):
    page, tables, machine = root / "docs/performance.md", {}, run["machine_info"]
    for one in run["benchmarks"]:
        tables.setdefault(one["extra_info"]["table"], []).append(one["extra_info"])
    versions = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba", "Dask"))
    processor = f"{machine['cpu']['count']} cores of {machine['cpu']['brand_raw']}"
    software = f"Python {machine['python_version']}, {machine['python_compiler']}, {versions}"
    caveat = " These figures are from a quick run on small inputs, and are only a check." * run["quick"]
    fill(page, "machine", f"Measured on {processor} under {machine['system']}, with {software}.{caveat}\n")
    for name, entries in tables.items():
        fill(page, name, markdown(*LAYOUTS.get(name, races)(entries)))
        if name in CHARTS:
            picture, draw = CHARTS[name]
            draw(entries).savefig(root / "docs/images" / picture, dpi=100)
    if entries := [entry for name in IN_THE_README for entry in tables.get(name, [])]:
        table = markdown(*headline(entries))
        fill(root / "README.md", "speed", f"{table}\nMeasured on {processor}. {CORES}{caveat}\n")


def main(path):
    run, root = json.loads(path.read_text(encoding="utf-8")), DOCS.parent
    if run["quick"]:
        root = path.resolve().parent / "quick"
        shutil.copytree(DOCS, root / "docs", dirs_exist_ok=True)
        shutil.copy(DOCS.parent / "README.md", root)
    write(run, root)
    print(f"Wrote {root / 'docs/performance.md'} and {root / 'README.md'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
