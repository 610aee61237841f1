"""Hand the page what a saved study holds, as if the user had just given it."""

from collections.abc import Iterator
from typing import Any

from omissions._files.source import Held
from omissions._requests import saved
from omissions._requests.request import Request
from omissions.web import views
from omissions.web.streaming import Event


def opened(file: Held) -> Iterator[Event]:
    """The bytes of the study's files follow one another in a single download."""
    request = saved.load(file)
    # The page knows a sheet of decisions by its columns.
    files = [(word, "search") for word in request.inputs if isinstance(word, Held)] + [
        (word, "search" if keyword == "decisions" else keyword)
        for keyword, words in request.given.items()
        for word in words
        if isinstance(word, Held)
    ]
    contents: list[bytes] = []

    def described(file: Held, role: str) -> dict[str, Any]:
        is_folder = not isinstance(file.content, bytes)
        inside = [(each.name, content) for each, content in _contents(file)]
        contents.extend(content for _, content in inside)
        sizes = [[name, len(content)] for name, content in inside]
        return {"name": file.name, "folder": is_folder, "role": role, "files": sizes}

    study = {
        "kind": _kind(request),
        "counts": [word for word in request.inputs if isinstance(word, str)],
        "given": {key: [w for w in words if isinstance(w, str)] for key, words in request.given.items()},
        "uploads": [described(*each) for each in files],
    }
    yield from views.download(file.name, lambda stream: stream.writelines(contents), study=study)


def _contents(file: Held) -> Iterator[tuple[Held, bytes]]:
    if isinstance(file.content, bytes):
        yield file, file.content
    else:
        for each in file.content:
            yield from _contents(each)


def _kind(request: Request) -> str:
    given = request.given.keys()
    alone = len(request.inputs) == 1 and not given & {"source", "relevant", "random_sample"}
    return "screening" if request.command == "lists" and (alone or "include" in given) else request.command
