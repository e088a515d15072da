"""What must hold for any life history."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midas.operating_model.cohorts import draw_cohorts
from midas.operating_model.operating_model import OperatingModel
from midas.operating_model.population import Population
from midas.operating_model.year import Year
from midas.scenario.scenario import Scenario
from midas.streams import Streams


@st.composite
def fisheries(draw):
    def number(low, high):
        return draw(st.floats(low, high))

    def maybe(table):
        return table if draw(st.booleans()) else {}

    def ogive(low, high):
        l50 = linf * number(low, high)
        return {"l50": l50, "l75": l50 * draw(st.sampled_from([1, 1.02, 1.2]))}

    def by_length_or_age(by_length):
        table = {"at": [0, 1, 2], "values": [0, number(0.5, 1), number(0.1, 1)], "interpolate": draw(st.booleans())}
        return draw(st.sampled_from([by_length, {"a50": number(0.2, 1), "a95": 1.5}, table]))

    def change(low, high):
        table = {"at": [-6, -2.5, 0], "values": [number(low, high) for _ in range(3)]}
        return draw(st.sampled_from([table, {"regimes": [1, number(low, high)], "mean_years": [2, 1], "start": -4}]))

    linf, k = number(10, 200), number(0.08, 1.2)
    dependence = {"parameter": draw(st.sampled_from(["linf", "k"])), "gradient": number(-120, 0)}
    stock = {
        "natural_mortality": max(k * number(0.6, 2.5), 0.15),
        "weight": {"a": 1e-5, "b": number(2.8, 3.2)},
        "maturity": by_length_or_age(ogive(0.3, 0.7)),
        "spawning": maybe({"season": [0.75, 0.1], "aggregation": {"catchability": number(1, 8)}}),
        "growth": {"linf": linf, "k": k, "t0": number(-1, 0.3)}
        | maybe({"variability": {"cv_linf": number(0, 0.3), "cv_k": number(0, 0.4), "correlation": number(-1, 1)}})
        | maybe({"density_dependence": dependence | maybe({"size_breaks": [0.3 * linf, 0.6 * linf]})})
        | maybe({"seasonal": {"c": number(0, 1), "ts": number(0, 1)}}),
        "recruitment": {"model": draw(st.sampled_from(["constant", "beverton_holt", "ricker"])), "cv": number(0, 1.5)}
        | maybe({"peaks": [{"time": number(0, 1), "sd": number(0, 0.3)}]}),
    } | draw(
        st.sampled_from([{}, {"males": {"growth": {"linf": 1.2 * linf, "k": k}}}, {"sex_change": ogive(0.5, 0.9)}])
    )
    model = draw(st.sampled_from(["lorenzen", "gislason"]))
    stock |= maybe(
        {"natural_mortality_by_length": {"model": model, "reference_length": 0.6 * linf, "flat_below": 0.2 * linf}}
    )
    ranges = {"natural_mortality": (0.5, 3), "recruitment": (0, 2), "linf": (0.7, 1.2), "k": (0.5, 1.5)}
    stock |= maybe({"changes": {name: change(*span) for name, span in ranges.items()}})
    selectivity = by_length_or_age(ogive(0.1, 0.7) | maybe({"dome": {"l50": 0.8 * linf}}))
    fleet = (
        {"initial_f": number(0, 5) / stock["spawning"].get("aggregation", {}).get("catchability", 1)}
        | {"selectivity": selectivity}
        | maybe({"max_size_limit": 0.7 * linf})
        | maybe({"size_limit": 0.5 * linf, "release_mortality": number(0, 1)})
        | maybe({"closed_season": [0.9, 0.35]})
        | maybe({"closed_area": {"share": number(0, 0.9)}})
    )
    simulation = {"individuals": draw(st.integers(1, 130)), "steps_per_year": draw(st.integers(1, 12))}
    return {"years": 0, "simulation": simulation, "stocks": {"fish": stock}, "fleets": {"gear": fleet}}


def history(settings):
    """Yield each year before management, with the stock's fish before it and after it."""
    model = OperatingModel(Scenario.from_dict(settings).base)
    population = Population([model], [Streams(1, 0)])
    for controls in model.past_controls.values():
        before = population.branch(1).stocks[0]
        yield before, Year(population.advance([[controls]]), 0, 0), population.stocks[0], model.fishery.stocks[0]


def by_age(array, year):
    return array[(year - np.arange(len(array))) % len(array)]


@given(fisheries(), st.sampled_from(["weighted", "whole"]))
def test_numbers_balance_nothing_is_negative_and_no_fish_shrinks(settings, mortality):
    settings["simulation"]["mortality"] = mortality
    for before, year, after, stock in history(settings):
        outcome, old, new = year.stocks[0], before.living[0].fish, after.living[0].fish
        start = before.recruits[0, 0] * by_age(old.number[0], year.year - 1).sum(axis=(1, 2), dtype=float)
        end = after.recruits[0, 0] * by_age(new.number[0], year.year).sum(axis=(1, 2), dtype=float)
        newborn, deaths = stock.empty_fish(1, whole=True), Streams(1, 0).of("deaths", "fish", year.year)
        rotation = draw_cohorts(stock, Streams(1, 0), range(year.year, 1)).rotations[0]
        stock.add_cohort(newborn, 0, outcome.conditions, rotation, deaths if mortality == "whole" else None)
        recruits, aged_out = after.recruits[0, 0, 0] * newborn.number.sum(dtype=float), start[-1]
        assert start.sum() + recruits == pytest.approx(end.sum() + sum(outcome.totals.deaths) + aged_out, rel=2e-5)

        totals = outcome.totals
        values = np.array([totals.biomass, totals.ssb, totals.catch, totals.dead_releases, *totals.deaths, outcome.f])
        for array in values, new.number, new.length, after.recruits:
            assert np.isfinite(array).all()
            assert (array >= 0).all()
        assert (by_age(new.length, year.year)[1:] >= by_age(old.length, year.year - 1)[:-1]).all()


@given(fisheries())
def test_two_identical_fleets_at_half_effort_equal_one(settings):
    half = settings["fleets"]["gear"] | {"initial_f": settings["fleets"]["gear"]["initial_f"] / 2}
    *_, (_, one, _, _) = history(settings)
    *_, (_, two, _, _) = history(settings | {"fleets": {"first": half, "second": half}})
    one, two = one.stocks[0], two.stocks[0]
    assert two.f == pytest.approx(one.f)
    assert [two.totals.ssb, two.totals.catch] == pytest.approx([one.totals.ssb, one.totals.catch], rel=2e-4, abs=1e-9)
    assert two.totals.catch_by_fleet[0] == pytest.approx(two.totals.catch_by_fleet[1], rel=1e-6)
