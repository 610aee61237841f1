"""What the page sends, read as the command's own arguments."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from omissions._files.histories.layout import Layout
from omissions._files.source import Held
from omissions._models.compare import one_level
from omissions._models.model_spellings import parse_model, with_covariates
from omissions._models.prior_spellings import parse_prior
from omissions._reports.settings import Settings
from omissions._reports.wording import command_line
from omissions._requests.spellings import parse_search

SHEET = "decisions.xlsx"

_COUNTS = {"n_a": "the first search", "n_b": "the second search", "n_ab": "both searches"}
_LAYOUT = ("shape", "lists", "count", "id", "occasion", "groups", "covariates", "by")
# For each command, the flags that take a value and those that are switches. Each has a field of its name.
_FLAGS = {
    "counts": ((), ("compare",)),
    "lists": (("encoding", "id", "source"), ("compare",)),
    "histories": (("encoding", *_LAYOUT), ("compare",)),
    "table": (("encoding", "columns"), ("sum", "keep-going")),
}


class Upload(NamedTuple):
    file: Held
    is_final: bool


@dataclass(frozen=True)
class Form:
    """`kind` names a command, and `download` the file that is wanted in place of a view."""

    kind: str
    fields: Mapping[str, str]
    uploads: Sequence[Upload]
    verdicts: Mapping[str, bool]
    download: str

    def get(self, name: str) -> str | None:
        return self.fields.get(name, "").strip() or None

    @property
    def counts(self) -> list[str]:
        return [self._whole(name, f"The number found by {who}") for name, who in _COUNTS.items()]

    @property
    def included(self) -> list[str]:
        """Each `COLUMN=VALUE` that marks a record as included."""
        values = [value.strip() for value in (self.get("include-values") or "").split(";") if value.strip()]
        if bool(column := self.get("include-column")) != bool(values):
            raise ValueError(
                "Give both the column of decisions and the values that mean included, or neither."
            )
        columns = [name.strip() for name in (column or "").split(";") if name.strip()]
        return [f"{name}={value}" for name in columns for value in values]

    @property
    def layout(self) -> Layout:
        return Layout(**{"id_column" if name == "id" else name: self.get(name) for name in _LAYOUT})

    def settings(self, inputs: Sequence[str]) -> Settings:
        """`inputs` are the arguments by which the command would be given the data."""
        prior, models = self._prior(), ["huggins"] * bool(self.kind == "histories" and self.get("covariates"))
        search, level = self.get("search") or "exhaustive", self.get("level") or "0.95"
        values, switches = _FLAGS[self.kind]
        flags = {name: self.get(name) for name in values} | {
            "model": next(iter(models), None),
            "dependence": "calibrated" if self.kind == "table" else None,
            "search": None if search == "exhaustive" else search,
            "prior": prior,
            "level": None if level == "0.95" else level,
        }
        words = [word for name, value in flags.items() if value is not None for word in flag(name, value)]
        words += [f"--{name}" for name in switches if self.get(name)]
        covariates = (self.layout.covariates or ()) if models else ()
        return Settings(
            parse_search(search),
            None if prior is None else parse_prior(prior),
            one_level(float(level)),
            dependence=flags["dependence"],
            models=with_covariates(tuple(map(parse_model, models)), covariates),
            compare=bool(self.get("compare")),
            near_match_advice="Decide whether each pair is one item.",
            command=command_line([self.kind, *inputs, *words]),
        )

    def _prior(self) -> str | None:
        match self.get("prior"):
            case "uniform":
                low = self._whole("low", "The least total") if self.get("low") else "0"
                high = self._whole("high", "The greatest total")
                if int(low) > int(high):
                    raise ValueError("The least total is above the greatest.")
                return f"uniform:{low},{high}"
            case "lognormal":
                if not int(guess := self._whole("guess", "Your guess at the total")):
                    raise ValueError("Your guess at the total must be above 0.")
                return f"lognormal:{guess},{self.get('sigma')}"
        return None

    def _whole(self, name: str, title: str) -> str:
        if (text := self.get(name)) is None:
            raise ValueError(f"{title} is empty. Fill it in.")
        # 1.200 and 1,200 each mean two things, in different countries.
        if not re.fullmatch(r"\d{1,30}", text):
            raise ValueError(f"{title} must be a whole number, written with digits alone, such as 1200.")
        return str(int(text))


def flag(name: str, value: str) -> list[str]:
    return [f"--{name}={value}"] if value.startswith("-") else [f"--{name}", value]


def argument(file: Held) -> str:
    """A file's name, such that the command cannot take it for a flag."""
    return "./" * file.name.startswith("-") + file.name


def read_form(description: bytes, contents: Sequence[bytes]) -> Form:
    """`contents` are those of the files, in the order in which the JSON `description` names them."""
    given, remaining = json.loads(description), iter(contents)
    fields, verdicts, entries = given["fields"], given["verdicts"], given["uploads"]
    texts = [given["download"], *fields.values(), *(each["name"] for each in entries)]
    texts += (paths := [path for each in entries for path in each["paths"]])
    if not (
        given["kind"] in _FLAGS
        and len(paths) == len(contents)
        and all(isinstance(text, str) for text in texts)
        and all(isinstance(same, bool) for same in verdicts.values())
    ):
        raise ValueError("the form is malformed")
    uploads = [Upload(_held(each, remaining), bool(each["final"])) for each in entries]
    return Form(given["kind"], fields, uploads, verdicts, given["download"])


def _held(entry: Mapping[str, Any], contents: Iterator[bytes]) -> Held:
    files = tuple(Held(path, next(contents)) for path in entry["paths"])
    if entry["folder"]:
        return Held(entry["name"], files)
    (only,) = files
    return only
