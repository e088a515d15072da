from midas.management.rules.bands import Bands


def test_each_band_and_its_edges():
    changes = [Bands(kind="bands").apply(estimate, 1, None, {}) for estimate in (0.49, 0.5, 1.5, 1.51, 2, 2.01)]
    assert changes == [1.7, 1, 1, 0.6, 0.6, 0.4]
