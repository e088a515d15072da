"""Which years' data each procedure reads."""

import numpy as np
import pytest

from midas.data.lengths import LengthFrequency
from midas.estimators.growth_from_lengths.elefan import elefan
from midas.estimators.mortality_from_lengths.length_catch_curve import length_catch_curve
from midas.estimators.mortality_from_lengths.selectivity import catch_curve_selectivity
from midas.management.manager import Manager
from tests.scenarios import case, only, simulate
from tests.simulation.watching import watch


def advice_after(procedure, **data):
    """Return the advice for each year from 1 on. Each source's data are given from year -4, the first of history."""
    settings = case({"procedures": {"tried": procedure}})
    manager = Manager(settings.procedures["tried"], settings.prior_knowledge("emperor", settings.monitoring))
    advice = []
    for year, values in enumerate(zip(*data.values(), strict=True), start=-4):
        for source, value in zip(data, values, strict=True):
            manager.receive(source, year, value)
        if year >= 0:
            advice.append(manager.decide(year + 1).advice)
    return advice


def all_of_length(length):
    return LengthFrequency([length - 1, length + 1], [[100]])


def test_the_length_target_sets_the_last_five_years_against_those_before_management():
    means = [26, 29, 30, 32, 33, 35, 31, 30]  # the first five average 30
    advice = advice_after({"kind": "length_target", "max_change": 1.0}, lengths=map(all_of_length, means))
    recent = np.array([30, 31.8, 32.2, 32.2])
    assert [decided.effort_change for decided in advice] == pytest.approx(0.5 * (1 + (recent - 27) / (31.5 - 27)))


def test_rfb_keeps_its_first_lowest_index_and_builds_on_its_last_limit():
    procedure = {"kind": "rfb", "growth": {"linf": 24.0, "k": 0.3}}  # with Lc = 20 and a mean of 21, f is 1
    index, catch = [10, 20, 20, 20, 20, 7, 7], [90, 90, 90, 90, 100, 50, 50]
    first, _, second = advice_after(procedure, index=index, catch=catch, lengths=[all_of_length(21)] * 7)
    assert first.catch == pytest.approx(100 * 20 / (50 / 3) * 0.9)
    assert second.catch == pytest.approx(first.catch * 7 / 20 * 7 / (1.4 * 10) * 0.9)


def test_growth_comes_from_the_whole_history_and_the_length_at_capture_from_its_first_year():
    run, (_, observations) = simulate(only("length_based"), {"years": 0}), watch(("lengths",), {"years": 0})
    history = LengthFrequency.join([observations.lengths[year] for year in range(-4, 1)])
    growth = elefan(history, linf=(40, 90), k=(0.025, 0.4), widen=True, effort="quick").growth
    lc50 = catch_curve_selectivity(length_catch_curve(observations.lengths[-4], growth)).l50
    estimates = [run[f"assessed_{name}"].item() for name in ("linf", "k", "lc50")]
    assert estimates == pytest.approx([growth.linf, growth.k, lc50])
