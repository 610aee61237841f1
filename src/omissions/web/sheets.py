"""Know a sheet of records to recheck among the uploads, and hand one out."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from omissions._data.records import Reference
from omissions._files import rechecks
from omissions._files.source import Held
from omissions._requests.judgements import judged_rows
from omissions._requests.memory import recalled
from omissions._requests.request import Request
from omissions.web import views
from omissions.web.form import DATA_ROLES, Form
from omissions.web.streaming import Event


def new_sheets(form: Form) -> Iterator[Event]:
    """Say which upload is such a sheet, and whether it `keeps` every judgement of the earlier one."""
    earlier = [recalled(judged_rows, file) for file, role in form.uploads if role == "recheck"]
    for place, (file, role) in enumerate(form.uploads):
        if role in DATA_ROLES and (judged := recalled(judged_rows, file)) is not None:
            yield {
                "read": {"upload": place, "sheet": {"keeps": all(old <= judged for old in earlier if old)}}
            }
            # The page gives it its role, and asks again.
            yield {"again": True}
            return


def handed_out(request: Request, rest: Sequence[Reference]) -> list[Event]:
    """The study's own sheet if it has one, since drawing again after a look would void the guarantee."""
    own = request["recheck"]
    if isinstance(own, Held) and isinstance(content := own.content, bytes):
        return views.download(Path(own.name).name, lambda stream: stream.write(content))
    if own is not None:
        raise ValueError("A recheck has been typed in. Clear its numbers, to use a sheet in its place.")
    name = Path(views.SHEET)
    return views.download(views.SHEET, lambda out: rechecks.write_sheet_to(out, name, rest), role="recheck")
