from omissions._core.common.rows import Job

MOST_DRAWS: int

class LogChecks(Job): ...
