import shutil
import tomllib

import h5py
import netCDF4
import numpy as np
import pytest
import tomli_w
import xarray

import midas
from midas.simulation.variables import VARIABLES
from tests.scenarios import FLEET, scenario, simulate

AXES = ("case", "procedure", "replicate", "year", "stock")
CORE = "ssb", "exploitable_biomass", "catch", "f", "f_estimate", "recruits"
PROCEDURES = ["length_based", "age_based", "fully_age_based", "perfect_information"]
SWEPT = {
    "replicates": 5,
    "years": 2,
    "sweep": {f"{FLEET}.initial_f": [0.7, 0.25], "monitoring.season": [[0.2, 0.5], [0, 1]]},
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return midas.run(scenario(SWEPT), out=tmp_path_factory.mktemp("results") / "a.h5", jobs=1)


def test_the_root_holds_the_promised_layout(results):
    with h5py.File(results.path) as file:
        assert file.attrs["format_version"] == 2
        assert {file[name].shape for name in CORE} == {(4, 4, 5, 3, 1)}
        assert file["procedure"].asstr()[()].tolist() == PROCEDURES
        assert file["stock"].asstr()[()].tolist() == ["emperor"]
        assert file["year"][()].tolist() == [0, 1, 2]
        assert file["f"][:, 0, 0, 0, 0] == pytest.approx([0.7, 0.7, 0.25, 0.25])
        assert midas.Scenario.from_dict(tomllib.loads(file.attrs["scenario"])) == scenario(SWEPT)
    assert {"versions", "processor", "command"} <= set(results.provenance)


def test_every_array_is_stored_as_it_was_simulated(results):
    for name, values in simulate({"years": 2, f"{FLEET}.initial_f": 0.25}, replicates=5).items():
        np.testing.assert_array_equal(results.read(name, case=2), values, err_msg=name)


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_sees_labelled_dimensions(results, engine):
    dataset = xarray.load_dataset(results.path, engine=engine)
    assert {name: dataset[name].dims for name in VARIABLES} == {name: v.axes for name, v in VARIABLES.items()}
    assert dataset.f.sel(procedure="perfect_information", stock="emperor", case=0, year=1).values == pytest.approx(
        0.7 / 1.2
    )


def test_netcdf4_sees_labelled_dimensions(results):
    with netCDF4.Dataset(results.path) as file:
        assert {file[name].dimensions for name in CORE} == {AXES}
        assert list(file["procedure"][:]) == PROCEDURES
        assert file["catch"].units == "t"


def test_swept_keys_are_coordinates(results):
    dataset = results.to_xarray()
    assert dataset[f"{FLEET}.initial_f"].values.tolist() == [0.7, 0.7, 0.25, 0.25]
    assert dataset["monitoring.season"].values.tolist() == ["[0.2, 0.5]", "[0, 1]"] * 2


def newer(path):
    with h5py.File(path, "a") as file:
        file.attrs["format_version"] = 99


def without_ssb(path):
    with h5py.File(path, "a") as file:
        del file["ssb"]


def linked_elsewhere(path):
    without_ssb(path)
    with h5py.File(path, "a") as file:
        file["ssb"] = h5py.ExternalLink("another.h5", "ssb")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.unlink(), "is not a file"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "cannot be read as results"),
        (lambda path: h5py.File(path, "w").close(), "not one that `midas run` wrote"),
        (newer, "Upgrade midas"),
        (without_ssb, "has no variable ssb"),
        (linked_elsewhere, "points to another file"),
    ],
)
def test_a_wrong_file_gets_a_clear_error(results, tmp_path, spoil, message):
    spoil(path := shutil.copy(results.path, tmp_path / "spoilt.h5"))
    with pytest.raises(midas.InputError, match=message):
        midas.open_results(path).summary()


def test_opening_a_file_imports_nothing_that_it_names(results, tmp_path, monkeypatch):
    (tmp_path / "named.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    monkeypatch.syspath_prepend(tmp_path)
    with h5py.File(path := shutil.copy(results.path, tmp_path / "a.h5"), "a") as file:
        document = tomllib.loads(file.attrs["scenario"])
        document["procedures"]["age_based"] = {"kind": "custom", "plugin": "named"}
        file.attrs["scenario"] = tomli_w.dumps(document)
    opened = midas.open_results(path)
    assert len(opened.summary())
    assert opened.to_xarray().ssb.size
    assert not (tmp_path / "ran").exists()
