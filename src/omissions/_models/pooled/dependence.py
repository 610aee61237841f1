"""How far the dependence between the lists moves and spreads the log of each stratum's number missed."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from omissions._arrays.coercion import Floats
from omissions._data.tables import Tables
from omissions._models.calibrated.formula import Forecast, forecast
from omissions._models.calibrated.parameters import FITTED
from omissions._models.calibrated.readings import read_in_blocks
from omissions._models.dependence.odds_ratio import Dependence, is_independent, log_odds_ratio
from omissions._models.pooled.population import Population
from omissions._models.pooled.survey import Learnt

# The weight, mean and SD of each normal in a mixture. The last two are numbers, or arrays over the strata.
Shifts: TypeAlias = Sequence[tuple[float, Any, Any]]

# A stratum's own table is read together with as much of the others' as has this many repeat finds.
_BORROWED_OVERLAP = 25
# Under a population so wide, a table speaks for itself.
_WIDE = 100.0


def shifts(
    dependence: Dependence, found_per_missed: Floats, tables: Tables, learnt: Learnt, workers: int | None
) -> Shifts:
    """`found_per_missed` is what the pooled model expects of each stratum if the lists are independent."""
    if is_independent(dependence):
        return [(1.0, 0.0, 0.0)]
    if len(learnt.lists.members) > 2:
        return _calibrated(tables, learnt, workers).normals()
    normals, slope = log_odds_ratio(dependence)
    lift = slope * np.log1p(found_per_missed)
    return [(weight, np.add(mean, lift), sd) for weight, mean, sd in normals]


def _calibrated(tables: Tables, learnt: Learnt, workers: int | None) -> Forecast:
    """What the calibrated model says of each padded table, less what independent lists would have missed."""
    merged, side = learnt.merged.rows(), len(learnt.lists.members) + 1
    share = _BORROWED_OVERLAP / max(float(learnt.merged.overlap()), _BORROWED_OVERLAP)
    wide, cells = Population(np.zeros(side), _WIDE * np.eye(side)), learnt.lists.cells(tables.finds)
    numbers = np.empty((5, tables.usable.size))
    for places, block in tables.blocks():
        own = np.nan_to_num(block)
        padded = own + share * (merged - own)
        plain = wide.rates(padded @ cells + 0.5 / cells.shape[1], workers)
        some = Tables(tables.names, tables.finds, tuple(padded.T), np.ones(len(padded), bool))
        for within, readings in read_in_blocks(some, workers):
            said = forecast(readings, padded[within].sum(axis=1), FITTED)
            numbers[:, places][:, within] = [
                *(centre - plain.centre[within] for centre in said.centres),
                *(np.maximum(variance - plain.variance[within], 0) for variance in said.variances),
                said.scatter,
            ]
    rare, split, rare_variance, split_variance, scatter = numbers.reshape(5, *tables.shape)
    return Forecast((rare, split), (rare_variance, split_variance), scatter)
