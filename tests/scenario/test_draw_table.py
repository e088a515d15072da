"""A table of draws, in a scenario or in a file beside it."""

import pickle
import tomllib

import numpy as np
import pytest

import midas
from midas.campaign.batches import BatchRequest, run_batch
from midas.campaign.coverage import Batch
from midas.campaign.identity import Campaign
from midas.campaign.provenance import model_hash
from midas.scenario import loading
from midas.scenario.drawing import case_of_replicate
from tests.campaign.small import assert_same, contents
from tests.scenarios import FLEET, STATUS_QUO, STOCK, case, scenario, simulate

M, T0, EFFORT = f"{STOCK}.natural_mortality", f"{STOCK}.growth.t0", f"{FLEET}.effort_history.values"
SMALL = STATUS_QUO | {
    "years": 2,
    "replicates": 4,
    "simulation.individuals": 32,
    f"{FLEET}.effort_history": {"at": [-8, 0], "values": [1, 1]},
}
TABLE = {M: [0.5, 0.35, 0.41], T0: [-1.25, -0.5, -1.0], EFFORT: [[0.1, 1.5], [0.3, 0.5], [0.2, 1.1]]}
CSV = f"replicate,{M},{T0},{EFFORT}.0,{EFFORT}.1\n1,0.5,-1.25,0.1,1.5\n2,0.35,-0.5,0.3,0.5\n3,0.41,-1,0.2,1.1\n"


def tabled(*overrides):
    return scenario(SMALL, {"draws": TABLE}, *overrides)


def beside(folder, text, encoding="utf-8"):
    (folder / "draws.csv").write_bytes(text.encode(encoding))
    (folder / "fit.toml").write_text('draws = "draws.csv"\n' + scenario(SMALL).to_toml(), "utf-8")
    return midas.load_scenario(folder / "fit.toml")


def test_a_row_gives_the_arrays_of_its_values_written_in():
    past = f"{STOCK}.recruitment.past_deviations"
    table = TABLE | {f"{past}.values": [[1, 2], [0.5, 0.7], [3, 1]]}
    drawn = simulate(SMALL, {f"{past}.first_year": -2, "draws": table}, replicates=5)
    row_2 = {key: values[1] for key, values in table.items()}
    written = simulate(SMALL, {f"{past}.first_year": -2}, row_2, replicates=5)
    for name, array in written.items():
        axis = array.shape.index(5)
        np.testing.assert_array_equal(drawn[name].take([1, 4], axis), array.take([1, 4], axis), err_msg=name)


def test_the_results_hold_all_that_is_needed_and_do_not_depend_on_shards(tmp_path):
    varied = beside(tmp_path, CSV).with_overrides({f"{FLEET}.effort_variation.cv": 0.3})
    (tmp_path / "draws.csv").unlink()
    results = midas.run(varied, out=tmp_path / "whole.h5", jobs=1)
    data = results.to_xarray().drawn_value.squeeze()
    assert list(data.setting) == [T0, M, "draws.row"]
    assert data.values.tolist() == [[-1.25, 0.5, 1], [-0.5, 0.35, 2], [-1, 0.41, 3], [-1.25, 0.5, 1]]
    moved = midas.load_scenario(midas.export(tmp_path / "whole.h5", tmp_path / "moved.toml"))
    shards = [midas.run(moved, out=tmp_path / f"{i}.h5", jobs=1, shard=f"{i}/2").path for i in (1, 2)]
    assert_same(midas.merge(shards, out=tmp_path / "merged.h5"), contents(results))


def test_a_worker_is_sent_only_the_rows_of_its_batch():
    long = tabled({"draws": {M: np.linspace(0.3, 0.5, 5000)}})
    request = BatchRequest(Batch(0, range(4999, 5001)), long.base, "", {}, long.drawn_keys, model_hash())
    sent = pickle.dumps(pickle.loads(pickle.dumps(request)))
    assert len(sent) < 10_000
    arrays = run_batch(pickle.loads(sent))[1]
    assert arrays["drawn_value"].tolist() == [[0.5, 5000], [0.3, 1]]
    assert arrays["true_m"][:, 0] == pytest.approx([0.5, 0.3])


def test_the_identity_follows_the_values_and_not_their_file(tmp_path):
    identity = Campaign(beside(tmp_path, CSV)).identity
    assert Campaign(tabled()).identity == identity
    changed = Campaign(beside(tmp_path, CSV.replace("0.3,0.5", "0.3,0.50001")))
    assert changed.identity != identity
    assert f"row 2 of its draws has another {EFFORT}" in changed.mismatch(Campaign(tabled()))


def test_a_stored_scenario_opens_no_other_file(tmp_path):
    beside(tmp_path, CSV)
    with pytest.raises(midas.InputError, match="draws names a file"):
        loading.stored_scenario(f"draws = '{tmp_path / 'draws.csv'}'\n" + scenario(SMALL).to_toml())


def test_the_table_does_not_count_towards_the_size_of_a_scenario_file(tmp_path, monkeypatch):
    long = tabled({"draws": {EFFORT: np.random.default_rng(1).random((500, 2))}})
    monkeypatch.setattr(loading, "MOST_BYTES", 5000)
    (path := tmp_path / "long.toml").write_text(long.to_toml(), "utf-8")
    assert path.stat().st_size > 20_000
    assert midas.load_scenario(path) == long


def test_without_a_campaign_the_medians_hold():
    base = tabled().base
    assert base.stocks["emperor"].natural_mortality == 0.41
    assert base.fleets["handline"].effort_history.values == (0.2, 1.1)


def test_a_key_that_is_set_swept_or_in_a_case_leaves_the_table():
    def row_1(settings):
        replicate = case_of_replicate(settings, 0)
        return replicate.stocks["emperor"].natural_mortality, replicate.fleets["handline"].effort_history.values[-1]

    steady = {f"{FLEET}.effort_history": {"at": [0], "values": [1]}}
    varied = tabled({f"sweep.{M}": [0.3], "cases": {"fitted": {}, "steady": steady}})
    assert [row_1(settings) for settings in varied.cases] == [(0.3, 1.5), (0.3, 1)]
    assert midas.Scenario.from_dict(tomllib.loads(varied.to_toml())) == varied
    assert row_1(tabled().with_overrides({M: 0.3}).base) == (0.3, 1.5)
    assert row_1(tabled().with_overrides({f"draws.{M}": [0.6, 0.7, 0.8]}).base) == (0.6, 1.5)
    assert tabled().with_overrides({"draws": None}) == scenario(SMALL)


def test_a_tabled_l50_slides_its_ogive_unless_both_points_are_tabled():
    gear = f"{FLEET}.selectivity"
    for table, l75 in ({}, 31.5), ({f"{gear}.l75": [22, 35]}, 35):
        settings = case({"draws": {f"{gear}.l50": [20, 30], **table}})
        assert case_of_replicate(settings, 1).fleets["handline"].selectivity.l75 == pytest.approx(l75)


def test_some_places_of_a_list_may_be_tabled():
    replicate = case_of_replicate(case(SMALL, {"draws": {f"{EFFORT}.0": [0.2, 0.4]}}), 1)
    assert replicate.fleets["handline"].effort_history.values == (0.4, 1)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Draws from the fit\r\n\r\n" + CSV.replace("\n", "\r\n").replace("-", "−") + ",,,,\r\n", "utf-16"),
        (CSV.replace(",", ";").replace("0.", "0,").replace("1.", "1,"), "utf-8-sig"),
        (f'{M},{T0},{EFFORT}\n0.5,-1.25,"[0.1, 1.5]"\n.35,-5e-1,"[0.3, 0.5]"\n0.41,-1,"[0.2,1.1]"', "utf-8"),
    ],
    ids=["titled", "decimal commas", "lists in cells"],
)
def test_a_spreadsheets_file_is_read(tmp_path, text, encoding):
    assert beside(tmp_path, text, encoding) == tabled()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.35", "", 'line 3: "stocks.emperor.natural_mortality" has "", which is no value'),
        ("0.35", "high", 'line 3: .* has "high", which is not a number'),
        ("0.35", "0,35", "line 3: column 6 .* under no key"),
        ("\n3,", "\nMean,", 'line 4: "replicate" has "Mean", which is not a row'),
        (T0, "t0", '"t0" is not a key of a stock or a fleet'),
        (T0, M, "two columns are headed"),
        (T0, f"{STOCK}.growth.t00", "growth.t00 is not a key here. Did you mean t0"),
    ],
)
def test_a_wrong_file_is_refused(tmp_path, old, new, message):
    with pytest.raises(midas.InputError, match=message):
        beside(tmp_path, CSV.replace(old, new))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({f"draws.{M}": [0.3]}, "3 rows of stocks.emperor.growth.t0, and 1 of"),
        ({f"draws.{M}": [0.3, True, 0.4]}, "in row 2 of draws, .* Give finite numbers"),
        ({f"draws.{M}": [0.3, np.nan, 0.4]}, "in row 2 of draws, .* Give finite numbers"),
        ({f"draws.{M}": [0.3, [0.3], 0.4]}, "not as long as in row 1"),
        ({f"draws.{M}": [-1, -1, 0.4]}, "natural_mortality is -1.0, .* column of draws, at its median"),
        ({f"draws.{EFFORT}.0": [1, 1, 1]}, "has both"),
        ({"draws.monitoring.ages.fish": [1, 2, 3]}, "not a whole key of a stock or a fleet"),
        ({"draws": "absent.csv"}, "absent.csv, which is not a file"),
        ({f"{EFFORT}.0": 1}, "since the table of draws replaces"),
        ({"sweep.draws": ["a.csv"]}, "cannot change draws"),
        ({M: {"distribution": "uniform", "low": 0.3, "high": 0.5}, f"draws.{M}": [0.3] * 3}, "has a distribution, and"),
    ],
)
def test_a_wrong_table_is_refused(overrides, message):
    with pytest.raises(midas.InputError, match=message):
        tabled(overrides)


def test_a_row_that_makes_no_sense_is_refused_before_the_run(tmp_path):
    with pytest.raises(midas.InputError, match=r"replicate 2, stocks.emperor.natural_mortality .* row 3 of draws"):
        midas.run(tabled({f"draws.{M}": [0.3, 0.4, -1]}), out=tmp_path / "a.h5", jobs=1)
    assert not list(tmp_path.iterdir())
