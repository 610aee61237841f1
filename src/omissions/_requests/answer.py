"""From a request to the study and the settings of its report."""

import os
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, TypeAlias

from omissions._data.records import Reference
from omissions._data.screening import Screening
from omissions._files.histories.layout import Layout
from omissions._files.source import Held, open_source
from omissions._models.model_spellings import with_covariates
from omissions._options import option
from omissions._progress import announce
from omissions._reports import study as studies
from omissions._reports.settings import Settings
from omissions._reports.study import Study
from omissions._requests.memory import recalled
from omissions._requests.request import Request, Word, inputs_of
from omissions._requests.spellings import parse_count
from omissions.checks import Recheck, Sample

if TYPE_CHECKING:
    from omissions._matching.matched import Matched

# What a report is about.
Subject: TypeAlias = Study | Screening

_SETTINGS = {each.name for each in fields(Settings)}


def settings_of(request: Request, **more: Any) -> Settings:
    """Call this first, so that a run that cannot finish does no work. `with_checks` completes them."""
    values = {keyword: request[keyword] for keyword in request.given}
    settings = Settings(**{key: value for key, value in values.items() if key in _SETTINGS}, **more)
    if request.command != "histories":
        return settings
    return replace(settings, models=with_covariates(settings.models, _layout(request).covariates or ()))


def study_of(request: Request) -> Subject:
    # The readers are many, and three counts should not wait for them to load.
    if request.command == "counts":
        counts = [parse_count(str(count)) for count in request.inputs]
        return studies.of_counts(*counts) if len(counts) > 1 else studies.of_one_search(*counts)
    if request.command == "lists":
        from omissions._requests.lists import matched_lists

        return studies.of_matches(matched_lists(request))
    reading = {keyword: request.given[keyword] for keyword in request.values("reading")}
    if request.command == "stop":
        return recalled(_of_screening, replace(request, given=reading))
    return recalled(_of_histories, replace(request, given=reading))


def _of_screening(request: Request) -> Screening:
    from omissions._files.screenings.read import read_screening

    announce(f"Reading {os.fspath(file := only_file(request))}", 0)
    screening = read_screening(file, **request.values("reading"))
    return replace(screening, _inputs=tuple(inputs_of(file))) if isinstance(file, Held) else screening


def _layout(request: Request) -> Layout:
    return Layout(**{key: value for key, value in request.values("reading").items() if key != "encoding"})


def _of_histories(request: Request) -> Study:
    from omissions._files.histories.read import read_source

    with open_source(only_file(request), request["encoding"]) as source:
        announce(f"Reading {source.name}", 0)
        return studies.of_data(read_source(source, _layout(request)))


def only_file(request: Request) -> Word:
    if len(request.inputs) != 1:
        raise ValueError("choose one file")
    return request.inputs[0]


def matched_of(study: Subject) -> "Matched | None":
    return study.matched if isinstance(study, Study) else None


def rest_of(study: Subject) -> Sequence[Reference]:
    """The records that a recheck draws from, if they are known."""
    if isinstance(study, Screening):
        return study._rest if study._names_the_rest else ()
    return () if study.matched is None else study.matched._rest


def with_sheet(settings: Settings, file: str | os.PathLike[str], study: Subject) -> Settings:
    """Add what a sheet of records to recheck shows. If there is no such file, the sheet is drawn."""
    from omissions._files.rechecks import open_sheet

    if not (rest := study._rest_or_error() if isinstance(study, Screening) else rest_of(study)):
        raise ValueError(
            "a sheet is drawn from the records that were rejected or left unread, and these data have none. "
            f"Give the reviewers' decisions on every record, or give a recheck's counts with "
            f"{option('recheck', ...)} and {option('rest')}"
        )
    if settings.rest not in (None, len(rest)):
        raise ValueError(f"the sheet is drawn from {len(rest):,} records, so leave out {option('rest')}")
    sheet = open_sheet(file, rest)
    if isinstance(file, Held):
        sheet = sheet._replace(inputs=tuple(inputs_of(file)))
    checks = (*settings.checks, *sheet.checks(settings.detection))
    return replace(settings, sheet=sheet, sequential=True, checks=checks)


def with_checks(settings: Settings, request: Request, study: Subject) -> Settings:
    """Add the checks that were given as numbers, or as a sheet. A sample's file is matched with the lists."""
    given = request.values("checks")
    sample, recheck = given.get("random_sample"), given.get("recheck")
    made: list[Any] = []
    if isinstance(sample, tuple):
        made.append(Sample(size=sample[1], found=sample[0]))
    if isinstance(recheck, tuple):
        rest = study.records - len(study.labels) if isinstance(study, Screening) else settings.rest
        if rest is None and not (rest := len(rest_of(study))):
            raise ValueError(f"a recheck needs {option('rest')}: how many records it was drawn from")
        detection = settings.detection or 1.0
        made.append(Recheck(size=recheck[1], relevant=recheck[0], rest=rest, detection=detection))
    settings = replace(settings, checks=tuple(made))
    return settings if isinstance(recheck, tuple | None) else with_sheet(settings, recheck, study)
