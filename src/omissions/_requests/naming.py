"""How messages name an option in Python and in the command. The page's way is in `web/form.py`."""

from omissions._options import Naming
from omissions._requests.options import find


def in_python(keyword: str, value: object) -> str:
    if value is not None and value is not ...:
        return f"{keyword}={value!r}"
    entry = find(keyword, "histories")
    if entry is None or not entry.in_python or (entry.example and value is None):
        return f"{keyword}="
    return entry.in_python


def in_the_command(command: str) -> Naming:
    def naming(keyword: str, value: object) -> str:
        if keyword == "command":
            return f"omissions {value}"
        if (entry := find(keyword, command)) is None:
            flag = f"--{keyword.replace('_', '-')}"
        elif value is ...:
            return entry.flag + (entry.example or f" {entry.takes}".rstrip())
        else:
            flag = entry.flag
        return flag if value is None or value is True else f"{flag} {value}"

    return naming
