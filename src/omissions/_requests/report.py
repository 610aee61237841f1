"""`report`: one analysis of a study, which can be printed, saved as a page, or taken as plain values."""

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from omissions._data.data import Data
from omissions._data.overlap import Overlap
from omissions._data.screening import Screening
from omissions._files.atomic import atomic_output
from omissions._files.outputs import check_outputs
from omissions._models.compare import checked_models, one_level
from omissions._models.model import Model
from omissions._models.paper.design import Prior, Search
from omissions._options import naming_options
from omissions._public import public
from omissions._reports import html, study
from omissions._reports.settings import Settings
from omissions._reports.text import as_text
from omissions._requests import answer, saved
from omissions._requests.changes import with_export, with_options
from omissions._requests.naming import in_python
from omissions._requests.options import options_of
from omissions._requests.request import Request
from omissions._requests.views import views_of
from omissions._results.comparison import Comparison
from omissions._results.note import Note
from omissions.checks import _Check


@public
class Report:
    """What a study's lists missed, in words. `report` makes one.

    Print it for the text that the command gives. A notebook shows it as a page.
    """

    # What would make it again: a request, or the data and the keywords of `report`.
    _source: Request | tuple[tuple[Any, ...], dict[str, Any]] | None = None

    def __init__(self, subject: answer.Subject, settings: Settings) -> None:
        self._views = views_of(subject, settings)
        self._analysis = self._views.analysis

    @property
    def notes(self) -> tuple[Note, ...]:
        """Every warning of the report."""
        return self._analysis.notes

    @property
    def comparison(self) -> Comparison | None:
        """The table of models, if one was asked for."""
        return self._views.comparison

    def to_dict(self) -> dict[str, Any]:
        """What the command's `--json` gives. None stands for a figure that is infinite or undefined."""
        return self._views.record()

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """One self-contained page. Given a `path` it is saved there too, but never over an input."""
        self._check_output("the page", path)
        page = html.page(self._views.for_a_page(), self._views.settings.title)
        if path is not None:
            with atomic_output(path) as stream:
                stream.write(page.encode())
        return page

    def save(self, path: str | os.PathLike[str]) -> None:
        """Keep the study in one file, with its inputs, settings, verdicts and checks.

        `read_study`, `omissions open` and the web page open it. A failed save loses no older file.
        """
        if (source := self._source) is None:
            raise ValueError("only a report from report or read_study can be saved")
        self._check_output("the study", path)
        saved.save(source if isinstance(source, Request) else _as_request(*source, self.to_dict()), path)

    def _check_output(self, name: str, path: str | os.PathLike[str] | None) -> None:
        sheet = self._views.settings.sheet
        inputs = [each.path for each in self._views.inputs] + ([] if sheet is None else [sheet.name])
        check_outputs(inputs, {name: path})

    def plot(self, ax: Any = None) -> Any:
        """Draw the answer, and return the Axes."""
        return self._views.pictures()[0].draw(ax)

    def plot_overlap(self, ax: Any = None) -> Any:
        """Draw who found what as an UpSet plot, and return the Axes."""
        return self._views.overlap(ax)

    def __repr__(self) -> str:
        return as_text(self._views.for_a_terminal())

    def _repr_html_(self) -> str:
        return html.fragment(self._views.for_a_page())


def report(
    *data: Any,
    search: Search = "exhaustive",
    prior: Prior = None,
    level: float = 0.95,
    odds_ratio: float | None = None,
    models: Model | Iterable[Model] = (),
    compare: bool = False,
    pool: bool = False,
    checks: Any = (),
    recheck: str | os.PathLike[str] | None = None,
    rest: int | None = None,
    detection: float | None = None,
    recall: float = 0.95,
    title: str = "",
    items: str | None = None,
) -> Report:
    """Say how many items were missed, both as calibrated on real studies and for independent searches.

    Parameters
    ----------
    *data
        The three counts `n_a, n_b, n_ab`, or what `match`, `overlap` or `read_histories` returned, or any
        other `Histories`, `Removals` or `Frequencies`. If its counts are arrays, each position is a stratum.
        With a check, the number that one search found is enough. Given what `read_screening` returned, it
        says whether the screening can stop.
    search, prior
        As in `estimate`. With strata, the prior is for the total of each.
    level : float
        The probability of the intervals.
    odds_ratio : float, optional
        For two lists, adds the estimate of `sensitivity`.
    models : model or sequence of them, optional
        From `omissions.models`, to be shown in a table.
    compare : bool
        Whether that table has every model that suits the data.
    pool : bool
        Whether strata learn from each other, as in `models.Pooled`.
    checks : check or sequence of them, optional
        From `omissions.checks`. They narrow the calibrated answer, and give a guarantee.
    recheck : str or path, optional
        A sheet of the rejected or unread records, in random order. It is written if it does not exist. If
        it does, the rows that have been judged are a check.
    rest : int, optional
        How many records were rejected or left unread. Reviewers' decisions say so themselves.
    detection : float, optional
        The chance of recognising a relevant record, in the sheet and in the recheck that is planned.
    recall : float
        The recall for which the report plans a check.
    title : str
        The title of the report.
    items : str, optional
        What to call the items, such as "studies". By default it goes by the kind of data.

    Examples
    --------
    >>> import omissions as om
    >>> om.report(177, 265, 171).to_dict()["total_high"]
    281
    """
    given = _not_defaults(locals())
    with naming_options(in_python):
        checked = {keyword: _checked(keyword, value) for keyword, value in given.items()}
        settings = Settings(**{keyword: value for keyword, value in checked.items() if keyword != "recheck"})
        read = _study(data, has_check=bool(settings.checks or checked.keys() & {"rest", "recall"}))
        stray = [
            key for key, value in checked.items() if value and key not in (*options_of("stop"), "checks")
        ]
        if isinstance(read, Screening) and stray:
            raise ValueError(f"{stray[0]} does not apply to a screening in progress")
        if recheck is not None:
            settings = answer.with_sheet(settings, recheck, read)
        made = Report(read, settings)
    made._source = data, checked
    return made


def _not_defaults(arguments: Mapping[str, Any]) -> dict[str, Any]:
    defaults = report.__kwdefaults__ or {}
    return {key: arguments[key] for key, default in defaults.items() if arguments[key] is not default}


def _checked(keyword: str, value: Any) -> Any:
    """A number is held to the rule by which the command reads it."""
    if keyword == "level":
        return one_level(value)
    if keyword == "models":
        return tuple(checked_models(value))
    if keyword == "checks":
        checks = tuple(value) if isinstance(value, Iterable) else (value,)
        if not all(isinstance(check, _Check) for check in checks):
            raise TypeError(f"checks must come from omissions.checks, not {value!r}")
        return checks
    if keyword in ("compare", "pool"):
        return bool(value)
    if keyword in ("odds_ratio", "rest", "detection", "recall"):
        try:
            return options_of("counts")[keyword].parse(repr(float(value)).removesuffix(".0"))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{keyword} must be one number in its range: {error}") from None
    if keyword in ("title", "items") and not isinstance(value, str):
        raise TypeError(f"{keyword} must be text, not {value!r}")
    return value


def _study(data: tuple[Any, ...], has_check: bool) -> answer.Subject:
    match data:
        case (Screening() as screening,):
            return screening
        case (Data() as single,):
            return study.of_data(single)
        case (Overlap() as overlap,):
            return study.of_data(overlap.histories)
        case (Real() as found,) if has_check:
            return study.of_one_search(found)
        case (n_a, n_b, n_ab):
            return study.of_counts(n_a, n_b, n_ab)
    from omissions._matching.matched import Matched

    if len(data) == 1 and isinstance(data[0], Matched):
        return study.of_matches(data[0])
    given = ", ".join(type(each).__name__ for each in data) or "nothing"
    raise TypeError(
        "report takes three counts; one count with checks; or one Histories, Removals, Frequencies, Overlap, "
        f"Matched or Screening, but was given {given}"
    )


def _as_request(data: tuple[Any, ...], given: dict[str, Any], record: dict[str, Any]) -> Request:
    from omissions._requests.from_python import request_of

    request = request_of(tuple(each.histories if isinstance(each, Overlap) else each for each in data), given)
    if _numbers(_answered(request).to_dict()) != _numbers(record):
        raise ValueError(
            "this report cannot be saved, since its files and options alone give other figures. Something "
            "was changed after it was read, or a model has a setting that the command cannot spell."
        )
    return request


def _numbers(value: Any) -> Any:
    """A record without its wording."""
    if isinstance(value, dict):
        return {key: _numbers(each) for key, each in value.items()}
    return list(map(_numbers, value)) if isinstance(value, list | tuple) else isinstance(value, str) or value


def read_study(path: str | os.PathLike[str], *, add: Any = (), **changes: Any) -> Report:
    """Open a study from `Report.save`, `--save` or the web page, and give its report.

    Parameters
    ----------
    add : paths or mapping, optional
        Further exports, each a search of its own; or a mapping from the name of a list in the study to a
        file with more of it.
    **changes
        Keywords of `report`, which replace what the study says.
    """
    from omissions._requests.from_python import words_of

    if unknown := changes.keys() - (report.__kwdefaults__ or {}).keys():
        raise TypeError(f"read_study got an unexpected keyword argument {min(unknown)!r}")
    with naming_options(in_python):
        request = saved.load(path)
        if request.command == "table":
            raise ValueError(f"{os.fspath(path)} holds a table of counts. Open it with: omissions open")
        files = [add] if isinstance(add, str | os.PathLike) else add
        for of, file in files.items() if isinstance(files, Mapping) else ((None, each) for each in files):
            request = with_export(request, os.fspath(file), of)
        checked = {key: value if value is None else _checked(key, value) for key, value in changes.items()}
        counted = [key for key, value in request.values("checks").items() if isinstance(value, tuple)]
        replaced = dict.fromkeys(counted if "checks" in changes else (), ())
        request = with_options(request, replaced | words_of(checked, request.command))
    made = _answered(request)
    made._source = request
    return made


def _answered(request: Request) -> Report:
    with naming_options(in_python):
        settings, read = answer.settings_of(request), answer.study_of(request)
        return Report(read, answer.with_checks(settings, request, read))
