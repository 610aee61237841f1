"""How messages name an option in Python and in the command. The page's way is in `web/form.py`."""

from omissions._options import Naming, as_keyword
from omissions._reports.wording import command_line
from omissions._requests.options import find


def in_python(keyword: str, value: object) -> str:
    entry = find(keyword, "histories")
    if entry is not None and entry.in_python and (value is ... or (value is None and not entry.example)):
        return entry.in_python
    return as_keyword(keyword, value)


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
        return flag if value is None or value is True else f"{flag} {_quoted(str(value))}"

    return naming


def _quoted(word: str) -> str:
    return command_line([word]).partition(" ")[2]
