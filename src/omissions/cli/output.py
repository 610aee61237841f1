"""Work out a request, and write its report wherever the flags ask."""

import argparse
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from omissions._extras import require
from omissions._files.atomic import atomic_output
from omissions._files.outputs import check_outputs
from omissions._options import naming_options
from omissions._reports import figures
from omissions._reports.document import Picture
from omissions._reports.settings import Settings
from omissions._reports.strict_json import to_json
from omissions._requests import answer, saved
from omissions._requests.naming import in_the_command
from omissions._requests.portable import held
from omissions._requests.report import Report
from omissions._requests.request import Request, Word, exists
from omissions.cli.console import say, show
from omissions.cli.progress import showing_progress


@contextmanager
def prepared(
    request: Request, args: argparse.Namespace, outputs: Mapping[str, Any] | None = None
) -> Iterator[tuple[Request, Settings]]:
    """Refuse a run that cannot finish before any work is done, and save the study once it has finished."""
    with naming_options(in_the_command(request.command)):
        settings = answer.settings_of(request, command=args.command_line)
        if args.plot is not None:
            require("matplotlib", "--plot")
        on_disk = [file for file in request.files() if isinstance(file, str)]
        for file in filter(saved.is_study, on_disk):
            raise ValueError(f"{file} is a saved study. Open it with: omissions open {file}")
        written = {**dict(_new_sheets(request)), **(outputs or {}), "--plot": args.plot, "--html": args.html}
        check_outputs(on_disk, written | {"--save": args.save})
        check_outputs([getattr(args, "study", None)], written)
        _check_not_among_inputs(on_disk, written | {"--save": args.save})
        if args.save is not None:
            request = request.with_files(_held_if_a_pipe)
        yield request, settings
        if args.save is not None:
            saved.save(request, args.save)


def _check_not_among_inputs(inputs: Iterable[str], written: Mapping[str, Any]) -> None:
    """These files hold records, which the next run would count as part of the list."""
    for flag in ("--save", "--export", "--recheck"):
        for folder in filter(os.path.isdir, inputs if written.get(flag) else ()):
            if Path(written[flag]).resolve().is_relative_to(Path(folder).resolve()):
                raise ValueError(
                    f"{flag} would write into {folder}, which is read as a list. Choose another place."
                )


def _new_sheets(request: Request) -> Iterator[tuple[str, Word]]:
    for keyword in ("decisions", "recheck"):
        for word in request.given.get(keyword, ()):
            if request.is_file(keyword, word) and not exists(word):
                yield f"--{keyword}", word


def _held_if_a_pipe(file: Word) -> Word:
    """A pipe can be read only once, and the study needs it too."""
    is_pipe = file == "-" or (exists(file) and not (os.path.isfile(file) or os.path.isdir(file)))
    return held(file) if is_pipe else file


def write_plot(pictures: Sequence[Picture], path: Path) -> None:
    with atomic_output(path) as stream:
        figures.save(pictures, stream, path.suffix[1:].lower())


def perform(request: Request, args: argparse.Namespace) -> None:
    with prepared(request, args) as (request, settings):
        with showing_progress():
            study = answer.study_of(request)
        deliver(request, study, settings, args)


def deliver(request: Request, study: answer.Subject, settings: Settings, args: argparse.Namespace) -> None:
    with showing_progress():
        report = Report(study, answer.with_checks(settings, request, study))
    if args.plot is not None:
        write_plot(report._views.pictures(), args.plot)
    if args.html is not None:
        report.to_html(args.html)
    if not args.json:
        show(str(report))
        return
    for note in report._analysis.data_notes:
        say("warning", note)
    show(to_json(report.to_dict()))
