"""Import an optional dependency on use."""

import importlib
from typing import Any

_EXTRA_OF = {
    "flask": "web",
    "matplotlib": "plot",
    "pyarrow": "arrow",
    "pyreadstat": "stats",
    "python_calamine": "excel",
    "rdata": "stats",
    "tqdm": "progress",
    "waitress": "web",
    "xlrd": "excel",
    "xlsxwriter": "excel",
}


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


def require(module: str, purpose: str) -> Any:
    """Import `module`, or raise an error that gives the install command."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        wanted = f'"omissions[{_EXTRA_OF[package]}]"' if package in _EXTRA_OF else package
        command = f"pip install {wanted}"
        raise MissingExtraError(f"{purpose} needs {package}. Install it with: {command}") from error
