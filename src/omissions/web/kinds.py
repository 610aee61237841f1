"""The kinds of data that the page offers, each with its command, its words and its example."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from omissions._models.model_spellings import model_names
from omissions._requests.options import Option, options_of

# A wheel carries a copy of the project's examples. A checkout uses them where they are.
EXAMPLES = Path(__file__).with_name("examples")
if not EXAMPLES.is_dir():
    EXAMPLES = Path(__file__).parents[3] / "examples"


class Kind(NamedTuple):
    """`invitation` stands where files are dropped, and `wanted` in place of an answer until then."""

    command: str
    title: str
    blurb: str
    invitation: str
    wanted: str
    credit: str
    example: dict[str, str]


KINDS = {
    "counts": Kind(
        "counts",
        "Three counts",
        "Two searches and their overlap",
        "",
        "Type the three counts, or load an example.",
        "Two reviewers' searches for one review, from Webster and Kemp (2013).",
        dict.fromkeys(("177", "265", "171"), ""),
    ),
    "lists": Kind(
        "lists",
        "Search exports",
        "From databases, or lists of names",
        "Drop one export for each search here, and your final list of included studies. Without that list, "
        "every record counts as relevant.",
        "Add an export from each search, or load an example.",
        "An invented review of moonberry tea for sleep: three databases and a final list.",
        dict.fromkeys(("review/pubmed.nbib", "review/embase", "review/scopus.csv"), "")
        | {"review/included.ris": "relevant"},
    ),
    "screening": Kind(
        "lists",
        "Reviewers' votes",
        "Two or more screened the same records",
        "Drop the export of your screening here, such as Rayyan's, or a spreadsheet with a column for each "
        "reviewer. Export it before you resolve the conflicts.",
        "Add the export that holds the reviewers' decisions, or load an example.",
        "An invented screening by two reviewers, as Rayyan exports it.",
        {"review/votes.csv": ""},
    ),
    "stop": Kind(
        "stop",
        "When to stop",
        "A ranked screening that is under way",
        "Drop your ASReview project or export here, or Rayyan's zip file with its log of votes, or a "
        "spreadsheet with each decision and the order in which you read them.",
        "Add the export of your screening so far, or load an example.",
        "An invented screening, in an order ranked by a model.",
        {"review/screening.csv": ""},
    ),
    "histories": Kind(
        "histories",
        "Who found what",
        "Registries, captures or removals",
        "Drop a table here that says which lists found each item, what each pass removed, or how often each "
        "item was seen. It may come from a spreadsheet, MARK, Stata, SPSS or R.",
        "Add a file that says which lists found each item, or load an example.",
        "Three lists of the cases in an outbreak of hepatitis A, from Chao et al. (2001).",
        {"hepatitis_a.csv": ""},
    ),
    "table": Kind(
        "table",
        "A table of counts",
        "One row for each study or site",
        "Drop a table here, with columns for the first search, the second and both.",
        "Add a table of counts, or load an example.",
        "Five published pairs of searches, from Webster and Kemp (2013).",
        {"webster_kemp_2013.csv": ""},
    ),
}


def fields_of(kind: str) -> Iterator[Option]:
    """Files are dropped and not typed, and only reviewers' votes have decisions that mean included."""
    for entry in options_of(KINDS[kind].command).values():
        if entry.group != "files" and (entry.keyword != "include" or kind == "screening"):
            yield entry


def roles_of(kind: str) -> dict[str, str]:
    """What a file may be used as, where there are several."""
    entries = options_of("lists")
    own = "A search of its own" if kind == "lists" else "Reviewers' decisions"
    return {"search": own} | {keyword: entries[keyword].label for keyword in ("relevant", "random_sample")}


def described() -> list[dict[str, Any]]:
    """All that the page needs to build its form."""
    return [
        kind._asdict()
        | {
            "name": name,
            "options": list(map(_field, fields_of(name))),
            "roles": list(roles_of(name).items()),
            "example": {"credit": kind.credit}
            | (
                {"counts": list(kind.example)}
                if kind.command == "counts"
                else {"files": [_files(*each) for each in kind.example.items()]}
            ),
        }
        for name, kind in KINDS.items()
    ]


def _field(entry: Option) -> dict[str, Any]:
    return {
        "keyword": entry.keyword,
        "label": entry.label,
        "group": "reviewers" if entry.keyword == "include" else entry.group,
        "switch": not entry.takes,
        "several": entry.repeated == "all",
        "choices": list(entry.choices.items()),
        "suggestions": model_names() if entry.keyword == "models" else None,
    }


def _files(name: str, role: str) -> dict[str, Any]:
    path = EXAMPLES / name
    inside = sorted(path.iterdir()) if path.is_dir() else [path]
    paths = [[each.relative_to(base).as_posix() for base in (path.parent, EXAMPLES)] for each in inside]
    return {"name": path.name, "folder": path.is_dir(), "role": role, "paths": paths}
