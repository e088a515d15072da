"""A replicate's case, and correlations between its draws."""

import re
import tomllib

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

import midas
from midas.scenario.case import Case
from midas.scenario.dotted import split_key, with_value
from midas.scenario.drawing import case_of_replicate, drawn_values
from midas.scenario.problems import describe
from tests.scenarios import FLEET, STOCK, case, scenario

M, K, F = f"{STOCK}.natural_mortality", f"{STOCK}.growth.k", f"{FLEET}.initial_f"
MARGINS = {
    M: {"distribution": "lognormal", "median": 0.4, "cv": 0.2},
    K: {"distribution": "normal", "mean": 0.14, "sd": 0.01},
    F: {"distribution": "triangular", "low": 0.1, "mode": 0.2, "high": 0.6},
}
MATRIX = [[1, 0.8, -0.5], [0.8, 1, -0.2], [-0.5, -0.2, 1]]
CORRELATED = MARGINS | {"correlations": {"keys": [M, K, F], "matrix": MATRIX}}


def draws(settings, keys=(M, K, F), replicates=20):
    by_replicate = (drawn_values(settings, replicate) for replicate in range(replicates))
    return np.array([[values[key] for key in keys] for values in by_replicate])


def test_rank_correlations_and_margins_are_recovered():
    values = draws(case(CORRELATED), replicates=1500)
    assert stats.spearmanr(values).statistic == pytest.approx(6 / np.pi * np.arcsin(np.array(MATRIX) / 2), abs=0.06)
    assert np.corrcoef(np.log(values[:, 0]), values[:, 1])[0, 1] == pytest.approx(0.8, abs=0.03)
    margins = stats.lognorm(np.log(1.04) ** 0.5, scale=0.4), stats.norm(0.14, 0.01), stats.triang(0.2, 0.1, 0.5)
    assert min(stats.kstest(sample, law.cdf).pvalue for sample, law in zip(values.T, margins, strict=True)) > 0.001


def test_keys_may_move_as_one_and_an_uncorrelated_key_keeps_its_draws():
    values = draws(case(CORRELATED, {"correlations.matrix": [[1, -1, 0], [-1, 1, 0], [0, 0, 1]]}))
    assert (values[:, 1] - 0.14) / 0.01 == pytest.approx(-np.log(values[:, 0] / 0.4) / np.log(1.04) ** 0.5)
    assert values[:, [0, 2]].tolist() == draws(case(MARGINS), (M, F)).tolist()


def test_a_case_that_fixes_one_key_leaves_the_others_their_draws():
    both = scenario(CORRELATED, {"cases": {"base": {}, "known_m": {M: 0.3}, "apart": {"correlations": {}}}})
    assert draws(both.cases[1], (K, F)).tolist() == draws(both.cases[0], (K, F)).tolist()
    assert draws(both.cases[2]).tolist() == draws(case(MARGINS)).tolist()
    assert midas.Scenario.from_dict(tomllib.loads(both.to_toml())) == both


def test_setting_a_key_takes_it_out_of_the_correlations():
    fixed = scenario(CORRELATED).with_overrides({K: 0.15})
    assert tomllib.loads(fixed.to_toml())["correlations"] == {"keys": [M, F], "matrix": [[1, -0.5], [-0.5, 1]]}
    assert "correlations" not in tomllib.loads(fixed.with_overrides({F: 0.2}).to_toml())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"matrix": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]}, r"not positive semi-definite.*-0.8.* by 0.555"),
        ({"matrix": [[1, 0.1, 0], [0.2, 1, 0], [0, 0, 1]]}, "correlations.matrix is not symmetric"),
        ({"matrix": [[0.04, 0, 0], [0, 1, 0], [0, 0, 1]]}, "Is it of covariances"),
        ({"matrix": [[1, 0], [0, 1]]}, "must have 3 rows of 3 numbers"),
        ({"keys": [M, K, f"{STOCK}.growth.linf"]}, "names stocks.emperor.growth.linf, which has no distribution"),
        ({"keys": [M, K, K]}, "growth.k twice"),
        ({"key": []}, "correlations.key is not a key here. Did you mean keys"),
    ],
)
def test_wrong_correlations_are_refused(changes, message):
    with pytest.raises(midas.InputError, match=message):
        case(CORRELATED, {f"correlations.{name}": value for name, value in changes.items()})


@pytest.mark.parametrize(
    ("key", "low", "high", "others"),
    [
        (M, -0.3, 0.6, {"simulation.individuals": 400_000}),
        (F, -2, 9, {}),
        (f"{STOCK}.max_age", -3, 12, {}),
        (f"{STOCK}.growth.linf", 10, 80, {"procedures.age_based.monitoring.lengths.bin_width": 0.06}),
        (f"{STOCK}.recruitment.peaks.0.sd", -0.1, 0.5, {}),
        (f"{FLEET}.size_limit", 0, 55, {"procedures.age_based.max_size_limit": 35}),
        (f"{FLEET}.closed_season.1", 0.2, 1.2, {f"{FLEET}.closed_season": [0.1, 0.5], "monitoring.season": [0.5, 0.8]}),
    ],
)
def test_a_replicate_is_accepted_or_refused_as_its_values_written_in_are(key, low, high, others):
    uncertain = case(others, {key: {"distribution": "uniform", "low": low, "high": high}})
    settings, refused = uncertain.model_dump(mode="json", exclude_none=True, exclude={"drawn"}), 0
    for replicate in range(30):
        try:
            expected = Case.model_validate(
                with_value(settings, split_key(key), drawn_values(uncertain, replicate)[key])
            )
        except ValidationError as error:
            refused += 1
            with pytest.raises(midas.InputError, match=re.escape(f"replicate {replicate}, {describe(error)} Bound")):
                case_of_replicate(uncertain, replicate)
        else:
            assert case_of_replicate(uncertain, replicate) == expected
    assert 0 < refused < 30


def test_a_drawn_a50_slides_its_ogive():
    uncertain = case({f"{STOCK}.maturity": {"a50": {"distribution": "uniform", "low": 2, "high": 6}, "a95": 5}})
    ogives = [case_of_replicate(uncertain, replicate).stocks["emperor"].maturity for replicate in range(10)]
    assert [ogive.a95 - ogive.a50 for ogive in ogives] == pytest.approx([1] * 10)
