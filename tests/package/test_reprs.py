import numpy as np

import omissions as om


def test_scalars():
    assert repr(om.estimate(3, 3, 3)) == "Estimate(missed=0.333333, total=3.33333, sd=0.942809)"
    assert repr(om.posterior(3, 3, 3)) == (
        "Posterior(found=3, mean_missed=0.333333, sd=0.942809, prior=AlmostFlat(), method='closed')"
    )


def test_large_arrays_stay_short():
    n_a = np.arange(3, 10**6 + 3)
    for result in (om.estimate(n_a, 3, 3), om.posterior(n_a, 3, 3)):
        assert len(repr(result)) < 500
        assert "0.333333" in repr(result)
        assert "..." in repr(result)
