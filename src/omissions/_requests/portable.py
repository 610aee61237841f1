"""A copy of a request that can be sent to someone else: its files are in memory, under short names."""

import os
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import PureWindowsPath

from omissions._files.source import Held
from omissions._requests.request import Request, Word, exists


def held(file: Word) -> Held:
    """A copy in memory of a file, a folder or standard input."""
    if isinstance(file, Held):
        return file
    if file == "-":
        return Held("standard input", sys.stdin.buffer.read())
    if not os.path.isdir(file):
        with open(file, "rb") as stream:
            return Held(file, stream.read())
    from omissions._files.references.bundles import Bundle

    bundle = Bundle(file, None)
    read = [held(path) for path in bundle.paths()]
    # Documents and pictures are not read, but the report counts them.
    return Held(file, (*read, *(Held(name, b"") for name in bundle.attachments)))


def last_part(name: str) -> str:
    return _parts(name)[-1]


def portable(request: Request) -> Request:
    """No name in it says where on the user's computer a file lay."""
    # A sheet that had no rows to judge was never written.
    whole = request.with_files(lambda file: held(file) if file in request.inputs or exists(file) else None)
    names = {os.fspath(file) for file in whole.files()}
    short = {name.rstrip("/\\"): _tail(name, names) for name in names if _leads_outside(name)}
    sheets = tuple(_renamed_sheet(held(sheet), short) for sheet in whole.given.get("decisions", ()))
    return whole.changed(decisions=sheets).with_files(lambda file: _renamed_file(held(file), short))


def _parts(name: str) -> list[str]:
    return [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")] or ["folder"]


def _leads_outside(name: str) -> bool:
    path = PureWindowsPath(name)  # It reads the names of every system.
    return bool(path.root) or ".." in path.parts


def _tail(name: str, names: Collection[str]) -> str:
    """As few parts as tell it from the others. Of pubmed/export.ris, only the folder names the database."""

    def stem(of: str, depth: int) -> str:
        return os.path.splitext("/".join(_parts(of)[-depth:]))[0]

    # Another file in the same folder is told apart by its suffix.
    others = [other for other in names if _parts(other)[:-1] != _parts(name)[:-1]]
    depth = 1
    while depth < len(_parts(name)) and any(stem(other, depth) == stem(name, depth) for other in others):
        depth += 1
    return "/".join(_parts(name)[-depth:])


def _renamed(name: str, short: Mapping[str, str]) -> str:
    for long in sorted(short, key=len, reverse=True):
        if name.startswith(long) and (rest := name.removeprefix(long))[:1] in ("", "/", "\\"):
            return short[long] + rest
    return last_part(name) if _leads_outside(name) else name


def _renamed_file(file: Held, short: Mapping[str, str]) -> Held:
    inside = file.content
    content = inside if isinstance(inside, bytes) else tuple(_renamed_file(each, short) for each in inside)
    return Held(_renamed(file.name, short), content)


def _renamed_sheet(sheet: Held, short: Mapping[str, str]) -> Held:
    """A sheet of decisions names each record's file, and that name tells identical records apart."""
    from omissions._files.decisions import read_sheet
    from omissions._requests.lists import sheet_of

    verdicts = read_sheet(sheet)
    moved = [
        each._replace(
            first=each.first._replace(file=_renamed(each.first.file, short)),
            second=each.second._replace(file=_renamed(each.second.file, short)),
        )
        for each in verdicts
    ]
    if moved == verdicts and short.keys() <= {sheet.name}:
        return sheet
    name = "decisions.xlsx" if sheet.name.lower().endswith(".xlsx") else "decisions.csv"
    return replace(sheet_of(moved, name), name=sheet.name)
