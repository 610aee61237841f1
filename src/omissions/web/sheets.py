"""Know a sheet of records to recheck among the uploads, and hand one out."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from omissions._data import keys
from omissions._data.records import Reference
from omissions._files import rechecks
from omissions._files.sheets import find_sheet
from omissions._files.source import Held, open_source
from omissions._requests.memory import recalled
from omissions._requests.request import Request
from omissions.web import views
from omissions.web.form import DATA_ROLES, Form
from omissions.web.streaming import Event


def new_sheets(form: Form) -> Iterator[Event]:
    """Say which upload is such a sheet, and whether it `keeps` every judgement of the earlier one."""
    earlier = [recalled(_judged, file) or set() for file, role in form.uploads if role == "recheck"]
    for place, (file, role) in enumerate(form.uploads):
        if role in DATA_ROLES and (judged := recalled(_judged, file)) is not None:
            yield {"read": {"upload": place, "sheet": {"keeps": all(old <= judged for old in earlier)}}}
            # The page gives it its role, and asks again.
            yield {"again": True}
            return


def _judged(file: Held) -> set[str] | None:
    """The keys of the rows that have a judgement, or None if it is not such a sheet."""
    with suppress(ValueError), open_source(file) as source:
        sheet = find_sheet(source, lambda names: {"relevant", "key"} <= set(map(keys.heading, names)))
        if sheet is not None:
            relevant, key = map(list(map(keys.heading, sheet.header)).index, ("relevant", "key"))
            rows = [(row[key].strip().lower(), row[relevant].strip()) for _, row in sheet.rows()]
            if any(key.startswith("omissions-recheck-") for key, _ in rows):
                return {key for key, judgement in rows if judgement}
    return None


def handed_out(request: Request, rest: Sequence[Reference]) -> list[Event]:
    """The study's own sheet if it has one, since drawing again after a look would void the guarantee."""
    own = request["recheck"]
    if isinstance(own, Held) and isinstance(content := own.content, bytes):
        return views.download(Path(own.name).name, lambda stream: stream.write(content))
    if own is not None:
        raise ValueError("A recheck has been typed in. Clear its numbers, to use a sheet in its place.")
    name = Path(views.SHEET)
    return views.download(views.SHEET, lambda out: rechecks.write_sheet_to(out, name, rest), role="recheck")
