"""The models that have a name of their own, for `compare`, the command and the track record."""

from typing import NamedTuple

from omissions._data.data import Checked
from omissions._models.averaged import Averaged
from omissions._models.best_loglinear import BestLogLinear
from omissions._models.calibrated.model import Calibrated
from omissions._models.chao import Chao
from omissions._models.huggins import Huggins
from omissions._models.independent import Independent
from omissions._models.jackknife import Jackknife
from omissions._models.latent_class import LatentClass
from omissions._models.loglinear import LogLinear
from omissions._models.model import Model
from omissions._models.pooled.model import Pooled
from omissions._models.removal import Removal
from omissions._models.schnabel import Schnabel
from omissions._models.zero_truncated import ZeroTruncated


class Candidate(NamedTuple):
    """`name` is as the command spells it, and is also its key in the track record."""

    name: str
    title: str
    model: Model
    # With fewer lists it has no answer, or only repeats another's.
    least_lists: int = 0
    # Whether `compare` lists it without being asked.
    is_usual: bool = True


# In the order of the table. The first that takes a kind of data is the default for that kind.
CANDIDATES = (
    Candidate("calibrated", "Calibrated", Calibrated()),
    Candidate("independent", "Independent", Independent()),
    Candidate("loglinear", "Log-linear", LogLinear()),
    Candidate("loglinear:chao", "Log-linear, Chao", LogLinear(heterogeneity="chao"), 3),
    Candidate("loglinear:darroch", "Log-linear, Darroch", LogLinear(heterogeneity="darroch"), 3),
    Candidate("best-loglinear", "Best log-linear", BestLogLinear(), 3),
    Candidate("averaged", "Averaged graphs", Averaged(), 3),
    Candidate("latent-class", "Latent class", LatentClass(), 3),
    Candidate("huggins", "Huggins", Huggins()),
    Candidate("jackknife", "Jackknife", Jackknife()),
    Candidate("schnabel", "Schnabel", Schnabel()),
    Candidate("pooled", "Pooled", Pooled(), is_usual=False),
    Candidate("pooled:independent", "Pooled, independent", Pooled(None), is_usual=False),
    Candidate("chao", "Chao's lower bound", Chao()),
    Candidate("zero-truncated", "Zero-truncated Poisson", ZeroTruncated()),
    Candidate("zero-truncated:geometric", "Zero-truncated geometric", ZeroTruncated("geometric")),
    Candidate("removal", "Removal", Removal()),
    Candidate("removal:carle-strub", "Removal, Carle and Strub", Removal("carle-strub")),
    Candidate("removal:zippin", "Removal, Zippin", Removal("zippin")),
)


def default_model(kind: type[Checked]) -> Model:
    return next(each.model for each in CANDIDATES if kind in each.model._takes)
