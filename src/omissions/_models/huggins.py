"""Huggins' (1989) model, in which an item's covariates tell how easy it is to find.

List j finds item i with the log-odds a_j + slopes . x_i, plus b if an earlier list has found it. The
likelihood is conditional on at least one find, whose chance is pi_i, and the total is the sum of 1 / pi_i.
Its variance is sum((1 - pi_i) / pi_i^2), plus the delta method's term from the expected information. In the
interval the number missed is log-normal (Chao, 1987).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from omissions._arrays import threads
from omissions._arrays.coercion import Floats, as_result
from omissions._core.huggins.conditional import Conditional
from omissions._data.tables import Tables
from omissions._models.covariates import Columns, columns_of
from omissions._models.model import Model, Offers
from omissions._models.notes import Status, precision_notes, status_notes
from omissions._models.regression.terms import masks_of
from omissions._models.settings import check_switch
from omissions._results.solutions import Likelihood, PointEstimate, Solution
from omissions._results.strata import log_interval

# A coefficient that drifts to infinity stops with a variance beyond 1e8, and chances below 1e-8.
_ENDLESS_VARIANCE = 1e6
_VANISHING = 1e-6
_GRAIN = 64


@dataclass(frozen=True)
class Huggins(Model):
    """Findability from each item's covariates, and a response to having been found.

    Parameters
    ----------
    covariates : sequence of str
        Names of columns, of numbers or of categories, that were given to `Histories.from_rows` or read
        from a file. A missing value is an error, and so is a covariate that predicts finds perfectly.
    equal_lists : bool
        Whether all lists are equally likely to find an item.
    behaviour : bool
        Whether an item's chance changes once it has been found. The lists must be in order of time.

    Examples
    --------
    >>> import omissions as om
    >>> rows, counts = [[1, 0], [0, 1], [1, 1]] * 2, [10, 10, 5, 4, 4, 16]
    >>> h = om.Histories.from_rows(rows, counts, covariates={"size": ["small"] * 3 + ["large"] * 3})
    >>> round(om.fit(h, om.models.Huggins(["size"])).total, 1)
    70.0
    """

    covariates: Sequence[str] = ()
    equal_lists: bool = False
    behaviour: bool = False

    _offers = Offers.COVARIATES

    def __post_init__(self) -> None:
        given: object = self.covariates
        names = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
        if not all(isinstance(name, str) for name in names):
            raise TypeError(f"covariates must be the names of columns, such as ['weight'], not {given!r}")
        if len(set(names)) < len(names):
            raise ValueError(f"the covariate {max(names, key=names.count)!r} is given twice")
        check_switch("equal_lists", self.equal_lists)
        check_switch("behaviour", self.behaviour)
        object.__setattr__(self, "covariates", names)

    def _unsuited(self, tables: Tables) -> str | None:
        known = list(tables.items.covariates) if tables.items else []
        if unknown := [name for name in self.covariates if name not in known]:
            have = f"theirs are {known}" if known else "give covariates to Histories.from_rows"
            return f"the histories have no covariate {unknown[0]!r}; {have}"
        if self.covariates and tables.shape:
            return "it takes covariates for one table at a time"
        if self.behaviour and tables.lists == 2 and not self.equal_lists:
            return "with two lists, a response to capture can be estimated only if equal_lists is True"
        return None

    def _solve(self, tables: Tables, workers: int | None) -> Solution:
        found, shape = np.asarray(tables.found()), tables.shape
        if self.covariates and tables.items and found > 0:
            items, columns = (
                tables.items.rows(tables.items.counts > 0),
                columns_of(tables.items, self.covariates),
            )
            finds, counts = items.finds, np.ascontiguousarray(items.counts[None])
        else:
            finds, columns = tables.finds, Columns.none(len(tables.finds))
            counts = tables.counts().reshape(found.size, len(finds))
        intercepts = ["each list"] if self.equal_lists else list(tables.names)
        labels = intercepts + columns.labels + ["behaviour"] * bool(self.behaviour)
        slopes = slice(len(intercepts), len(intercepts) + len(columns.labels))
        # From the coefficients of the centred and scaled columns to those of the covariates as given.
        contrasts = np.eye(len(labels))
        contrasts[: slopes.start, slopes] = -columns.centres / columns.scales
        contrasts[slopes, slopes] /= columns.scales
        results = np.full((found.size, 2, len(labels)), np.nan)
        settings = tables.lists, self.equal_lists, self.behaviour, masks_of(finds), columns.values, counts
        (missed, sampling, variance, log_likelihood, rarest, settled), _ = threads.run(
            Conditional, [found], 6, *settings, contrasts, results, workers=workers, grain=_GRAIN
        )
        alone = np.count_nonzero(tables.sizes(), axis=-1) < (1 if self.equal_lists else 2)
        status = _status(found, missed, variance, rarest, settled, alone)
        if columns.labels and settled != 1 and not alone and tables.sizes().sum() > found:
            _refuse_separation(columns, results[0, 1, slopes] * columns.scales**2)
        exists = status <= Status.SPARSE
        endless = status == Status.UNBOUNDED
        missed = np.select([exists, status == Status.NONE_MISSED, endless], [missed, 0, np.inf], np.nan)
        sd = np.select([exists, endless], [np.sqrt(sampling + variance), np.inf], np.nan)
        results[~exists.reshape(-1)] = np.nan
        details: dict[str, Any] = {
            key: {
                label: as_result(column.reshape(shape))
                for label, column in zip(labels, values.T, strict=True)
            }
            for key, values in [
                ("coefficients", results[:, 0] @ contrasts.T),
                ("standard_errors", results[:, 1] ** 0.5),
            ]
        }
        deviance, size = np.where(status == Status.FAILED, np.nan, -2 * log_likelihood), len(labels)
        bic = deviance + size * np.log(np.maximum(found, 1))
        return PointEstimate(
            found,
            missed,
            sd,
            partial(log_interval, found, missed, sd),
            status_notes(status, found) + precision_notes(missed, sd, found),
            details,
            Likelihood(
                deviance, np.where(found > 0, found * tables.lists - size, np.nan), deviance + 2 * size, bic
            ),
        )


def _status(
    found: Floats, missed: Floats, variance: Floats, rarest: Floats, settled: Floats, alone: Any
) -> Any:
    """`alone` says that a single list found everything."""
    verdicts = {
        Status.NO_DATA: ~(found > 0),
        Status.UNIDENTIFIED: alone,
        Status.REGULAR: settled == 1,
        Status.UNBOUNDED: rarest < _VANISHING,
        Status.FAILED: np.isnan(settled),
        Status.NONE_MISSED: missed < _VANISHING * np.maximum(1, _VANISHING * found),
        Status.SPARSE: variance < _ENDLESS_VARIANCE * missed**2,
    }
    return np.select(list(verdicts.values()), list(verdicts), Status.UNIDENTIFIED)


def _refuse_separation(columns: Columns, variances: Floats) -> None:
    endless = [
        name for name, each in zip(columns.sources, variances, strict=True) if not each < _ENDLESS_VARIANCE
    ]
    if endless:
        raise ValueError(
            f"separation: the effect of {' and '.join(map(repr, dict.fromkeys(endless)))} has no finite "
            "estimate, as when the items of one category, or beyond some value, were all found just once or "
            "all found by every list. Merge categories, or leave out the covariate"
        )
