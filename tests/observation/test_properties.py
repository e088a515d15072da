"""What must hold of the observations of any fishery."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from midas.scenario.scenario import Scenario
from midas.schema.monitoring import FISH_SOURCES, SOURCES
from midas.simulation.simulator import Simulator
from tests.operating_model.test_properties import fisheries


@st.composite
def programmes(draw):
    def number(low, high):
        return draw(st.floats(low, high))

    start, missed = number(0, 0.9), {"years": [-1], "probability": number(0, 0.5)}
    programme = {source: {"missed": missed} for source in SOURCES}
    for source in *FISH_SOURCES, "index":
        programme[source]["source"] = draw(st.sampled_from(["population", "catch"]))
    if programme["index"]["source"] == "population":
        programme["index"] |= {"season": [start, start + 0.1], "selectivity": {"l50": number(1, 9), "l75": 9.0}}
    if draw(st.booleans()):
        programme["clustering"] = {"trips": draw(st.integers(1, 500)), "correlation": number(0, 1)}
    errors = {"cv": number(0, 1), "bias": number(-0.9, 1)}
    return programme | {"history": 3, "effort": errors, "ageing_error": errors}


@settings(max_examples=15)
@given(fisheries(), programmes(), st.sampled_from(["weighted", "whole"]))
def test_data_are_finite_never_negative_and_absent_when_missed(fishery, monitoring, mortality):
    def on_year(year, samplers, streams):
        effort = samplers[0].reported_effort(year, streams)
        assert 0 <= effort < np.inf
        assert (effort > 0) == year.effort.any()
        for source in SOURCES:
            if collected := samplers[0].collect(source, year, streams):
                data = collected.data
                values = (
                    data.counts
                    if source == "lengths"
                    else [data.ages, data.lengths]
                    if source in FISH_SOURCES
                    else data
                )
                assert year.year != -1
                assert np.all(np.isfinite(values) & (np.asarray(values) >= 0))
                assert collected.short >= 0
                if source in FISH_SOURCES:
                    assert data.fish == collected.fish

    fishery["simulation"]["mortality"] = mortality
    Simulator(Scenario.from_dict(fishery | {"monitoring": monitoring}).base).run(range(1), on_year=on_year)
