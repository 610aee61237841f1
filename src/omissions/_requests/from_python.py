"""The request that would give the same report as a call in Python, so that it can be saved."""

import csv
import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from omissions import checks, priors
from omissions._data.data import Data
from omissions._data.histories import Histories
from omissions._data.inputs import Input, inputs_at
from omissions._data.records import References
from omissions._data.screening import Screening
from omissions._files.source import Held
from omissions._matching.matched import Matched
from omissions._models.model_spellings import naming
from omissions._models.paper.design import Detection
from omissions._requests.lists import sheet_of
from omissions._requests.options import ON, options_of
from omissions._requests.request import Request, Word


def request_of(data: tuple[Any, ...], given: dict[str, Any]) -> Request:
    """`given` has those keywords of `report` that are not at their defaults."""
    match data:
        case (Matched() as matched,):
            request = _of_lists(matched)
        case (Screening() as screening,):
            said = {keyword: (str(value),) for keyword, value in screening._options.items()}
            request = Request("stop", (_file(screening),), said)
        case (Data() as single,):
            request = _of_histories(single)
        case _:
            request = Request("counts", tuple(str(int(count)) for count in data))
    return request.changed(**words_of(given, request.command))


def words_of(given: dict[str, Any], command: str) -> dict[str, tuple[Word, ...]]:
    """Keywords of `report`, as the command spells them. One that says nothing has no words."""
    words = dict(_words(given))
    if command == "stop" and "rest" not in given:
        # That of a Recheck: the screening itself says how many records are unread.
        words.pop("rest", None)
    for keyword in words.keys() - options_of(command).keys():
        if words.pop(keyword):
            raise ValueError(f"{keyword} does not apply to this study")
    return words


def _words(given: dict[str, Any]) -> Iterator[tuple[str, tuple[Word, ...]]]:
    for keyword, value in given.items():
        if value is None or value is False:
            yield keyword, ()
        elif keyword == "checks":
            yield from _checks(value)
        elif keyword == "models":
            yield keyword, tuple(naming(model)[0] for model in value)
        elif keyword == "prior":
            yield keyword, (_prior(value),)
        else:
            yield keyword, (_spelled(value),)


def _spelled(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if isinstance(value, Detection):
        return f"detection:{_spelled((value.alpha, value.beta))}"
    if isinstance(value, Iterable):
        return ",".join(map(_spelled, value))
    return ON if value is True else repr(float(value)).removesuffix(".0")


def _prior(prior: Any) -> str:
    if not isinstance(prior, priors._Named):
        raise ValueError("a saved study can hold only a named prior, such as Uniform or LogNormal")
    return f"{prior._spelling}:{_spelled(getattr(prior, each.name) for each in fields(prior))}".rstrip(":")


def _checks(given: Iterable[Any]) -> Iterator[tuple[str, tuple[Word, ...]]]:
    kinds = [type(check) for check in given]
    if len(set(kinds)) < len(kinds) or checks.Limits in kinds:
        raise ValueError("a saved study can hold one Sample and one Recheck, and no other check")
    for check in given:
        if isinstance(check, checks.Sample):
            yield "random_sample", (f"{int(check.found)}/{int(check.size)}",)
        else:
            yield "recheck", (f"{int(check.relevant)}/{int(check.size)}",)
            yield "rest", (_spelled(check.rest),)
            yield "detection", (_spelled(check.detection),) if check.detection != 1 else ()


def _unchanged(inputs: Iterable[Input]) -> None:
    for each in inputs:
        if [now.checksum for now in inputs_at([each.path or ""])] != [each.checksum]:
            raise ValueError(f"{each.name} has changed or moved since it was read. Read it again, and save.")


def _held(each: Input) -> Held:
    with open(each.path or "", "rb") as stream:
        return Held(each.name, stream.read())


def _file(read: References | Screening) -> Held:
    if not read._inputs:
        raise ValueError(f"only data that were read from files can be saved, and {read.name} was not")
    _unchanged(read._inputs)
    files = tuple(map(_held, read._inputs))
    is_folder = len(files) > 1 or files[0].name.startswith(os.path.join(read.name, ""))
    return Held(read.name, files) if is_folder else files[0]


def _of_lists(matched: Matched) -> Request:
    known = {"relevant": matched.relevant, "random_sample": matched._sampled}
    every = [*matched.files, *filter(None, known.values())]
    files = list(map(_file, matched.files))
    # A file with a row for each decision has been split into a list for each reviewer.
    split = matched._source is not None and matched._include
    return Request("lists", tuple(dict.fromkeys(files) if split else files)).changed(
        **{keyword: (_file(read),) for keyword, read in known.items() if read},
        decisions=(sheet_of(matched._verdicts),) if matched._verdicts else (),
        include=tuple(f"{column}={value}" for column, value in matched._include),
        source=tuple(filter(None, [matched._source])),
        id_column=tuple(filter(None, [matched.files[0].id_column])),
        encoding=tuple(dict.fromkeys(filter(None, (read._encoding for read in every)))),
    )


def _of_histories(data: Any) -> Request:
    provenance = data._provenance
    if provenance.inputs:
        _unchanged(provenance.inputs)
        said = {keyword: (_as_typed(value),) for keyword, value in provenance.options}
        return Request("histories", (_held(provenance.inputs[0]),), said)
    if not isinstance(data, Histories):
        raise ValueError(f"{type(data).__name__} can be saved only if read_histories read them from a file")
    flat = data._flattened() if np.ndim(data.found) else data
    strata = data.strata or range(np.size(data.found))
    rows = [[*data.names, "_count", "_stratum"]]
    for pattern, counts in flat.counts.items():
        each = zip(np.broadcast_to(counts, len(strata)), strata, strict=True)
        rows += ([*pattern, _spelled(count), str(stratum)] for count, stratum in each)
    columns = None if np.ndim(data.found) else -1
    csv.writer(text := io.StringIO()).writerows(row[:columns] for row in rows)
    return Request("histories", (Held("histories.csv", text.getvalue().encode()),)).changed(
        shape=("columns",),
        lists=(_as_typed(data.names),),
        count=("_count",),
        by=("_stratum",) if np.ndim(data.found) else (),
    )


def _as_typed(value: Any) -> str:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    csv.writer(text := io.StringIO(), lineterminator="").writerow(value)
    return text.getvalue()
