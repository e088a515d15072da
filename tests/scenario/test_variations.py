"""Named cases, and settings drawn from distributions."""

import tomllib

import numpy as np
import pytest
from scipy import stats

import midas
from midas.scenario.distributions import Distribution
from midas.scenario.drawing import case_of_replicate, drawn_values
from tests.scenarios import FLEET, STATUS_QUO, STOCK, case, scenario, yield_curve

M = f"{STOCK}.natural_mortality"
UNCERTAIN_M = {"distribution": "uniform", "low": 0.3, "high": 0.6}
CASES = tomllib.loads(f"""
base = {{}}
high_m = {{ set = "robustness", "{M}" = 0.5 }}
unquoted.stocks.emperor.growth.k = 0.2
uncertain."{M}" = {{ distribution = "uniform", low = 0.3, high = 0.6 }}
bands."procedures.age_based.rule" = {{ kind = "bands" }}
""")


def reloaded(original):
    return midas.Scenario.from_dict(tomllib.loads(original.to_toml()))


def test_named_cases_are_crossed_with_the_sweep():
    both = scenario({"cases": CASES, f"sweep.{FLEET}.initial_f": [0.1, 0.2]})
    stocks = [varied.stocks["emperor"] for varied in both.cases[::2]]
    expected = [(0.4, 0.14), (0.5, 0.14), (0.4, 0.2), (0.45, 0.14), (0.4, 0.14)]
    assert [(stock.natural_mortality, stock.growth.k) for stock in stocks] == expected
    assert both.case_labels[3] == "high_m, fleets.handline.initial_f = 0.2"
    assert both.case_columns["case_set"][:4] == ["reference"] * 2 + ["robustness"] * 2
    assert reloaded(both) == both


def test_setting_a_key_takes_it_out_of_the_named_cases():
    assert {varied.stocks["emperor"].natural_mortality for varied in scenario({"cases": CASES, M: 0.3}).cases} == {0.3}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"distribution": "uniform", "low": 1, "high": 3}, stats.uniform(1, 2)),
        ({"distribution": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"distribution": "normal", "mean": 5, "sd": 2, "low": 3}, stats.truncnorm(-1, np.inf, 5, 2)),
        ({"distribution": "lognormal", "median": 4, "cv": 0.5}, stats.lognorm(np.log(1.25) ** 0.5, scale=4)),
    ],
    ids=lambda value: value["distribution"] if isinstance(value, dict) else "",
)
def test_quantiles_match_scipy(table, expected):
    shares = np.linspace(0.01, 0.99, 25)
    assert [Distribution(**table).quantile(share) for share in shares] == pytest.approx(expected.ppf(shares))


def test_draws_are_independent_between_keys_and_paired_between_cases():
    first, second = case({M: UNCERTAIN_M, f"{FLEET}.initial_f": UNCERTAIN_M}), case({M: UNCERTAIN_M | {"high": 0.9}})
    draws = np.array([[*drawn_values(first, r).values(), drawn_values(second, r)[M]] for r in range(400)])
    assert stats.kstest(draws[:, 1], stats.uniform(0.3, 0.3).cdf).pvalue > 0.001
    assert abs(np.corrcoef(draws[:, 0], draws[:, 1])[0, 1]) < 0.15
    assert draws[:, 2] - 0.3 == pytest.approx(2 * (draws[:, 1] - 0.3))


def test_a_drawn_l50_slides_its_ogive():
    uncertain = case({f"{FLEET}.selectivity.l50": {"distribution": "uniform", "low": 15.6, "high": 30}})
    gears = [case_of_replicate(uncertain, replicate).fleets["handline"].selectivity for replicate in range(10)]
    assert [gear.l75 - gear.l50 for gear in gears] == pytest.approx([1.5] * 10)


def test_each_replicate_has_its_own_draw_and_reference_points(tmp_path):
    uncertain = scenario(STATUS_QUO, {M: UNCERTAIN_M, "replicates": 3, "years": 1})
    assert reloaded(uncertain) == uncertain
    data = midas.run(uncertain, out=tmp_path / "a.h5", jobs=1).to_xarray().squeeze()
    assert data.setting == M
    assert data.true_m.values == pytest.approx(data.drawn_value.values)
    assert data.msy.values == pytest.approx(
        [yield_curve({M: m}).reference_points().msy for m in data.drawn_value.values]
    )


def test_a_draw_that_makes_no_sense_is_refused_before_the_run(tmp_path):
    wide = scenario({f"{STOCK}.maturity.l50": {"distribution": "normal", "mean": 27.5, "sd": 25}})
    with pytest.raises(
        midas.InputError, match=r"in the draw of replicate \d+, stocks.emperor.maturity.l50.*low and high"
    ):
        midas.run(wide, out=tmp_path / "a.h5", jobs=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (
            {M: {"distribution": "lognormal", "mean": 0.4, "cv": 0.2}},
            "natural_mortality.distribution is lognormal, which",
        ),
        ({M: {"distribution": "gausian"}}, "natural_mortality.distribution is"),
        ({M: UNCERTAIN_M | {"high": 0.1}}, "must be above low"),
        ({"years": UNCERTAIN_M}, "must be a whole number"),
        ({"cases": {"a": {"set": "robust"}}}, "Did you mean robustness"),
        ({"cases": {"a": {M: -1}}}, "in the case a: stocks.emperor.natural_mortality is -1"),
        ({"cases": {"a": {"years": 3}}}, "cannot set years"),
        ({"cases": {"a": {M: 0.3}}, f"sweep.{M}": [0.2]}, "which the sweep would replace"),
        (
            {"procedures.age_based.monitoring.ages.fsh": 5},
            "age_based.monitoring.ages.fsh is not a key here. Did you mean fish",
        ),
        ({"procedures.age_based.monitoring.history": 9}, "longer than monitoring.history"),
        ({"procedures.age_based.rule": {"kind": "band"}}, "Did you mean bands"),
    ],
)
def test_errors(overrides, message):
    with pytest.raises(midas.InputError, match=message):
        scenario(overrides)
