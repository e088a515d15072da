import math
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from midas.errors import InputError
from midas.operating_model.equilibrium import Equilibria
from midas.operating_model.reference_points import YieldCurve
from midas.scenario import catalogue as catalogue_module
from midas.scenario.catalogue import RULES, catalogue, find_species
from midas.scenario.recruitment import DEFAULT_STEEPNESS
from midas.scenario.scenario import Scenario
from midas.simulation.variables import VARIABLES

MAHSENA, SEBAE, MALABARICUS = "Lethrinus mahsena", "Lutjanus sebae", "Lutjanus malabaricus"
GIBBUS, LINEOLATUS = "Lutjanus gibbus", "Lutjanus lineolatus"


def document(species, **keys):
    return {"stocks": {"fish": {"species": species, **keys}}, "fleets": {"line": {}}}


def stock(species, **keys):
    return Scenario.from_dict(document(species, **keys)).base.stocks["fish"]


def value(species, dotted):
    return find_species(species).values[dotted].value


def length_at(linf, k, t0, age):
    return linf * (1 - math.exp(-k * (age - t0)))


def test_weights_of_mehanna_table_2():
    weight = stock(LINEOLATUS).weight
    for length, grams in (12.2, 25.73), (16.3, 61.81), (18.9, 96.72), (20.8, 129.24), (24.45, 210.77):
        assert 1000 * weight.at(length) == pytest.approx(grams, rel=1e-3)


def test_weights_of_newman_table_2_in_its_own_grams_and_millimetres():
    females, males = stock(MALABARICUS).sexes
    for mm in 167, 500, 802:
        assert 1000 * females.weight.at(mm / 10) == pytest.approx(2.507e-5 * mm**2.9187, rel=1e-4)
        assert 1000 * males.weight.at(mm / 10) == pytest.approx(2.516e-5 * mm**2.9156, rel=1e-4)


def test_weight_of_grandcourt_is_in_grams_and_centimetres():
    """The paper states no weight, so the units are checked on the other large red snapper."""
    weight = stock(SEBAE).weight
    assert 1000 * weight.at(60) == pytest.approx(0.019 * 60**3.01)
    assert 1 < weight.at(60) / stock(MALABARICUS).weight.at(60) < 1.5


def test_weights_of_pilling_table_4_2_beside_those_measured_for_tables_6_4_and_6_7():
    assert stock("Aprion virescens").weight.at(57.3) == pytest.approx(0.000031 * 57.3**2.79, rel=0.05)
    # The two disagree in the source, as the entry's note says.
    assert stock(MAHSENA).weight.at(30) / (0.000027 * 30**2.92) == pytest.approx(1.6, abs=0.03)


@pytest.mark.parametrize(
    ("species", "age", "length", "within"),
    [
        (MAHSENA, 3.75, 22.8, 0.07),  # table 4.3, which rounds both the age and the length
        (MAHSENA, 4.17, 24.3, 0.07),
        ("Lethrinus mahsena 1988", 2, 15, 0.5),  # table 5.2
        (SEBAE, 9.03, 62.0, 0.4),
        (SEBAE, 3.1, 39.8, 0.4),
        (MALABARICUS, 9, 51.4, 0.05),
        (LINEOLATUS, 4, 20.8, 0.3),  # table 1
        ("Symphorus nematophorus", 3, 73.2 / 2, 3.5),  # table 1, whose ages are whole years
    ],
)
def test_growth_gives_the_papers_own_lengths_at_age(species, age, length, within):
    assert stock(species).growth.curve.length_at(age) == pytest.approx(length, abs=within)


# The smallest fish, cm, and the youngest age of the catch curve: Heupel et al., tables 3 and 2, and Newman's results.
CAUGHT = {
    "Symphorus nematophorus": (32.0, 3),
    "Aprion virescens GBR": (33.2, 2),
    GIBBUS: (22.7, 8),
    "Lutjanus carponotatus": (20.3, 7),
    "Lutjanus fulviflamma": (20.9, 10),
    MALABARICUS: (16.7, 11),
}
SPAWNING_MONTHS = {
    "Aprion virescens": [(10, 14), (4, 5)],
    "Pristipomoides filamentosus": [(2, 5), (11, 11)],
    SEBAE: [(2, 4), (9, 10)],
}

# The highest F that each paper measured: Pilling et al., tables 9.10 (Nazareth) and 9.9, Heupel et al., table 2, and
# the others' results. Where a paper gives Z, the entry's M is taken from it. Newman's stock was unfished, and
# P. filamentosus was not assessed.
MEASURED_F = {
    MAHSENA: 0.49,
    "Lethrinus mahsena 1988": 0.49,
    "Aprion virescens": 0.19 - 0.15,
    "Pristipomoides filamentosus": 0,
    SEBAE: 0.1,
    MALABARICUS: 0,
    LINEOLATUS: 1.06,
    "Symphorus nematophorus": 0.20 - 0.11,
    "Aprion virescens GBR": 0.56 - 0.26,
    GIBBUS: 0.63 - 0.35,
    "Lutjanus carponotatus": 0.30 - 0.18,
    "Lutjanus fulviflamma": 0,
}


def yield_curve(species, **keys):
    return YieldCurve(Equilibria(Scenario.from_dict(document(species, **keys)).base), 0)


def keeps_half_its_recruits(species, **keys):
    curve = yield_curve(species, **keys)
    return curve.at(MEASURED_F[species]).recruits >= curve.unfished.recruits / 2


@pytest.mark.parametrize("name", catalogue())
def test_each_species_can_be_what_its_paper_found(name):
    assert keeps_half_its_recruits(name)
    # M itself must let one fish in a thousand reach the oldest age. A high max_age would only hide the fault.
    assert math.exp(-value(name, "natural_mortality") * find_species(name).oldest) > 1e-3
    assert stock(name).lifespan > find_species(name).oldest
    curve, max_f = yield_curve(name), Scenario.from_dict(document(name)).base.simulation.max_f
    assert curve.at(max_f / 2).totals.catch > curve.at(max_f).totals.catch or not curve.at(max_f).totals.catch


def by_rule(species, dotted, rule):
    """What a rule gives, to the digits that the catalogue keeps."""
    name, (table, _, last) = species.name, dotted.rpartition(".")
    growth = "males.growth" if dotted.startswith("males.") else "growth"
    curve = [value(name, f"{growth}.{part}") for part in ("linf", "k", "t0")]

    def cm(length):
        return pytest.approx(length, abs=0.051)

    def peak(first, end):
        months = end - first + 1
        return pytest.approx({"time": (first - 1 + end) / 24 % 1, "sd": months / 48, "share": months}, abs=0.0051)

    sexes_pooled = (62.28, 0.225, -0.09) if name == MALABARICUS else curve
    gears = [24.3 / 22.8, 31.2 / 29.5, 69.2 / 67.0, 39.8 / 37.1]
    return {
        "hoenig": lambda: pytest.approx(math.exp(1.46 - 1.01 * math.log(species.oldest)), abs=0.006),
        "temperature": lambda: value(MAHSENA, dotted),
        "variability": lambda: 0.1,
        "snapper_weight": lambda: pytest.approx({"a": 2.348e-5 * 10**2.9279 / 1000, "b": 2.9279}[last], rel=1e-4),
        "seychelles_weight": lambda: {"a": 0.000031, "b": 2.79}[last],
        "half_linf": lambda: cm(curve[0] / 2),
        "sexes_diverge": lambda: cm(length_at(*curve, 9)),
        "ogive_width": lambda: cm(round(np.mean(gears), 2) * value(name, f"{table}.l50")),
        "even_sexes": lambda: 0.5,
        "steepness": lambda: {"model": "beverton_holt", "steepness": DEFAULT_STEEPNESS}[last],
        "sustains_f": lambda: next(
            h for h in (0.75, 0.8, 0.85, 0.9, 0.95) if keeps_half_its_recruits(name, recruitment={"steepness": h})
        ),
        "recruitment_cv": lambda: value(MAHSENA, dotted),
        "one_season": lambda: value(MAHSENA, dotted),
        "spawning_months": lambda: [peak(*months) for months in SPAWNING_MONTHS[name]],
        "fully_selected": lambda: cm(length_at(*sexes_pooled, CAUGHT[name][1])),
        "halfway_selected": lambda: cm((CAUGHT[name][0] + length_at(*sexes_pooled, CAUGHT[name][1])) / 2),
    }[rule]()


@pytest.mark.parametrize("rule", RULES)
def test_each_assumed_value_follows_its_rule(rule):
    uses = [
        (each, dotted) for each in catalogue().values() for dotted in each.values if each.values[dotted].rule == rule
    ]
    assert uses
    for species, dotted in uses:
        assert species.values[dotted].value == by_rule(species, dotted, rule), f"{species.name}: {dotted}"


def test_mahsena_is_the_stock_and_gear_of_the_main_scenario():
    from midas import load_scenario

    main = load_scenario("length_vs_age").base
    emperor = main.stocks["emperor"]
    own = {"unfished_recruits": 1e6, "exploitable_from": 10, "growth": {"density_dependence": {"size_breaks": [15]}}}
    case = Scenario.from_dict(document(MAHSENA, **own)).base
    assert case.stocks["fish"] == emperor.model_copy(update={"species": MAHSENA})
    assert case.fleets["line"].on("fish").selectivity == main.fleets["handline"].selectivity


@pytest.mark.parametrize("name", ["lutjanus_sebae", "LUTJANUS  SEBAE", "LutjanusSebae "])
def test_names_match_without_case_spaces_or_underscores(name):
    assert stock(name) == stock(SEBAE)


@pytest.mark.parametrize("name", ["Lutjanus seba", "lutianus_sebea", "L. sebae", "emperor red"])
def test_a_wrong_name_gets_the_nearest(name):
    with pytest.raises(InputError, match=r"stocks\.fish\.species: .*Did you mean Lutjanus sebae\?"):
        stock(name)


OVERRIDES = [
    (SEBAE, {"growth": {"k": 0.2}}, "growth", {"linf": 78.7, "k": 0.2, "t0": -1.9}),
    (SEBAE, {"maturity": {"l95": 70}}, "maturity", {"l50": 62, "l75": None, "l95": 70}),
    (MAHSENA, {"maturity": {"l50": 30.1}}, "maturity", {"l50": 30.1, "l75": 30.1}),
    ("Aprion virescens", {"maturity": {"l50": 80}}, "maturity", {"l50": 80, "l75": 99}),
    ("Aprion virescens", {"maturity": {"l50": 45}}, "maturity", {"l50": 45, "l75": 64}),
    ("Aprion virescens", {"maturity": {"l50": 45, "l95": 50}}, "maturity", {"l75": None, "l95": 50}),
    (MAHSENA, {"growth": {"variability": {"cv_k": 0.2}}}, "growth.variability", {"cv_k": 0.2, "covariance": None}),
    (SEBAE, {"growth": {"variability": {"cv_k": 0.2}}}, "growth.variability", {"cv_k": 0.2, "cv_linf": 0.1}),
    (
        SEBAE,
        {"growth": {"variability": {"covariance": (np.eye(3) / 10).tolist()}}},
        "growth.variability",
        {"cv_linf": None},
    ),
    (MAHSENA, {"recruitment": {"cv": 0.25}}, "recruitment", {"model": "shepherd", "d": 0.8, "cv": 0.25}),
    (MAHSENA, {"recruitment": {"model": "shepherd"}}, "recruitment", {"d": 0.8}),
    (MAHSENA, {"recruitment": {"model": "constant"}}, "recruitment", {"d": None, "cv": 0.61}),
    (MAHSENA, {"recruitment": {"steepness": 0.6}}, "recruitment", {"model": "beverton_holt", "d": None}),
    (MAHSENA, {"recruitment": {"model": "ricker", "steepness": 2}}, "recruitment", {"model": "ricker", "d": None}),
    (MAHSENA, {"recruitment": {"beta": 2, "unfished_slope": 0}}, "recruitment", {"model": "shepherd", "d": None}),
    (SEBAE, {"recruitment": {"d": 0.7}}, "recruitment", {"model": "shepherd", "steepness": None}),
    (SEBAE, {"recruitment": {"a": 900, "b": 1e-4}}, "recruitment", {"model": "ricker", "steepness": None}),
    (SEBAE, {"recruitment": {"peaks": []}}, "recruitment", {"peaks": ()}),
    (SEBAE, {"natural_mortality": {"at": [0, 5], "values": [1, 0.1]}}, "natural_mortality", {"values": (1, 0.1)}),
    (MALABARICUS, {"sex_change": {"l50": 40}}, "", {"males": None}),
    (MALABARICUS, {"males": {"growth": {"k": 0.2}}}, "males.growth", {"linf": 68.64, "k": 0.2}),
]


@pytest.mark.parametrize(("species", "keys", "table", "expected"), OVERRIDES)
def test_a_key_replaces_the_species_own_and_its_alternatives(species, keys, table, expected):
    scenario = Scenario.from_dict(document(species, **keys))
    found = scenario.base.stocks["fish"]
    for part in filter(None, table.split(".")):
        found = getattr(found, part)
    assert {name: getattr(found, name) for name in expected} == expected
    assert reloaded(scenario).cases == scenario.cases


def test_a_dotted_key_reaches_into_a_list_of_the_species():
    scenario = Scenario.from_dict(document(SEBAE), overrides={"stocks.fish.recruitment.peaks.1.sd": 0.2})
    first, second = stock(SEBAE).recruitment.peaks
    assert scenario.base.stocks["fish"].recruitment.peaks == (first, second.model_copy(update={"sd": 0.2}))


def test_a_fleet_takes_the_species_selectivity_only_where_it_has_none():
    stocks = {"red": {"species": SEBAE, "biomass_ratio": 2}, "small": {"species": GIBBUS, "biomass_ratio": 1}}
    own = {"selectivity": {"l50": 20}}
    fleets = {"bare": {}, "whole": own, "part": {"stocks": {"red": own, "small": {"catchability": 0.5}}}}
    case = Scenario.from_dict({"stocks": stocks, "fleets": fleets}).base
    found = {name: [fleet.on(each).selectivity.l50 for each in stocks] for name, fleet in case.fleets.items()}
    assert found == {"bare": [39.8, 28.7], "whole": [20, 20], "part": [20, 28.7]}
    assert case.fleets["part"].on("small").catchability == 0.5


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"stocks.fish.growth.linf": 50}, r"maturity\.l50 is 62, above linf .* comes from the stock's species"),
        ({"stocks.fish.maturity.l50": 620}, r"is this in mm\?$"),
        ({"stocks.fish.maturity.l50": "big"}, "must be a number"),
        ({"stocks.fish.growth.linff": 50}, "Did you mean linf"),
        ({"stocks.fish.growth": 3}, "must be a table"),
        ({"stocks.fish.species": 3}, "must be text"),
        ({"stocks.fish.maturity": {"l75": 65, "l95": 70}}, "Keep one"),
        ({"fleets.line.stocks": 3}, "must be a table"),
        ({"catalogue": 3}, "catalogue must hold"),
    ],
)
def test_bad_keys_beside_a_species_are_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        Scenario.from_dict(document(SEBAE), overrides=overrides)


def reloaded(scenario):
    """Load the stored text with no catalogue at all."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(catalogue_module, "catalogue", dict)
        return Scenario.from_dict(tomllib.loads(scenario.to_toml()))


def test_the_stored_scenario_holds_the_filled_in_values():
    scenario = Scenario.from_dict(document("lutjanus_sebae") | {"sweep": {"fleets.line.initial_f": [0.1, 0.2]}})
    stored = tomllib.loads(scenario.to_toml())
    assert stored["stocks"]["fish"]["growth"]["linf"] == 78.7
    assert stored["fleets"]["line"]["stocks"]["fish"]["selectivity"]["l50"] == 39.8


SWEEPS = {
    "stocks.fish.species": ["lutjanus_malabaricus", MAHSENA],
    "stocks.fish.maturity.l50": [20, 30],
    "stocks.fish.recruitment.model": ["constant", "ricker"],
    "stocks.fish.growth.variability": [{"cv_k": 0.1}, {}],
    "stocks.fish.sex_change.l50": [30],
    "stocks.other": [{"species": MAHSENA}],
    "fleets.line.selectivity.l50": [21],
    "fleets.line.stocks.fish.selectivity.l50": [22],
    "fleets.line.initial_f": [0.1],
    "procedures.one.kind": ["assessment", "status_quo"],
}


@given(st.sampled_from([SEBAE, MAHSENA, MALABARICUS, GIBBUS]), st.sets(st.sampled_from(list(SWEEPS)), max_size=3))
def test_a_stored_sweep_gives_the_same_cases_and_the_same_text(species, swept):
    written = document(species, natural_mortality=0.3) | {"procedures": {"one": {}}}
    written["stocks"]["other"] = {"species": SEBAE}
    scenario = Scenario.from_dict(written | {"sweep": {dotted: SWEEPS[dotted] for dotted in sorted(swept)}})
    again = reloaded(scenario)
    assert again == scenario
    assert again.to_toml() == scenario.to_toml()


def test_a_sweep_of_species_changes_the_fish_and_the_gear():
    scenario = Scenario.from_dict(document(MALABARICUS) | {"sweep": {"stocks.fish.species": list(catalogue())}})
    assert list(reloaded(scenario).cases) == [Scenario.from_dict(document(name)).base for name in catalogue()]


@pytest.mark.parametrize(("name", "keys"), [*((name, {}) for name in catalogue()), (LINEOLATUS, {"max_age": 4})])
def test_each_species_runs_in_the_closed_loop_with_default_settings(name, keys):
    from midas.simulation.simulator import Simulator

    procedures = {"lengths": {"growth": "elefan"}, "ages": {}, "age_curve": {"total_mortality": "age_catch_curve"}}
    arrays = Simulator(Scenario.from_dict(document(name, **keys) | {"procedures": procedures}).base).run(range(2))
    for variable, values in arrays.items():
        assert not np.isinf(values).any(), variable
        assert VARIABLES[variable].optional or not np.isnan(values).any(), variable
    assert (arrays["ssb"] > 0).all()
    assert (arrays["catch"] > 0).all()
    # Four age classes leave an age catch curve too few points, so that procedure may rightly fail every year.
    assert np.isfinite(arrays["f_estimate"][: 2 if keys else 3]).any(axis=(1, 2, 3)).all()
