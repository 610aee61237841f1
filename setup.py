"""Builds the compiled core. Set OMISSIONS_SANITIZE=1 for bounds checks, AddressSanitizer and UBSan."""

import os
import re
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CORE = Path("src/omissions/_core")
SANITIZE = os.environ.get("OMISSIONS_SANITIZE") == "1"
# Apart, so that neither build takes the other's objects for its own.
BUILD = "build/sanitized" if SANITIZE else "build"

# No -ffast-math, which would flush subnormals for the whole process, and no -march: each vector
# file names its own target. The rest let loops vectorise without changing what they compute.
COMPILE = ["-O3", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fopenmp-simd"]
# MSVC ignores the pragmas that are meant for other compilers, and need not say so (4068).
COMPILE_WITH_MSVC = ["/O2", "/std:c11", "/fp:precise", "/wd4068"]
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
INCLUDE = re.compile(r'(?:#include|extern from) "(.+?)"')
CIMPORT = re.compile(r"^from (\.+)([\w.]+) cimport", re.MULTILINE)


def read_by(sources: list[Path]) -> set[Path]:
    """The sources and all that they include or cimport, since setuptools follows neither."""
    seen, waiting = set(), list(sources)
    while waiting:
        path = waiting.pop()
        if path in seen or not path.is_file():
            continue
        seen.add(path)
        text = path.read_text(encoding="utf-8")
        waiting += [folder / name for name in INCLUDE.findall(text) for folder in (CORE, path.parent)]
        for dots, name in CIMPORT.findall(text):
            waiting.append(path.parents[len(dots) - 1] / f"{name.replace('.', '/')}.pxd")
    return seen


def extension(source: Path) -> Extension:
    """`name.pyx` is linked with each `name_*.c` beside it, which compiles kernels for one instruction set."""
    kernels = sorted(source.parent.glob(f"{source.stem}_*.c"))
    headers = read_by([source, source.with_suffix(".pxd"), *kernels]) - {source, *kernels}
    return Extension(
        f"omissions._core.{source.parent.name}.{source.stem}",
        [path.as_posix() for path in (source, *kernels)],
        include_dirs=[CORE.as_posix()],
        depends=[path.as_posix() for path in sorted(headers)],
    )


class BuildCore(build_ext):
    """Chooses the flags once the compiler is known."""

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "msvc":
            if SANITIZE:
                raise SystemExit("OMISSIONS_SANITIZE needs GCC or Clang")
            compiling, linking = COMPILE_WITH_MSVC, []
        elif SANITIZE:
            compiling, linking = [*COMPILE, "-O1", "-g", *SANITIZERS], SANITIZERS
        else:
            compiling, linking = [*COMPILE, "-g0"], []
        for module in self.extensions:
            module.extra_compile_args, module.extra_link_args = compiling, linking
        super().build_extensions()


class BuildPython(build_py):
    """Adds the examples that the web page offers."""

    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            copy = Path(self.build_lib, "omissions/web/examples")
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree("examples", copy, ignore=shutil.ignore_patterns("*.py", "__pycache__"))


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(CORE.glob("*/*.pyx"))],
        build_dir=f"{BUILD}/cython",
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "binding": False,
            "boundscheck": SANITIZE,
            "cdivision": True,
            "cpow": True,
            "wraparound": False,
        },
    ),
    cmdclass={"build_ext": BuildCore, "build_py": BuildPython},
    options={"build": {"build_base": BUILD}, "build_ext": {"parallel": os.cpu_count()}},
)
