from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import midas
from benchmarks.round_trip import assess_replicate, emperor, truth_of
from midas.conditioning import check_against_samples, scenario_from_assessment
from midas.data.ages import AgeFrequency, AgeReadings
from midas.data.lengths import LengthFrequency
from midas.data.reading import ReadOptions, read_ages
from midas.errors import Cause, InputError
from midas.stock_status import assess
from midas.stock_status.conclusion import judge

EXAMPLES = Path(midas.__file__).parent / "data" / "examples"
LENGTHS, AGES = (EXAMPLES / f"simulated_emperor_{kind}.csv" for kind in ("lengths", "ages"))


@pytest.fixture(scope="module")
def light():
    return assess_replicate(emperor(0.05), 0, bootstrap=20)


@pytest.fixture(scope="module")
def otoliths():
    return read_ages(AGES).data


def test_light_fishing_gives_back_the_truth(light):
    truth, result = truth_of(emperor(0.05)), light.routes["age"]
    assert result["linf"] == pytest.approx(truth["linf"], rel=0.15)
    assert result["k"] == pytest.approx(truth["k"], rel=0.3)
    assert result["selectivity_l50"] == pytest.approx(truth["selectivity_l50"], rel=0.04)
    assert 0.01 < result["f"] < 0.11  # from so few fish it runs 0.025 high, with an sd of 0.022
    assert result["f01"] == pytest.approx(truth["f"] / truth["f_over_f01"], rel=0.1)
    low, high = result.values["spr"].interval
    assert low < truth["spr"] < high
    assert high - low < 0.45  # SPR has an sd of 0.065 between samples, which calls for 0.25
    assert (light.verdict.route, light.verdict.level, light.verdict.routes_agree) == ("age", "none", True)
    assert "not independent" in light.routes["length"].warnings[0]


def many_otoliths(overrides):
    """Draw 20,000 otoliths from F = 0.05, with even year classes and fish that differ only in L∞."""
    stock = {"recruitment.cv": 0, "growth.variability": {"cv_linf": 0.1}} | overrides
    settings = {f"stocks.emperor.{key}": value for key, value in stock.items()} | {"monitoring.ages.fish": 4000}
    scenario = emperor(0.05).with_overrides(settings)
    given = {
        "natural_mortality": 0.4,
        "maturity_l50": 27.5,
        "maturity_l95": 27.5,
        "weight_a": 8.06e-5,
        "weight_b": 2.74,
    }
    return midas.simulate(scenario).ages, given, truth_of(scenario)


def test_many_otoliths_tell_light_fishing_from_none():
    ages, given, truth = many_otoliths({"max_age": 40})
    estimates = midas.assess(ages=ages, **given, recruitment_cv=0, bootstrap=0).lead
    # Each is the bias and three standard deviations of ten such samples.
    for name, within in {"f": 0.018, "spr": 0.06, "linf": 1.5, "k": 0.011, "selectivity_l50": 0.4}.items():
        assert estimates[name] == pytest.approx(truth[name], abs=within), name


@pytest.mark.xfail(
    strict=True, reason="The fit takes the lack of fish past the stock's last age for fishing: F is 0.12."
)
def test_light_fishing_is_found_in_a_stock_that_ends_at_its_default_max_age():
    ages, given, truth = many_otoliths({})
    assert midas.assess(ages=ages, **given, bootstrap=0).lead["f"] == pytest.approx(truth["f"], abs=0.03)


def test_the_written_scenario_matches_runs_and_says_where_each_value_is_from(light, tmp_path):
    conditioned = scenario_from_assessment(light)
    scenario = midas.load_scenario(conditioned.write(tmp_path / "own.toml"), overrides={"replicates": 2, "years": 2})
    (stock,) = scenario.base.stocks.values()
    assert stock.growth.linf == pytest.approx(light.lead["linf"], rel=1e-3)
    assert (scenario.base.monitoring.lengths.fish, scenario.base.monitoring.ages.fish) == (400, 250)
    values = conditioned.text[conditioned.text.index("[stocks") : conditioned.text.index("# Management procedures")]
    for line in (line for line in values.splitlines() if " = " in line):
        assert line.partition("  # ")[2].startswith(("estimated", "given", "from the catalogue", "assumed")), line
    assert check_against_samples(scenario, light).grade == "good"
    results = midas.run(scenario, out=tmp_path / "own.h5", jobs=1)
    assert results.read("f")[:, :, :, 0] == pytest.approx(light.lead["f"], rel=0.01)
    assert (results.summary().query("measure == 'final_ssb_ratio'")["mean"] > 0.3).all()


def test_a_wrong_scenario_is_seen(light):
    check = check_against_samples(emperor(0.7).with_overrides({"simulation.individuals": 200}), light)
    assert check.grade == "poor"
    assert "larger" in check.matches[0].sentence
    assert "older" in check.matches[1].sentence


def test_methods_that_differ_are_said_to(light):
    results = light.routes | {"length": replace(light.routes["length"], level="serious")}
    verdict = judge(results, light.samples)
    assert (verdict.routes_agree, verdict.sure, verdict.level) == (False, False, "none")
    assert verdict.headline.startswith("The methods disagree")


def test_heavy_fishing_is_serious_where_catch_curves_miss_half_of_it():
    assessment = assess_replicate(emperor(1.2), 0)
    assert assessment.verdict.level == "serious"
    assert assessment.lead["f"] == pytest.approx(1.2, rel=0.2)
    # Their F is about 0.6, with an sd of 0.12 between samples.
    assert all(0.25 < row.z - 0.4 < 0.8 for row in assessment.customary)
    assert [row.f for row in assessment.other_m] == sorted((row.f for row in assessment.other_m), reverse=True)


def test_lengths_of_a_slow_grower_need_growth_from_elsewhere():
    alone = assess(lengths=LENGTHS, bootstrap=0)
    assert (alone.lead, alone.verdict.level, alone.routes["length"].cause) == (None, None, Cause.NO_GROWTH_SIGNAL)
    helped = assess(lengths=LENGTHS, reading=ReadOptions(species="lethrinus mahsena"), bootstrap=0)
    assert [helped.lead.values[name].origin for name in ("linf", "m", "f")] == ["catalogue", "catalogue", "estimated"]
    assert helped.lead["f"] == pytest.approx(0.4, abs=0.12)
    assert any('calls its fish "emperor"' in sentence for sentence in helped.warnings)


def test_clear_modes_carry_elefans_uncertainty_to_status():
    assessment = assess(lengths=EXAMPLES / "simulated_sardine_lengths.csv", natural_mortality=1.4, bootstrap=20)
    result = assessment.lead
    assert (result["linf"], result["k"], result["f"]) == pytest.approx((24, 0.9, 0.7), rel=0.2)
    assert np.ptp(result.resamples["k"]) > 0.05
    assert 0 < result.values["f"].interval[0] < 0.7 < result.values["f"].interval[1]
    (stock,) = scenario_from_assessment(assessment).scenario.base.stocks.values()
    assert stock.recruitment.peaks[0].time == pytest.approx(0.25, abs=0.06)


def test_counts_at_age_give_z_and_need_growth():
    counts = AgeFrequency(np.arange(4, 20), np.round(5000 * np.exp(-0.7 * np.arange(16))))
    assert "--linf and --k" in assess(ages=counts, natural_mortality=0.3, bootstrap=0).routes["age"].failure
    options = {"ages": counts, "linf": 50, "k": 0.2, "bootstrap": 20}
    by_ages = assess(natural_mortality=0.3, **options).lead
    assert by_ages["f"] == pytest.approx(0.4, abs=0.01)
    assert by_ages.values["m"].interval is None
    assert assess(natural_mortality=0.3, **options).lead.values == by_ages.values
    assert assess(natural_mortality="ralston", **options).lead.values["m"].interval is not None
    assert "clearly below M" in assess(natural_mortality=2.5, **options).routes["age"].failure


def test_old_fish_cap_a_formulas_m():
    counts = AgeFrequency(np.arange(10, 80), np.round(300 * np.exp(-0.08 * np.arange(70))))
    assert assess(ages=counts, linf=60, k=0.3, bootstrap=0).lead["m"] == pytest.approx(4.899 * 79**-0.916)


def test_maturity_weight_and_rings_come_from_a_file(otoliths):
    random = np.random.default_rng(1)
    lengths = random.uniform(15, 45, 300)
    fish = {"length_cm": lengths, "weight_g": 0.02 * lengths**2.9 * random.lognormal(0, 0.03, 300)}
    fish["maturity"] = (random.logistic(28, 1.5, 300) < lengths).astype(int)
    life = assess(ages=otoliths, biology=pd.DataFrame(fish), natural_mortality=0.4, bootstrap=0).life_history
    wanted = {"maturity_l50": 28, "weight_a": 2e-5, "weight_b": 2.9}
    assert {name: life[name].value for name in wanted} == pytest.approx(wanted, rel=0.06)
    assert {life[name].origin for name in wanted} == {"estimated"}

    linf, k = 48 * random.lognormal(0, 0.15, (60, 1)), 0.15 * random.lognormal(0, 0.1, (60, 1))
    sizes = -linf * np.expm1(-k * (np.arange(1, 12) + 0.8)) + random.normal(0, 0.2, (60, 11))
    rings = [(n, size[-1], size[-1] / 10, age + 1, size[age] / 10) for n, size in enumerate(sizes) for age in range(10)]
    table = pd.DataFrame(rings, columns=["fish", "length_cm", "radcap", "ring", "radius"])
    conditioned = scenario_from_assessment(assess(ages=otoliths, biology=table, natural_mortality=0.4, bootstrap=0))
    (stock,) = conditioned.scenario.base.stocks.values()
    assert stock.growth.variability.covariance[0][0] == pytest.approx(np.log(linf).var(), rel=0.3)


def test_otoliths_that_are_not_random_are_noticed():
    assessment = assess(
        lengths=LENGTHS, ages=EXAMPLES / "simulated_emperor_growth_sample.csv", k_range=(0.1, 0.2), bootstrap=0
    )
    assert any("--growth-sample" in sentence for sentence in assessment.warnings)


@pytest.mark.parametrize(
    "sample",
    [
        {"ages": AgeReadings([3] * 80, np.linspace(20, 30, 80))},
        {"ages": AgeReadings([1, 2, 3], [10, 20, 25])},
        {"ages": AgeReadings(np.arange(80) % 8, 50 - 3 * (np.arange(80) % 8))},
        {"ages": AgeReadings(np.linspace(0.2, 1.5, 80), np.linspace(3, 12, 80))},
        {"ages": AgeFrequency([3], [500]), "linf": 50, "k": 0.2},
        {"lengths": LengthFrequency([20, 21], [[500]])},
        {"lengths": LengthFrequency([20, 21], [[500]]), "linf": 50, "k": 0.2},
        {"lengths": LengthFrequency([200, 250, 300, 350], [[50, 100, 50]]), "linf": 50, "k": 0.2},
    ],
)
def test_hopeless_samples_give_a_reason_and_no_number(sample):
    assessment = assess(**sample, natural_mortality=0.3, bootstrap=20)
    assert assessment.verdict.level is None
    assert all(result.failure and result.cause and not result.values for result in assessment.routes.values())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"natural_mortality": "paully"}, "Did you mean pauly"),
        ({"natural_mortality": "pauly"}, "--temperature"),
        ({"natural_mortality": float("nan")}, "Give a number from"),
        ({"linf": 48, "maturity_l50": 275}, "one unit"),
        ({"selectivity_l95": 20}, "--selectivity-l50"),
        ({"Linf": 48}, "Did you mean linf"),
        ({"bootstrap": 5}, "20 or more"),
        ({"catalogue": "Lethrinus mahsna"}, "not in the catalogue"),
        ({"lengths": LengthFrequency([20, 21], [[5]], unit=None)}, "--unit"),
        ({"biology": pd.DataFrame({"length_cm": [20, 30]})}, "maturity"),
        ({"lengths": [1, 2]}, "Give a file"),
    ],
)
def test_bad_options_are_refused(otoliths, options, message):
    with pytest.raises(InputError, match=message):
        assess(ages=otoliths, **options)
