"""The keys of the search for growth, and the warnings of a procedure's fits, beside direct calls of the estimators."""

import numpy as np
import pytest

import midas
from midas.data.lengths import LengthFrequency
from midas.errors import ProcedureError
from midas.estimators.plausibility import unchecked
from midas.simulation.simulator import Simulator
from tests.scenarios import case, scenario, simulate
from tests.simulation.watching import watch

CLEAN, WARNED = 1, 2
TRUE_GROWTH = {"linf": 48.5, "k": 0.14, "t0": -0.78}
RANGES = {"linf": (48, 48.5), "k": (0.14, 0.141)}
NO_YEARS = {"years": 0}


def outcomes(arrays, fit):
    return arrays[f"{fit}_fit"][:, 0, :, 0].tolist()


def outcome_of(fit):
    return WARNED if fit.warnings else CLEAN


@pytest.fixture(scope="module")
def samples():
    return watch(("lengths", "ages", "growth_sample"), NO_YEARS)[1]


def test_the_keys_of_the_search_reach_the_estimator_and_a_range_can_be_a_limit(samples):
    searches = [
        ("elefan", {"widen": True}),
        ("elefan", {"widen": False}),
        ("elefan", {"widen": False, "window": 11}),
        ("elefan", {"widen": True, "max_age": 10}),
        ("slca", {"widen": False}),
        ("projmat", {"widen": False}),
    ]
    procedures = {f"p{i}": {"growth": name, "growth_search": RANGES | keys} for i, (name, keys) in enumerate(searches)}
    run, history = simulate(NO_YEARS, {"procedures": procedures}), LengthFrequency.join(list(samples.lengths.values()))
    with unchecked():
        fits = [getattr(midas.fit, name)(history, **RANGES, **keys, effort="quick") for name, keys in searches]
    assert run["assessed_k"].ravel() == pytest.approx([fit.k for fit in fits])
    assert len({fit.k for fit in fits[:4]}) == 4
    assert outcomes(run, "growth") == [[outcome_of(fit)] for fit in fits]
    is_within = [48 <= fit.linf <= 48.5 and 0.14 <= fit.k <= 0.141 for fit in fits]
    assert not is_within[0]
    assert all(within for within, (_, keys) in zip(is_within, searches, strict=True) if not keys["widen"])


@pytest.mark.parametrize(("keys", "message"), [({"window": 4}, "odd number"), ({"max_age": 0}, "max_age")])
def test_a_search_that_cannot_be_made_is_refused_on_loading(keys, message):
    with pytest.raises(midas.InputError, match=message):
        scenario({"procedures.length_based.growth_search": keys})


def test_the_report_tells_the_searches_apart():
    procedures = scenario({"procedures.length_based.growth_search": {"window": 11, "widen": False}}).base.procedures
    assert "(ELEFAN) with a window of 11 classes and hard limits, Z" in procedures["length_based"].in_words()
    assert "(ELEFAN), Z" in case().procedures["length_based"].in_words()


def test_each_stored_outcome_is_that_of_the_estimator(samples):
    growth, lengths, ages = midas.Growth(**TRUE_GROWTH), samples.lengths[0], samples.ages[0].frequency()
    given = {"growth": TRUE_GROWTH, "lc50": 25.0, "natural_mortality": 0.4}
    with unchecked():
        fits = {
            "length_catch_curve": midas.fit.length_catch_curve(lengths, growth),
            "beverton_holt": midas.fit.beverton_holt_z(lengths, growth, from_length=25),
            "age_catch_curve": midas.fit.catch_curve(ages),
            "chapman_robson": midas.fit.chapman_robson(ages),
        }
        lbspr = midas.fit.lbspr(lengths, linf=48.5, m_over_k=0.4 / 0.14, maturity=samples.maturity)
    procedures = {name: given | {"total_mortality": name} for name in fits}
    procedures["lbspr"] = {"kind": "lbspr", "growth": TRUE_GROWTH, "natural_mortality": 0.4}
    run = simulate(NO_YEARS, {"procedures": procedures})
    expected = [outcome_of(fit) for fit in (*fits.values(), lbspr)]
    assert run["mortality_fit"].ravel().tolist() == expected
    assert set(expected) == {CLEAN, WARNED}
    assert not run["growth_fit"].any()


def test_a_fit_is_counted_only_in_the_year_that_it_is_made():
    procedures = {"again": {"reestimate_every": 2}, "seldom": {"interval": 3}, "informed": {"kind": "status_quo"}}
    run = simulate({"years": 3, "procedures": procedures})
    for fit in "growth", "target":
        assert np.sign(outcomes(run, fit)).tolist() == [[1, 0, 1, 0], [1, 0, 0, 0], [0, 0, 0, 0]]
    assert np.sign(outcomes(run, "mortality")).tolist() == [[1, 1, 1, 1], [1, 0, 0, 1], [0, 0, 0, 0]]


def test_a_doubt_about_fmax_counts_only_where_that_is_the_target():
    given = {"growth": TRUE_GROWTH, "lc50": 22.8, "natural_mortality": 0.4}  # Fmax is 3.1, on a flat curve
    run = simulate(NO_YEARS, {"procedures": {"a": given | {"target": "fmax"}, "b": given}})
    assert outcomes(run, "target") == [[WARNED], [CLEAN]]


def run_writing(fit_warnings):
    class Writes:
        def advise(self, observations):
            observations.fit_warnings.update(fit_warnings)
            return midas.Advice()

    return Simulator(case(NO_YEARS, {"procedures": {"mine": {"kind": "custom"}}})).run(
        range(1), plugins={"mine": Writes}
    )


def test_a_users_procedure_can_have_its_fits_counted():
    run = run_writing({"growth": ["Doubtful."], "mortality": ()})
    assert [run[f"{fit}_fit"].item() for fit in ("growth", "target", "mortality")] == [WARNED, 0, CLEAN]
    for wrong, message in ({"grwoth": ()}, "Did you mean growth"), ({"growth": "no"}, "a list of sentences"):
        with pytest.raises(ProcedureError, match=message):
            run_writing(wrong)
