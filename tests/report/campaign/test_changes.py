import pytest

import midas
from midas.report.campaign.changes import changes_in_words
from tests.scenarios import STOCK, scenario

K = f"{STOCK}.changes.k"


def test_a_world_that_does_not_change_needs_no_words():
    assert changes_in_words(scenario({f"{STOCK}.changes": {}})) == []


def test_the_case_that_changes_is_named_and_so_is_the_biology_of_the_reference_points():
    assert changes_in_words(midas.load_scenario("controls")) == [
        "Biology changes in the case heatwave. The natural mortality of emperor starts at 100% of its stated value, "
        "and is 200% from year 5 and 100% from year 6. The recruitment of emperor moves steadily from 100% of its "
        "stated value in year 5 to 50% by year 6 and to 100% by year 16.",
        "Reference points, such as unfished biomass and MSY, are those of the stated biology, before any change.",
    ]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"at": [5], "values": [1.5]}, "is 150% of its stated value throughout"),
        (
            {"at": [1, 2, 3, 4, 5, 6], "values": [1, 2, 1, 0.5, 1, 1]},
            "follows a table from year 1 to year 6, between 50% and 200% of its stated value",
        ),
        (
            {"regimes": [1, 0.7], "mean_years": [8, 3]},
            "switches at random from year 1, between 100% and 70% of its stated value, for spells of 8 and 3 years on "
            "average",
        ),
    ],
)
def test_each_kind_of_change_has_its_words(change, words):
    assert changes_in_words(scenario({K: change}))[0] == f"Biology changes. The K of emperor {words}."


def test_a_long_sweep_is_cut_short():
    sweep = {K: [{"at": [0], "values": [tenths / 10]} for tenths in range(4, 10)], "seed": [1, 2]}
    lines = changes_in_words(scenario({"sweep": sweep}))
    assert lines[3].startswith("Biology changes in cases 6 and 7. The K of emperor is 70%")
    assert lines[4].startswith("It changes in other ways in 4 more cases.")
