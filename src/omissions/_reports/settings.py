"""What a user asks a report to assume."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from omissions._models.paper.design import Design, Detection, Prior, Search, resolve
from omissions._options import option

if TYPE_CHECKING:
    from omissions._files.rechecks import Rechecked
    from omissions._models.model import Model


@dataclass(frozen=True)
class Settings:
    """The choices of `report`. A `prior` of None is the design's default.

    Attributes
    ----------
    dependence
        For a table of counts, to which it adds columns.
    recall : float
        The target for which the report plans a check.
    rest, detection : optional
        The records that a recheck would draw from, and its chance of recognising an item, if the user said.
    sheet : Rechecked, optional
        The sheet of records to recheck, if there is one. It may have no judged row yet.
    sequential : bool
        Whether the recheck was read from that sheet, at which the user may have looked any number of times.
    items : str, optional
        What the report calls the items. By default it goes by the kind of data.
    near_match_advice : str
        How to judge near matches, which differs between the command, the page and Python.
    command : str
        It repeats the run, if there is such a command.
    """

    search: Search = "exhaustive"
    prior: Prior = None
    level: float = 0.95
    odds_ratio: float | None = None
    dependence: Any = None
    models: "tuple[Model, ...]" = ()
    compare: bool = False
    checks: tuple[Any, ...] = ()
    recall: float = 0.95
    rest: int | None = None
    detection: float | None = None
    sheet: "Rechecked | None" = None
    sequential: bool = False
    items: str | None = None
    pool: bool = False
    title: str = ""
    near_match_advice: str = "Decide whether each pair is one item, and match the lists again."
    command: str = ""

    def __post_init__(self) -> None:
        if self.odds_ratio is not None and not (self._is_plain and self.prior_is_default):
            raise ValueError(
                f"{option('odds_ratio')} works only with the default prior and exhaustive or fixed "
                "searchers; leave out the prior and any searcher's chance of detection"
            )
        if self.pool and (
            self.prior is not None or self.search != "exhaustive" or self.odds_ratio is not None
        ):
            others = f"{option('prior')}, {option('search')} and {option('odds_ratio')}"
            raise ValueError(
                f"{option('pool', True)} learns its prior from the strata, so leave out {others}"
            )

    @property
    def _searchers(self) -> int | None:
        """How many searchers the design describes, or None if it suits any number."""
        if isinstance(self.search, str):
            return 2 if self.search == "mixed" else None
        return len(self.search)

    @property
    def _is_plain(self) -> bool:
        return not any(isinstance(entry, Detection) for entry in self.search)

    @property
    def prior_is_default(self) -> bool:
        default = resolve(self.search, None, "auto", self._searchers or 2).prior
        return self.prior is None or type(self.prior) is type(default)

    @property
    def has_no_information(self) -> bool:
        """Whether nothing was said of the total or of any searcher's skill."""
        return self._is_plain and self.prior is None

    @property
    def own_prior(self) -> Prior:
        """The prior if it says more than the default does, and otherwise None."""
        return None if self.prior_is_default else self.prior

    def design(self, lists: int) -> Design:
        """The design with its defaults applied. It is an error if the settings do not suit so many lists."""
        if self.odds_ratio is not None and lists > 2:
            raise ValueError(
                f"{option('odds_ratio')} is for two lists; with more, see the report's calibrated figures"
            )
        if self._searchers not in (None, lists):
            raise ValueError(
                f"{option('search')} describes {self._searchers} searches, but there are {lists} lists"
            )
        return resolve(self.search, self.prior, "auto", lists)
