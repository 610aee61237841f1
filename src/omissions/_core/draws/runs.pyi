import numpy as np
from numpy.typing import NDArray

def least_chance(relevant_at: NDArray[np.int64], read: float, unread: float, remaining: float) -> float: ...
