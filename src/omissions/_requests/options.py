"""The one table of options. It gives the command's flags, the page's form and the keywords of `report`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from omissions._files.histories.layout import SHAPES
from omissions._models.model_spellings import model_names, parse_model
from omissions._models.prior_spellings import parse_prior, prior_forms
from omissions._requests import spellings

Group = Literal["files", "reading", "checks", "assumptions", "models", "report"]

# What a switch holds when it is on.
ON = "yes"

REPORTS = ("counts", "lists", "histories")
_ESTIMATES = (*REPORTS, "table")
_READERS = ("lists", "histories", "table", "stop")
COMMANDS = (*_ESTIMATES, "stop")


@dataclass(frozen=True)
class Option:
    """One thing that a user can say.

    Attributes
    ----------
    keyword : str
        Its name in Python, in `_options.option` and in a saved study.
    takes : str
        What follows the flag, as its help shows it. A switch takes nothing.
    help, label : str
        Its words in the command and on the page.
    parse : callable
        From the text that was typed to the value.
    choices : mapping
        What the page offers, from a spelling to its title. The first is chosen at the start. `{A label}` in
        a spelling is a blank to fill in, and `{#A label}` is one for a whole number.
    repeated : {"last", "all", "refused"}
        What counts if it is given more than once.
    files : tuple of str
        The commands in which it may name a file.
    example, in_python : str
        How to give it, where its name is not enough.
    """

    keyword: str
    commands: tuple[str, ...]
    group: Group
    takes: str
    help: str
    label: str
    parse: Callable[[str], Any] = str
    choices: Mapping[str, str] = field(default_factory=dict)
    repeated: Literal["last", "all", "refused"] = "last"
    files: tuple[str, ...] = ()
    example: str = ""
    in_python: str = ""

    @property
    def flag(self) -> str:
        return "--" + {"id_column": "id", "models": "model"}.get(self.keyword, self.keyword).replace("_", "-")

    def names_a_file(self, text: str, command: str) -> bool:
        return command in self.files and (self.group == "files" or not spellings.is_numeric(text))


def _shape(text: str) -> str:
    if text not in SHAPES:
        raise ValueError(f"{text!r} is not one of {', '.join(SHAPES)}")
    return text


def _layout(keyword: str, takes: str, help: str, label: str, **more: Any) -> Option:
    return Option(keyword, ("histories",), "reading", takes, help, label, **more)


_OTHER = "Something else"
_ENCODINGS = {
    "": "Find out",
    "cp1252": "Western European",
    "mac-roman": "Western European, from a Mac",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "shift_jis": "Japanese",
    "euc-kr": "Korean",
    "{Name of the encoding}": _OTHER,
}
_SHAPES = {
    "columns": "A column for each list",
    "strings": "Histories such as 0110",
    "captures": "A row for each capture",
    "mark": "MARK's input",
    "schnabel": "A Schnabel table",
    "removals": "Removals: the catch of each pass",
    "frequencies": "Frequencies: how often each item was seen",
}

OPTIONS = (
    Option(
        "relevant",
        ("lists",),
        "files",
        "FILE",
        "count only the items in this final list, and report those that no search found",
        "The final list of included studies",
        repeated="refused",
        files=("lists",),
    ),
    Option(
        "decisions",
        ("lists",),
        "files",
        "FILE",
        "a sheet of near matches for you to judge (.xlsx, .csv): written if it does not exist, and read if "
        "it does",
        "Near matches",
        repeated="all",
        files=("lists",),
    ),
    Option(
        "include",
        ("lists",),
        "reading",
        "COLUMN=VALUE",
        "the files are reviewers' decisions, and this one means included",
        "Reviewers to compare",
        spellings.parse_include,
        repeated="all",
    ),
    Option(
        "source",
        ("lists",),
        "reading",
        "COLUMN",
        "split one file into lists, by the column or tag that names each record's database or reviewer",
        "Column that names the database or the reviewer",
        repeated="refused",
    ),
    Option(
        "id_column",
        ("lists",),
        "reading",
        "A,B",
        "match by this column or tag, or by several such as first,last,dob, and not by citations",
        "Columns that identify each item",
        repeated="refused",
    ),
    _layout(
        "shape",
        "SHAPE",
        f"how the file is laid out: {', '.join(SHAPES)}",
        "Layout",
        parse=_shape,
        choices={"": "Find out"} | {shape: _SHAPES[shape] for shape in SHAPES},
    ),
    _layout("lists", "A,B,C", "the columns that are lists", "Columns that are lists"),
    _layout(
        "count",
        "COLUMN",
        "the column that says how many items each row stands for (with a row for each capture: whether the "
        "row is one), or none",
        "Column that counts each row's items",
    ),
    _layout("id_column", "COLUMN", "the column that names each item, or none", "Column that names each item"),
    _layout(
        "occasion",
        "COLUMN",
        "with a row for each capture, the column that names the list",
        "Column that names the occasion",
    ),
    _layout("groups", "N|NAMES", "the number or the names of a MARK file's groups", "Groups in a MARK file"),
    _layout(
        "covariates",
        "A,B",
        "the columns that describe each item, for the models that take covariates",
        "Columns that affect findability",
    ),
    _layout(
        "by",
        "A,B",
        "estimate for each value of these columns, and for their total; or none",
        "Columns of strata, such as sex or site",
    ),
    _layout(
        "occasions",
        "K",
        "with frequencies, the number of occasions, if an item counts at most once on each",
        "Number of occasions, for frequencies",
    ),
    Option(
        "columns",
        ("table",),
        "reading",
        "A,B,BOTH",
        "the columns that hold n_a, n_b and n_ab, if their names are not the usual ones; for counts that "
        "leave out the overlap, write only_a=NAME,only_b=NAME,both=NAME",
        "The three columns of counts",
    ),
    Option("keep_going", ("table",), "reading", "", "give a bad row a note, and go on", "Pass over bad rows"),
    Option(
        "label",
        ("stop",),
        "reading",
        "COLUMN",
        "the column of decisions, if its name is unusual",
        "Column of decisions",
    ),
    Option(
        "order",
        ("stop",),
        "reading",
        "COLUMN",
        "the column of times or places in the order read; or rows, if the rows stand in that order",
        "The order in which the records were read",
        choices={
            "": "Find out",
            "rows": "The order of the rows",
            "{Column of times or places}": "By a column",
        },
    ),
    Option(
        "records",
        ("stop",),
        "reading",
        "N",
        "the number of records in all, if the file has only those that were read",
        "Records in all, read or not",
        spellings.parse_whole,
    ),
    Option(
        "encoding",
        _READERS,
        "reading",
        "NAME",
        "the code page of text that is not Unicode, such as cp1251 or gbk",
        "Language of old text files",
        choices=_ENCODINGS,
    ),
    Option(
        "random_sample",
        REPORTS,
        "checks",
        "FOUND/SIZE",
        "SIZE items were drawn at random from all the items, and the searches had found FOUND of them. A "
        "list of known items is not such a sample",
        "A random sample of all the items",
        spellings.parse_tally,
        {"{#Already found}/{#Size of the sample}": ""},
        repeated="refused",
        files=("lists",),
        in_python="checks=[checks.Sample(size=..., found=...)]",
    ),
    Option(
        "recheck",
        (*REPORTS, "stop"),
        "checks",
        "RELEVANT/SIZE",
        "SIZE of the rejected or unread records were drawn at random, and RELEVANT of them proved relevant",
        "A random recheck of the rejected or unread records",
        spellings.parse_tally,
        {"{#Proved relevant}/{#Records rechecked}": ""},
        repeated="refused",
        files=("lists", "stop"),
        in_python="checks=[checks.Recheck(size=..., relevant=..., rest=...)]",
    ),
    Option(
        "rest",
        REPORTS,
        "checks",
        "N",
        "how many records were rejected or left unread (default: what every reviewer rejected, if known)",
        "Records rejected or unread, in all",
        spellings.parse_whole,
    ),
    Option(
        "detection",
        (*REPORTS, "stop"),
        "checks",
        "P",
        "the chance that the recheck recognises a relevant record (default: 1)",
        "Chance that the recheck spots a relevant record",
        spellings.parse_chance,
        {
            "": "100%: it overlooks nothing",
            "0.8": "80%",
            "0.5": "50%",
            "0.2": "20%: like one more screener",
            "{Chance, such as 70%}": _OTHER,
        },
    ),
    Option(
        "recall",
        (*REPORTS, "stop"),
        "checks",
        "SHARE",
        "the recall to aim for, and to plan a check for (default: 0.95)",
        "Recall to aim for",
        spellings.parse_fraction,
        {"": "95%", "0.99": "99%", "0.9": "90%", "0.8": "80%", "{Recall, such as 98%}": _OTHER},
    ),
    Option(
        "search",
        _ESTIMATES,
        "assumptions",
        "DESIGN",
        f"how the searchers stopped: {spellings.SEARCH_FORMS} (default: exhaustive)",
        "How the searches ended",
        spellings.parse_search,
        {
            "": "Each looked for all it could find",
            "fixed": "Each stopped at a set number",
            "mixed": "Only the first stopped at a set number",
            "{Design, such as fixed,exhaustive,fixed}": _OTHER,
        },
    ),
    Option(
        "prior",
        _ESTIMATES,
        "assumptions",
        "PRIOR",
        f"what was known of the total beforehand: {', '.join(prior_forms())} (default: almost-flat for "
        "exhaustive search, otherwise flat)",
        "What you knew of the total beforehand",
        parse_prior,
        {
            "": "Nothing",
            "uniform:0,{#Greatest total}": "It is at most a certain number",
            "uniform:{#Least total},{#Greatest total}": "It lies between two limits",
            "lognormal:{#Your guess},0.2": "A guess that could be out by 1.5 times",
            "lognormal:{#Your guess},0.35": "A guess that could be out by 2 times",
            "lognormal:{#Your guess},0.8": "A guess that could be out by 5 times",
            "lognormal:{#Your guess},1.2": "A guess that could be out by 10 times",
            "{Prior, such as poisson:300}": _OTHER,
        },
        example=", such as uniform:LOW,HIGH or lognormal:MEDIAN,SIGMA",
        in_python="prior=, such as priors.Uniform or priors.LogNormal",
    ),
    Option(
        "level",
        COMMANDS,
        "assumptions",
        "LEVEL",
        "probability of the interval (default: 0.95)",
        "How often the interval should hold the truth",
        spellings.parse_fraction,
        {
            "": "95%, or 19 times in 20",
            "0.99": "99%, or 99 times in 100",
            "0.9": "90%, or 9 times in 10",
            "0.8": "80%, or 4 times in 5",
            "0.5": "50%, or half the time",
            "{Level, such as 97.5%}": _OTHER,
        },
    ),
    Option(
        "dependence",
        ("table",),
        "assumptions",
        "PRIOR",
        "add columns for searches that are not independent: calibrated, or lognormal:MEDIAN,SIGMA for the "
        "odds ratio",
        "Dependence between the searches",
        spellings.parse_dependence,
        {
            "calibrated": "As in real studies (calibrated)",
            "": "None",
            "lognormal:{Median odds ratio},{Sigma}": "An odds ratio that is uncertain",
        },
    ),
    Option(
        "sum",
        ("table",),
        "models",
        "",
        "take the rows for strata, and add a row with their total",
        "Add the rows up to one total",
    ),
    Option(
        "pool",
        ("histories", "table"),
        "models",
        "",
        "let the strata learn from each other, which helps most when they are many and small",
        "Pool the strata, so that small ones learn from the rest",
        in_python="pool=True",
    ),
    Option(
        "compare",
        REPORTS,
        "models",
        "",
        "add a table of every model that suits",
        "Compare the standard models too",
    ),
    Option(
        "models",
        REPORTS,
        "models",
        "NAME",
        f"add this model to the table: {', '.join(model_names())}, with any options, as in "
        "loglinear:darroch,A*B",
        "Further models, with ; between them",
        parse_model,
        repeated="all",
    ),
    Option(
        "odds_ratio",
        _ESTIMATES,
        "models",
        "T",
        "also estimate as if one searcher's finding an item multiplied the other's odds by T",
        "An odds ratio of dependence to try",
        spellings.parse_odds_ratio,
    ),
    Option("title", COMMANDS, "report", "TEXT", "the title of the report", "Title of the report"),
    Option(
        "items",
        REPORTS,
        "report",
        "NOUN",
        "what the report calls the items, such as studies, cases or animals",
        "What the items are",
        choices={
            "": "Go by the data",
            "studies": "Studies",
            "cases": "Cases",
            "animals": "Animals",
            "{A plural noun}": _OTHER,
        },
    ),
)


def options_of(command: str) -> dict[str, Option]:
    """The options of a command, by keyword."""
    return {option.keyword: option for option in OPTIONS if command in option.commands}


def find(keyword: str, command: str) -> Option | None:
    """A message may name an option of another command, or one that is in no front end."""
    every = (option for option in OPTIONS if option.keyword == keyword)
    return options_of(command).get(keyword) or next(every, None)
