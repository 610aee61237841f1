"""Read and match the lists that a request names."""

import io
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from omissions._data.records import References
from omissions._files.decisions import Verdict, write_sheet_to
from omissions._files.references.read import read_final_list, read_list
from omissions._files.source import Held
from omissions._matching.match import match
from omissions._matching.matched import Matched
from omissions._progress import announce
from omissions._requests.memory import recalled
from omissions._requests.request import Request, Word, exists, inputs_of

# The options that the matching depends on.
_MATCHING = ("relevant", "random_sample", "decisions", "include", "source", "id_column", "encoding")


def read_search(request: Request, file: Word) -> References:
    source = request["source"]
    columns = (*(column for column, _ in request["include"]), *([] if source is None else [source]))
    alone = len(request.inputs) == 1 and source is None and not any(known_items(request).values())
    return recalled(read_list, file, columns=columns, alone=alone, **_reading(request))


def read_known(request: Request, file: Word) -> References:
    """Read a final list, or a random sample."""
    return recalled(read_final_list, file, **_reading(request))


def _reading(request: Request) -> dict[str, Any]:
    return {keyword: request[keyword] for keyword in ("encoding", "id_column")}


def known_items(request: Request) -> dict[str, Word]:
    """The files of items that are known to be relevant, by their keywords in `match`."""
    named = {keyword: request[keyword] for keyword in ("relevant", "random_sample")}
    return {keyword: file for keyword, file in named.items() if isinstance(file, str | Held)}


def matched_lists(request: Request) -> Matched:
    given = {keyword: words for keyword, words in request.given.items() if keyword in _MATCHING}
    if "random_sample" not in known_items(request):
        given.pop("random_sample", None)
    return recalled(_match, replace(request, given=given))


def _match(request: Request) -> Matched:
    searches = [read_search(request, file) for file in request.inputs]
    known = {keyword: read_known(request, file) for keyword, file in known_items(request).items()}
    sheets = list(filter(exists, request["decisions"]))
    announce("Matching records", 0)
    matched = match(
        *searches, source=request["source"], include=request["include"], decisions=sheets, **known
    )
    files = [*request.inputs, *known_items(request).values()]
    if not any(isinstance(file, Held) for file in (*files, *sheets)):
        return matched
    inputs = [
        each
        for file, read in zip(files, [*searches, *known.values()], strict=True)
        for each in (inputs_of(file) if isinstance(file, Held) else read._inputs)
    ]
    inputs += (each for sheet in sheets for each in inputs_of(sheet))
    return replace(matched, _inputs=tuple(dict.fromkeys(inputs)))


def sheet_of(verdicts: Iterable[Verdict], name: str = "decisions.csv") -> Held:
    write_sheet_to(stream := io.BytesIO(), Path(name), [], verdicts)
    return Held(name, stream.getvalue())
