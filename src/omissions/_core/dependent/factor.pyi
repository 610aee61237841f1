class DependentFactor:
    def __init__(
        self, has_gammas: bool, weights: tuple[float, ...], slope: float, almost_flat: bool
    ) -> None: ...
