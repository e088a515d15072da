import tomllib
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import midas
from midas.scenario.dotted import parse_setting
from midas.scenario.loading import bundled_scenarios
from tests.any_text import any_text
from tests.scenarios import FLEET, SNAPPER, STOCK, case

MAIN = bundled_scenarios()["length_vs_age"]
SWEPT = f"{FLEET}.initial_f"


def load(**overrides):
    return midas.load_scenario(MAIN, overrides=overrides)


def test_the_bundled_main_scenario_is_the_shared_one(public_data):
    assert MAIN.read_text("utf-8") == (public_data.parent / "scenarios" / MAIN.name).read_text("utf-8")


def test_a_sweep_is_the_product_of_its_lists_with_the_last_changing_fastest():
    scenario = load(**{'sweep."monitoring.ages.fish"': np.array([50, 100])})
    values = [(c.fleets["handline"].initial_f, c.monitoring.ages.fish) for c in scenario.cases]
    assert values == [(f, fish) for f in (0.05, 0.25, 0.7, 1.2) for fish in (50, 100)]
    assert scenario.base.fleets["handline"].initial_f == 0.4


def test_setting_a_key_takes_it_out_of_the_sweep():
    scenario = load(**{SWEPT: 0.3})
    assert not scenario.sweep
    assert [c.fleets["handline"].initial_f for c in scenario.cases] == [0.3]


def test_the_resolved_scenario_gives_the_same_cases_and_keeps_derived_defaults_derived():
    scenario = load(sweep={"stocks": {"emperor": {"natural_mortality": [0.2, 0.4]}}})
    again = midas.Scenario.from_dict(tomllib.loads(scenario.to_toml()))
    assert again == scenario
    assert [c.stocks["emperor"].lifespan for c in again.cases] == [35, 17]


def test_only_life_history_and_selectivity_are_needed(tmp_path):
    (tmp_path / "bank.toml").write_text(
        "[stocks.a]\nnatural_mortality = 0.3\ngrowth = {linf = 50, k = 0.2}\nweight = {a = 1e-5, b = 3}\n"
        "maturity = {l50 = 25, l95 = 30}\n[fleets.b]\nselectivity = {l50 = 20, l75 = 22}\n"
    )
    scenario = midas.load_scenario(tmp_path / "bank.toml")
    assert scenario.name == "bank"
    assert scenario.base.stocks["a"].maturity.ogive.at(30) == pytest.approx(0.95)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(MAIN.read_text("utf-8"), encoding, newline="\r\n")
    assert midas.load_scenario(tmp_path / "a.toml") == load()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a.b=2", 2),
        ("a.b = [1, 2.5]", [1, 2.5]),
        ("a.b={c='x=y'}", {"c": "x=y"}),
        ("a.b=f0.1", "f0.1"),
        ("a.b=none", None),
    ],
)
def test_a_setting_is_toml_or_a_bare_word(text, value):
    assert parse_setting(text) == ("a.b", value)


def test_an_entry_of_a_list_can_be_set():
    assert case({f"{STOCK}.recruitment.peaks.0.sd": 0.2}).stocks["emperor"].recruitment.peaks[0].sd == 0.2


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("replicate", 5, "replicate is not a key here. Did you mean replicates?"),
        (f"{STOCK}.growth.lnf", 5, "stocks.emperor.growth.lnf is not a key here. Did you mean linf?"),
        ("fleets.handlin.initial_f", 0.3, "Did you mean handline?"),
        ("procedures.age_based.growth", "otolith", 'growth is "otolith". Did you mean otoliths?'),
        ("procedures.age_based.kind", "perfect", "is no kind of procedure"),
        (
            f"{STOCK}.maturity",
            {"l50": 275},
            "maturity.l50 is 275, above linf (48.5). Lengths are in cm: is this in mm?",
        ),
        (f"{STOCK}.maturity.l50", 275, "is this in mm?"),
        (f"{STOCK}.maturity.l95", 30, "l95 is given as well as l75"),
        (f"{FLEET}.selectivity", {"l50": 228}, "fleets.handline.selectivity.l50 is 228, above linf"),
        (f"{FLEET}.selectivity", None, "fleets.handline.selectivity is missing"),
        (f"{FLEET}.closed_season", [0.1, 0.6], "monitoring.season lies within the closed season"),
        (f"{FLEET}.stocks.emporer.catchability", 2, "Did you mean emperor?"),
        (f"{STOCK}.growth.k", None, "stocks.emperor.growth.k is missing"),
        (f"{STOCK}.weight.a", 0.0806, "is this for grams"),
        (f"{STOCK}.natural_mortality", -0.4, "natural_mortality is -0.4, and must be at least 0"),
        (f"{STOCK}.natural_mortality", 0, "natural_mortality must be above 0"),
        (f"{STOCK}.natural_mortality", float("nan"), "must be a finite number"),
        (f"{STOCK}.natural_mortality", {"at": [1, 2], "values": [0.3]}, "values has 1 entries for 2 points"),
        (f"{STOCK}.growth.variability.covariance", [[0.1, 0.5, 0], [0.5, 0.1, 0], [0, 0, 1]], "not positive definite"),
        (f"{STOCK}.growth.variability.covariance", [[0.1, 0.05, 0], [0, 0.1, 0], [0, 0, 1]], "not symmetric"),
        (f"{STOCK}.growth.density_dependence.gradient", 70, "try -70"),
        (f"{STOCK}.growth.density_dependence.gradient", [-1, -2, -3], "3 values for 2 size classes"),
        (f"{STOCK}.recruitment.steepness", 0.7, "is shepherd, which takes d; or"),
        (f"{STOCK}.spawning.sexes", "females", "a stock with no sexes"),
        ("stocks.snapper", SNAPPER | {"biomass_ratio": 2}, "needs a second stock"),
        ("years", True, "years is true, and must be a whole number"),
        ("seed", "1999", "must be a whole number"),
        ("monitoring.samples_per_year", 12, "shorter than a time step"),
        ("monitoring.lengths.bin_width", 0.001, "over 1,000 classes"),
        ("simulation.individuals", 10**9, "must be at most 1,000,000"),
        ("replicates", 10**8, "the limit is 1,000,000,000"),
        (f"sweep.{SWEPT}", [0.2, 9], "in the sweep, at fleets.handline.initial_f = 9: simulation.max_f is 5"),
        ("sweep.years", [5, 10], "years cannot be swept"),
        ("sweep.seed", 5, "must be a list"),
        ("sweep.procedures.new.growth", ["elefan"], "cannot add, remove or reorder procedures"),
        ("sweep", dict.fromkeys("abcdef", range(100)), "the limit is 100,000"),
        ("years.first", 1, "years has no part first"),
    ],
)
def test_an_error_names_the_file_the_key_and_the_remedy(key, value, message):
    with pytest.raises(midas.InputError) as error:
        load(**{key: value})
    assert str(error.value).startswith(f"{MAIN}: ")
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"seed = 1\nyears = 2,5", "line 2"), (b"\n# 27 \xb0C", "line 2 is not UTF-8"), (b"", "stocks is missing")],
)
def test_an_unreadable_file_names_its_line(tmp_path, content, message):
    (tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(midas.InputError, match=message):
        midas.load_scenario(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("natural_mortality", "Did you mean stocks.emperor.natural_mortality or procedures.length_based.natural_m"),
        ("lengths.fish", r"Did you mean monitoring.lengths.fish\?"),
        ("stocks.sky_emperor.natural_mortality", r"there is no stocks.sky_emperor. Did you mean emperor\?"),
    ],
)
def test_an_override_that_misses_its_key_is_shown_the_whole_one(key, message):
    with pytest.raises(midas.InputError, match=message):
        load(**{key: 0.3})


def test_a_name_without_its_ending_is_shown_the_file(tmp_path):
    (tmp_path / "bank.toml").touch()
    with pytest.raises(midas.InputError, match=r"Did you mean .*bank.toml\?"):
        midas.load_scenario(tmp_path / "bank")


def test_results_are_not_taken_for_text_in_another_encoding(tmp_path):
    h5py.File(tmp_path / "bank.h5", "w").close()
    with pytest.raises(midas.InputError, match="is a results file, not a scenario"):
        midas.load_scenario(tmp_path / "bank.h5")


def test_a_missing_file_is_not_taken_for_a_bundled_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert midas.load_scenario("scenarios/length_vs_age.toml") == load()
    with pytest.raises(midas.InputError, match="Did you mean length_vs_age"):
        midas.load_scenario(Path("length_vs_age.toml"))


def leaves(table, prefix=""):
    for name, value in table.items():
        yield prefix + name
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{name}.")


ANYTHING = st.recursive(
    st.floats() | st.integers() | st.booleans() | any_text(max_size=5) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["l50", "at", "kind", "x"]), inner),
    max_leaves=4,
)


@settings(max_examples=400)
@given(st.sampled_from(list(leaves(case().model_dump(exclude={"drawn"})))), ANYTHING)
def test_any_value_for_any_key_is_accepted_or_refused_clearly(key, value):
    try:
        scenario = load(**{key: value})
    except midas.InputError as error:
        message = str(error)
    else:
        assert midas.Scenario.from_dict(tomllib.loads(scenario.to_toml())) == scenario
        return
    assert "Value error" not in message
    assert "<table>" not in message
