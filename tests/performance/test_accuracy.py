import numpy as np
import pandas as pd
import pytest

from midas.performance.accuracy import medians_by_truth, rank_by_bias


@pytest.mark.parametrize(("error", "is_sure"), [(0.04, True), (0.06, False), (np.nan, False)])
def test_a_lead_in_bias_is_sure_beyond_twice_the_sum_of_the_errors(error, is_sure):
    biases = {"procedure": ["far", "far", "near", "near"], "bias": [0.3, -0.3, 0.15, 0.05], "bias_se": error}
    assert rank_by_bias(pd.DataFrame(biases)) == (["near", "far"], is_sure)


def test_estimates_are_grouped_by_the_truth():
    truth = np.arange(10.0)[::-1]
    assert medians_by_truth(np.array([truth, truth**2]), 8).tolist() == [[2, 7], [4, 49]]
