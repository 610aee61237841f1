"""From a request to the study and the settings of its report."""

from dataclasses import fields, replace
from typing import Any

from omissions._files.histories.layout import Layout
from omissions._files.source import open_source
from omissions._models.model_spellings import with_covariates
from omissions._options import option
from omissions._progress import announce
from omissions._reports import study as studies
from omissions._reports.settings import Settings
from omissions._reports.study import Study
from omissions._requests.memory import recalled
from omissions._requests.request import Request, Word
from omissions._requests.spellings import parse_count

_SETTINGS = {each.name for each in fields(Settings)}


def settings_of(request: Request, **more: Any) -> Settings:
    """Call this first, so that a run that cannot finish does no work. `with_checks` completes them."""
    values = {keyword: request[keyword] for keyword in request.given}
    settings = Settings(**{key: value for key, value in values.items() if key in _SETTINGS}, **more)
    if request.command != "histories":
        return settings
    return replace(settings, models=with_covariates(settings.models, _layout(request).covariates or ()))


def study_of(request: Request) -> Study:
    # The readers are many, and three counts should not wait for them to load.
    if request.command == "counts":
        counts = [parse_count(str(count)) for count in request.inputs]
        return studies.of_counts(*counts) if len(counts) > 1 else studies.of_one_search(*counts)
    if request.command == "lists":
        from omissions._requests.lists import matched_lists

        return studies.of_matches(matched_lists(request))
    reading = {keyword: request.given[keyword] for keyword in request.values("reading")}
    return recalled(_of_histories, replace(request, given=reading))


def _layout(request: Request) -> Layout:
    return Layout(**{key: value for key, value in request.values("reading").items() if key != "encoding"})


def _of_histories(request: Request) -> Study:
    from omissions._files.histories.read import read_file

    with open_source(only_file(request), request["encoding"]) as source:
        announce(f"Reading {source.name}", 0)
        return studies.of_source(source, read_file(source, _layout(request)))


def only_file(request: Request) -> Word:
    if len(request.inputs) != 1:
        raise ValueError("choose one file")
    return request.inputs[0]


def with_sheet(settings: Settings, sheet: Any, study: Study) -> Settings:
    raise NotImplementedError


def with_checks(settings: Settings, request: Request, study: Study) -> Settings:
    """Add the checks that were given as numbers, or as a sample that was matched with the lists."""
    given = request.values("checks")
    if not given.keys() & {"random_sample", "recheck"}:
        return settings
    from omissions import checks

    made: list[Any] = []
    if isinstance(sample := given.get("random_sample"), tuple):
        made.append(checks.Sample(size=sample[1], found=sample[0]))
    elif sample is not None and study.matched is not None:
        made.append(study.matched.random_sample)
    if isinstance(recheck := given.get("recheck"), tuple):
        rest = settings.rest
        if rest is None and study.matched is not None:
            rest = len(study.matched._rest) or None
        if rest is None:
            raise ValueError(f"a recheck needs {option('rest')}: how many records it was drawn from")
        detection = settings.detection or 1.0
        made.append(checks.Recheck(size=recheck[1], relevant=recheck[0], rest=rest, detection=detection))
    return replace(settings, checks=tuple(made))
