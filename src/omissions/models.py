"""The models that `fit` and `compare` take.

Examples
--------
>>> import omissions as om
>>> round(om.fit(om.Histories({"10": 30, "01": 20, "11": 10}), om.models.LogLinear()).total)
120
"""

from omissions._models.averaged import Averaged
from omissions._models.best_loglinear import BestLogLinear
from omissions._models.calibrated.model import Calibrated
from omissions._models.chao import Chao
from omissions._models.huggins import Huggins
from omissions._models.independent import Independent
from omissions._models.jackknife import Jackknife
from omissions._models.latent_class import LatentClass
from omissions._models.loglinear import LogLinear
from omissions._models.pooled.model import Pooled
from omissions._models.removal import Removal
from omissions._models.schnabel import Schnabel
from omissions._models.zero_truncated import ZeroTruncated

__all__ = [
    "Averaged",
    "BestLogLinear",
    "Calibrated",
    "Chao",
    "Huggins",
    "Independent",
    "Jackknife",
    "LatentClass",
    "LogLinear",
    "Pooled",
    "Removal",
    "Schnabel",
    "ZeroTruncated",
]
