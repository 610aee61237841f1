from omissions._core.rows import Job

LARGEST_COUNT: float
MOST_SEARCHERS: int

class Check(Job): ...
