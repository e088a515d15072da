import numpy as np
import openpyxl
import pandas as pd
import pytest

import midas
from midas.campaign import coverage
from midas.performance import export as export_module
from midas.performance.export import TABLES, TidyTable
from tests.campaign.small import small
from tests.scenarios import FLEET, NET

READERS = {"csv": pd.read_csv, "parquet": pd.read_parquet, "xlsx": pd.read_excel}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    more = {"fleets.net": NET, 'procedures."=1+1"': {"kind": "status_quo"}, "replicates": 3}
    return midas.run(small(more), out=tmp_path_factory.mktemp("export") / "a.h5", jobs=1)


@pytest.fixture(scope="module")
def labelled(results):
    return results.to_xarray()


@pytest.mark.parametrize("ending", READERS)
def test_each_row_has_the_values_that_its_labels_name(results, labelled, tmp_path, monkeypatch, ending):
    if ending == "parquet":
        pytest.importorskip("pyarrow")
    monkeypatch.setattr(coverage, "MOST_REPLICATES", 1)
    table = READERS[ending](midas.export(results, tmp_path / f"a.{ending}"))
    assert list(table.columns[:7]) == ["case", f"{FLEET}.initial_f", "procedure", "replicate", "year", "stock", "ssb"]
    assert len(table) == 2 * 3 * 3 * 4
    rows = table.assign(procedure=table.procedure.str.lstrip("'")).set_index(list(labelled.ssb.dims))
    for name in "ssb", "f_estimate", "sampled_ages":
        stored = labelled[name].to_series()
        np.testing.assert_array_equal(rows[name].reindex(stored.index).astype(stored.dtype), stored)
    assert table.groupby("case")[f"{FLEET}.initial_f"].first().tolist() == [0.25, 0.7]


def test_a_tables_name_may_have_an_underscore(results):
    assert TidyTable(results, "reference_points").name == "reference-points"


@pytest.mark.parametrize("name", TABLES)
def test_each_table_has_the_rows_that_it_says(results, name):
    table = TidyTable(results, name)
    assert sum(map(len, table)) == table.rows > 0


def test_measures_by_replicate_average_to_the_summary(results):
    table = pd.concat(TidyTable(results, "measures", ["mean_catch", "risk_3"]))
    means = table.groupby(["case", "procedure"], sort=False)[["mean_catch", "risk_3"]].mean()
    for name in means:
        assert means[name].tolist() == pytest.approx(results.summary().query("measure == @name")["mean"].tolist())


def test_a_name_is_never_a_formula(results, tmp_path):
    sheet = openpyxl.load_workbook(midas.export(results, tmp_path / "a.xlsx", table="summary")).active
    assert {cell.data_type for row in sheet for cell in row if cell.value == "=1+1"} == {"s"}
    assert ",'=1+1," in midas.export(results, tmp_path / "a.csv", table="summary").read_text()


def test_the_scenario_loads_as_it_was(results, tmp_path):
    assert midas.load_scenario(midas.export(results, tmp_path / "a.toml")) == results.scenario


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.txt", {}, "must end in"),
        ("a.csv", {"table": "yearley"}, "Did you mean yearly"),
        ("a.csv", {"variables": ["effort"]}, "yearly has no effort"),
        ("a.xlsx", {}, "has 72 rows, and a sheet holds 71"),
        ("kept.csv", {}, "already there"),
    ],
)
def test_what_cannot_be_exported_is_refused_and_leaves_nothing(results, tmp_path, monkeypatch, name, options, message):
    monkeypatch.setattr(export_module, "_MOST_SHEET_ROWS", 71)
    (tmp_path / "kept.csv").touch()
    with pytest.raises(midas.InputError, match=message):
        midas.export(results, tmp_path / name, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["kept.csv"]
