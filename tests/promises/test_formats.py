"""Files stored with a release open, whole, in every later one. The files in each `format_N` folder never change.

`python -m tests.promises.store_format` writes those of a new format. The shards and batches of format 1 ran on another
processor, so they match its `results.h5` only to rounding.
"""

import shutil
import tomllib
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import midas
from midas.campaign.results_file import FORMAT_VERSION
from midas.performance.export import TABLES
from midas.simulation.variables import VARIABLES, Variable

STORED_FORMATS = sorted(int(path.parent.name[7:]) for path in Path(__file__).parent.glob("format_*/results.h5"))


@pytest.fixture(params=STORED_FORMATS)
def stored(request):
    folder = Path(__file__).with_name(f"format_{request.param}")
    with h5py.File(folder / "results.h5") as file:
        assert file.attrs["format_version"] == request.param
    return folder


@pytest.fixture
def copied(stored, tmp_path):
    """A copy, since a merge takes a lock beside what it reads and may tidy up."""
    return Path(shutil.copytree(stored, tmp_path / "stored"))


def arrays_in(path):
    """Read the numbers of a results file without midas."""
    with h5py.File(path) as file:
        return {name: file[name][()] for name in file if file[name].dtype.kind in "fiu"}


def assert_matches_stored_results(merged, folder):
    assert (merged.is_partial, merged.runs_done) == (False, 12)
    for name, expected in arrays_in(folder / "results.h5").items():
        np.testing.assert_allclose(merged.read(name), expected, rtol=1e-4, err_msg=name)


def leaves(table, path=()):
    """Yield each key's path and value."""
    for key, value in table.items():
        yield from leaves(value, (*path, key)) if isinstance(value, dict) else [((*path, key), value)]


def test_every_format_has_stored_files():
    assert [*range(1, FORMAT_VERSION + 1)] == STORED_FORMATS, "Run python -m tests.promises.store_format."


def test_a_stored_scenario_means_what_it_meant(stored):
    with h5py.File(stored / "results.h5") as file:
        then = dict(leaves(tomllib.loads(file.attrs["scenario"])))
    # The catalogue may be corrected, and only the scenario inside the results carries its own copy.
    written = {path: value for path, value in then.items() if "catalogue" not in path and "emperor" not in path}
    for scenario, expected in [
        (midas.open_results(stored / "results.h5").scenario, then),
        (midas.load_scenario(stored / "scenario.toml"), written),
    ]:
        now = dict(leaves(tomllib.loads(scenario.to_toml())))
        assert {path: now.get(path) for path in expected} == expected


def test_every_stored_array_is_read(stored):
    results = midas.open_results(stored / "results.h5")
    labelled = results.to_xarray()
    with h5py.File(stored / "results.h5") as file:
        numeric = [name for name in file if file[name].dtype.kind in "fiu"]
        assert len(numeric) > 50
        for name in numeric:
            np.testing.assert_array_equal(results.read(name), file[name][()], name)
            np.testing.assert_array_equal(labelled[name], file[name][()], name)


def test_stored_results_give_the_stored_summary(stored):
    then = pd.read_csv(stored / "summary.csv")
    now = midas.open_results(stored / "results.h5").summary()
    now = now[now["measure"].isin(then["measure"])][then.columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(now, then, check_dtype=False, rtol=1e-9)


def test_stored_results_can_be_judged_exported_and_merged(stored, tmp_path):
    results = midas.open_results(stored / "results.h5")
    assert len(results.verdicts()) == 2
    assert set(results.economics()["procedure"]) == {"lengths", "ages", "quota"}
    for table in TABLES:
        midas.export(results, tmp_path / "table.csv", table=table, overwrite=True)
        assert len(pd.read_csv(tmp_path / "table.csv"))
    merged = midas.merge([shutil.copy(results.path, tmp_path)], out=tmp_path / "merged.h5")
    np.testing.assert_array_equal(merged.read("ssb"), results.read("ssb"))


@pytest.mark.filterwarnings("ignore:.* no effect:midas.ScenarioWarning")
def test_a_stored_scenario_runs_again_to_the_same_reference_points(stored, tmp_path):
    then = midas.open_results(stored / "results.h5")
    now = midas.run(then.scenario, out=tmp_path / "again.h5", jobs=1)
    for name in "ssb0", "msy", "f01":
        np.testing.assert_allclose(now.read(name), then.read(name), rtol=1e-3)


@pytest.mark.parametrize(("number", "other"), [(1, 2), (2, 1)])
def test_a_stored_shard_opens_and_gives_its_status(stored, number, other):
    path = stored / f"shard-{number}-of-2.h5"
    shard = midas.open_results(path)
    assert (shard.is_partial, shard.runs_done) == (True, 6)
    for name, expected in arrays_in(path).items():
        np.testing.assert_array_equal(shard.read(name), expected, name)
    status = midas.status([path])
    assert (status.runs, status.done, status.missing, status.missing_shards, status.problems) == (12, 6, 6, [other], [])


def test_stored_shards_merge_to_the_stored_results(copied):
    shards = sorted(copied.glob("shard-*.h5"), reverse=True)
    status = midas.status(shards)
    assert (status.done, status.missing_shards, status.finished) == (12, [], False)
    merged = midas.merge(shards, out=copied / "merged.h5")
    assert_matches_stored_results(merged, copied)
    for case, shard in enumerate(map(arrays_in, shards[::-1])):  # each holds one case
        for name in "ssb", "catch", "assessed_f", "failure", "drawn_value", "msy":
            np.testing.assert_array_equal(merged.read(name, case=case), shard[name][case], name)


def test_a_stored_unfinished_campaign_gives_its_status_and_the_runs_so_far(copied):
    status = midas.status([copied / "unfinished.h5"])
    assert (status.finished, status.done, status.missing, status.failed, status.problems) == (False, 6, 6, 0, [])
    so_far = midas.open_results(copied / "unfinished.h5")
    assert (so_far.is_partial, so_far.runs_done) == (True, 6)
    for name, expected in arrays_in(copied / "shard-1-of-2.h5").items():
        np.testing.assert_array_equal(so_far.read(name), expected, name)


def test_stored_batches_and_a_stored_shard_merge_to_the_stored_results(copied):
    merged = midas.merge([copied / "unfinished.h5", copied / "shard-2-of-2.h5"], out=copied / "merged.h5")
    assert_matches_stored_results(merged, copied)


def test_a_new_key_hides_no_stored_batch_or_shard(copied, monkeypatch):
    to_toml = midas.Scenario.to_toml
    monkeypatch.setattr(midas.Scenario, "to_toml", lambda scenario: f"new_key = 1\n{to_toml(scenario)}")
    half = midas.merge([copied / "unfinished.h5"], out=copied / "half.h5", partial=True)
    assert_matches_stored_results(midas.merge([half.path, copied / "shard-2-of-2.h5"], out=copied / "all.h5"), copied)


def test_variables_of_a_later_format_are_missing_and_never_zero(copied, monkeypatch):
    monkeypatch.setitem(VARIABLES, "count", Variable(VARIABLES["ssb"].axes, "1", "", np.int8, since=99))
    monkeypatch.setitem(VARIABLES, "weight", Variable(VARIABLES["ssb0"].axes, "t", "", since=99))
    results = midas.open_results(copied / "results.h5")
    for count, weight in (
        (results.read("count"), results.read("weight")),
        results.to_xarray()[["count", "weight"]].values(),
    ):
        np.testing.assert_array_equal(count, np.full((2, 3, 2, 5, 2), -1, np.int8), strict=True)
        np.testing.assert_array_equal(weight, np.full((2, 2, 2), np.nan, np.float32), strict=True)
    np.testing.assert_array_equal(next(results.blocks(1)).read("count"), np.full((3, 2, 5, 2), np.nan), strict=True)
    midas.merge([copied / "unfinished.h5", copied / "shard-2-of-2.h5"], out=copied / "merged.h5")
    merged = arrays_in(copied / "merged.h5")
    assert (merged["count"] == -1).all()
    assert np.isnan(merged["weight"]).all()
