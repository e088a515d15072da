import math

import numpy as np
import pytest

from midas.biology.growth import Growth
from midas.biology.ogives import Ogive
from midas.data.ages import AgeReadings
from midas.data.lengths import LengthFrequency
from midas.errors import AssessmentError, Cause, InputError
from midas.estimators.per_recruit.monthly_per_recruit import monthly_per_recruit
from midas.estimators.status.equilibrium_catch.counts import count_catch
from midas.estimators.status.equilibrium_catch.estimate import equilibrium_catch
from midas.estimators.status.equilibrium_catch.fit import fit_equilibrium_catch
from midas.estimators.status.equilibrium_catch.likelihood import Likelihood
from midas.estimators.status.equilibrium_catch.model import Fishery

TRUTH = Fishery(linf=60, k=0.25, t0=-0.3, cv_linf=0.12, l50=28, width=6, f=0.45, m=0.3)
STEP = 0.05
AGES = np.arange(STEP / 2, 30, STEP)


def follow(fish, f, seed=1):
    """Lengths, selection and survival of individual fish at each age, stepped through plainly."""
    sizes = np.exp(np.sqrt(np.log1p(TRUTH.cv_linf**2)) * np.random.default_rng(seed).standard_normal((fish, 1)))
    lengths = sizes * TRUTH.growth.length_at(AGES)
    selected = TRUTH.selectivity.at(lengths)
    z = TRUTH.m + f * selected
    return lengths, selected, np.exp(-STEP * (z.cumsum(axis=1) - z / 2))


@pytest.fixture(scope="module")
def catch():
    lengths, selected, alive = follow(2000, TRUTH.f)
    chances = (selected * alive).ravel()
    fish, step = np.divmod(np.random.default_rng(2).choice(chances.size, 20_000, p=chances / chances.sum()), AGES.size)
    return AgeReadings(np.floor(AGES[step]), lengths[fish, step], times=2020 + AGES[step] % 1)


def fit(sample, *, stratified=None, **options):
    counts = count_catch(sample, stratified=stratified, rough_k=0.25, rough_m=0.3)
    return fit_equilibrium_catch(counts, natural_mortality=lambda _: TRUTH.m, recruitment_cv=0, **options)


def test_otoliths_give_back_the_fishery(catch):
    found = fit(catch)
    assert found.converged
    assert found.fishery._replace(t0=TRUTH.t0) == pytest.approx(TRUTH, rel=0.06)
    assert found.fishery.t0 == pytest.approx(TRUTH.t0, abs=0.1)


def test_ages_pooled_above_a_cap_give_back_the_fishery(catch):
    pooled = fit(AgeReadings(catch.ages.clip(0, 5), catch.lengths, times=catch.times, plus_group=5))
    assert pooled.fishery._replace(t0=TRUTH.t0) == pytest.approx(TRUTH, rel=0.06)


def test_lengths_give_back_selectivity_and_f(catch):
    held = {name: getattr(TRUTH, name) for name in ("linf", "k", "t0", "cv_linf")}
    assert fit(LengthFrequency.from_lengths(catch.lengths), held=held).fishery == pytest.approx(TRUTH, rel=0.04)


def test_otoliths_chosen_by_length_do_not_bias_growth(catch):
    classes = catch.lengths // 2
    chosen = np.concatenate([np.flatnonzero(classes == each)[:150] for each in np.unique(classes)])
    stratified = AgeReadings(catch.ages[chosen], catch.lengths[chosen], times=catch.times[chosen])
    months = [catch.lengths[(catch.times % 1 * 4).astype(int) == quarter] for quarter in range(4)]
    parts = [LengthFrequency.from_lengths(own, time=2020.125 + n / 4) for n, own in enumerate(months)]
    found = fit(LengthFrequency.join(parts), stratified=stratified).fishery
    assert (found.linf, found.k, found.f) == pytest.approx((TRUTH.linf, TRUTH.k, TRUTH.f), rel=0.08)


def test_the_score_is_the_gradient(catch):
    some = AgeReadings(catch.ages[:300], catch.lengths[:300], times=catch.times[:300], unmeasured_ages=catch.ages[-50:])
    likelihood = Likelihood(count_catch(some, rough_k=0.25, rough_m=0.3), {}, 0.5)
    likelihood.m = TRUTH.m
    point = likelihood.point(TRUTH) + np.random.default_rng(3).normal(0, 0.03, likelihood.free.size)
    score, _ = likelihood.score_and_information(point, likelihood.expect(point))

    def log_posterior(at):
        return likelihood.log_posterior(at, likelihood.expect(at))

    plain = [
        (log_posterior(point + nudge) - log_posterior(point - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(point.size)
    ]
    assert score == pytest.approx(plain, rel=0.01, abs=0.05)


def test_shares_are_refused():
    with pytest.raises(AssessmentError) as refusal:
        fit(LengthFrequency([20, 22, 24, 26], [[0.2, 0.5, 0.3]]))
    assert refusal.value.cause is Cause.TOO_FEW_FISH


def test_spr_is_that_of_individual_fish():
    maturity = Ogive(50, 53)
    alike = monthly_per_recruit(
        Growth(*TRUTH[:3]), natural_mortality=0.3, selectivity=TRUTH.selectivity, maturity=maturity
    )
    (lengths, _, fished), (_, _, unfished) = follow(6000, 0.45), follow(6000, 0)
    spawning = lengths**3 * maturity.at(lengths)
    plain = (spawning * fished).sum() / (spawning * unfished).sum()
    assert TRUTH.per_recruit(maturity).spr(0.45) == pytest.approx(plain, rel=0.03)
    assert alike.spr(0.45) != pytest.approx(plain, rel=0.15)


KNOWN = {"natural_mortality": TRUTH.m, "maturity": Ogive(35, 37)}


def part(catch, fish):
    return AgeReadings(catch.ages[fish], catch.lengths[fish], times=catch.times[fish])


def test_the_public_function_recovers_the_truth_with_errors_that_match_the_spread_between_samples(catch):
    samples = [part(catch, slice(start, None, 20)) for start in range(20)]
    fits = [equilibrium_catch(sample, **KNOWN, recruitment_cv=0) for sample in samples]
    assert all(fit.converged for fit in fits)
    (lengths, _, fished), (_, _, unfished) = follow(2000, TRUTH.f), follow(2000, 0)
    spawning = lengths**3 * KNOWN["maturity"].at(lengths)
    spr = (spawning * fished).sum() / (spawning * unfished).sum()
    for name, truth in {"linf": 60, "k": 0.25, "sl50": 28, "sl95": 34, "f": 0.45, "spr": spr}.items():
        estimates, errors = np.array([(getattr(fit, name), getattr(fit, f"{name}_se")) for fit in fits]).T
        assert estimates.mean() == pytest.approx(truth, rel=0.07), name
        assert 0.6 < estimates.std(ddof=1) / errors.mean() < 1.5, name


def test_what_is_given_is_held_and_has_no_error(catch):
    lengths = LengthFrequency.from_lengths(catch.lengths)
    given = {"linf": 60, "k": 0.25, "t0": -0.3, "cv_linf": 0.12}
    fit = equilibrium_catch(lengths, **KNOWN, **given, selectivity=TRUTH.selectivity)
    assert (fit.linf, fit.sl50, fit.sl95, fit.linf_se, fit.sl95_se) == pytest.approx((60, 28, 34, 0, 0))
    assert fit.f == pytest.approx(TRUTH.f, rel=0.04)
    assert fit.f_se > 0


@pytest.mark.parametrize("factor", [math.nan, -1])
def test_a_search_that_finds_no_better_point_says_so(catch, monkeypatch, factor):
    sound = Likelihood.score_and_information

    def broken(*arguments):
        score, information = sound(*arguments)
        return factor * score, information

    monkeypatch.setattr(Likelihood, "score_and_information", broken)
    result = fit(part(catch, slice(500)))
    assert not result.converged
    assert "did not settle" in result.warnings[-1]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"k": None}, InputError, "Give linf and k"),
        ({"natural_mortality": 0}, InputError, "natural_mortality is 0"),
        ({"t0": math.nan}, InputError, "t0 is nan"),
        ({"cv_linf": 10}, InputError, "It is a share"),
        ({"maturity": 35}, InputError, "must be an Ogive"),
        ({"sample": [30, 31]}, InputError, "must be a LengthFrequency"),
        ({"sample": LengthFrequency([20, 22], [0])}, AssessmentError, "no fish"),
        ({"linf": 600}, AssessmentError, "in one unit"),
        ({"growth_sample": AgeReadings([1, 2], [20, 30])}, AssessmentError, "50 are needed"),
    ],
)
def test_the_public_function_refuses_bad_input(catch, options, error, message):
    sound = {"sample": LengthFrequency.from_lengths(catch.lengths), "linf": 60, "k": 0.25, **KNOWN}
    with pytest.raises(error, match=message):
        equilibrium_catch(**sound | options)
