from omissions._core.common.rows import Job

MOST_LISTS: int
BATCH: int

class Evidence(Job): ...
class Rates(Job): ...
