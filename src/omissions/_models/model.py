"""What every model declares, and what it gives to `fit`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from enum import Flag, auto
from typing import Any, ClassVar, Self, TypeAlias

from omissions._arrays.declarations import HoldsArrays, Parts
from omissions._data.counts import Invalid
from omissions._data.data import Checked, Data
from omissions._data.tables import Tables
from omissions._results.solutions import Solution

# From a model, a block of checked data and the number of workers.
Solver: TypeAlias = Callable[[Any, Any, int | None], Solution]


class Offers(Flag):
    """What a model can do beyond an estimate and an interval."""

    NOTHING = 0
    # Its fit has a `posterior`, and so can be `given` checks.
    POSTERIOR = auto()
    # It has the setting of this name, and heeds it.
    PRIOR = auto()
    SEARCH = auto()
    COVARIATES = auto()
    # Its interval allows for how far such models erred in studies whose total is known.
    CALIBRATION = auto()
    # Its answer for each table depends on all the others.
    POOLING = auto()


@dataclass(frozen=True)
class Model(HoldsArrays):
    """A frozen dataclass of a model's settings, which checks them when it is made."""

    # The kinds of checked data that it can be fitted to.
    _takes: ClassVar[tuple[type[Checked], ...]] = (Tables,)

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("omissions."):
            cls.__module__ = "omissions.models"

    @property
    def _offers(self) -> Offers:
        return Offers.NOTHING

    def _refusal(self, data: Checked) -> str | None:
        """Why the model cannot be fitted to data of this kind and form, whatever their counts."""
        if isinstance(data, self._takes):
            return self._unsuited(data)
        return f"it takes {' or '.join(kind.noun for kind in self._takes)}, and these are {data.noun}"

    def _unsuited(self, data: Any, /) -> str | None:
        """The same, for data of a kind that it takes."""
        return None

    def _is_slow(self, data: Any, /) -> bool:
        """Whether these data would take it so long that `compare` should wait to be asked."""
        return False

    def _solve(self, data: Any, workers: int | None, /) -> Solution:
        """Fit each table, of which there may be none. One that has no answer gets NaN or inf, and a note."""
        raise NotImplementedError

    def _learn(self, data: Data, workers: int | None, invalid: Invalid) -> Solver | None:
        """A model that needs all the tables reads them here, and returns what stands in for `_solve`."""
        return None

    def _assuming(
        self, prior: Any = None, search: Any = "exhaustive", covariates: Sequence[str] = ()
    ) -> Self:
        """The model with what the user knows, where it heeds that and was given nothing of its own."""
        own: Any = self
        given: dict[str, Any] = {}
        if Offers.PRIOR in self._offers and own.prior is None:
            given["prior"] = prior
        if Offers.SEARCH in self._offers and isinstance(own.search, str) and own.search == "exhaustive":
            given["search"] = search
        if Offers.COVARIATES in self._offers and not own.covariates:
            given["covariates"] = covariates
        return replace(self, **given)

    def _parts(self) -> Parts:
        settings: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(self)}
        return Parts(type(self), settings, {})


def checked_model(model: Any) -> Model:
    if not isinstance(model, Model):
        hint = f"; call it, as in models.{model.__name__}()" if isinstance(model, type) else ""
        raise TypeError(f"a model must come from omissions.models, not {model!r}{hint}")
    return model
