import shutil

import numpy as np
import pandas as pd
import pytest

import midas
from midas.campaign import coverage, provenance
from midas.campaign.parts import Parts, parts_folder
from tests.campaign.small import assert_same, plain, small


def stopped(out, simulated, after, *overrides):
    simulated.most = after
    with pytest.raises(KeyboardInterrupt):
        midas.run(plain(*overrides), out=out, jobs=1)
    simulated.most = float("inf")
    simulated.clear()
    return sorted(parts_folder(out).glob("*.npz"))


@pytest.mark.parametrize("block", [200, 4, 1])
def test_more_replicates_extend_a_finished_campaign(expected, with_draws, out, simulated, monkeypatch, block):
    scenario, whole = (small, with_draws) if block == 4 else (plain, expected)
    monkeypatch.setattr(coverage, "MOST_REPLICATES", block)
    midas.run(scenario({"replicates": 3}), out=out, jobs=1)
    simulated.clear()
    assert_same(midas.run(scenario(), out=out, jobs=1), whole)
    assert simulated == [3, 3, 4, 4, 5, 5]
    assert list(out.parent.iterdir()) == [out]


def test_fewer_replicates_lose_nothing_finished_or_unfinished(serial, out, simulated):
    stopped(out, simulated, 10)
    with pytest.raises(midas.InputError, match="unfinished work on this scenario with more than 2"):
        midas.run(plain({"replicates": 2}), out=out, jobs=1)
    shutil.copy(serial.path, out)
    with pytest.raises(midas.InputError, match="with 6 replicates, which is more than 2"):
        midas.run(plain({"replicates": 2}), out=out, jobs=1)
    assert midas.run(plain({"replicates": 2}), out=out, jobs=1, overwrite=True).runs_done == 8


def test_a_finished_run_leaves_an_unfinished_extension_alone(serial, out, simulated):
    shutil.copy(serial.path, out)
    kept = stopped(out, simulated, 2, {"replicates": 9})
    midas.run(plain(), out=out, jobs=1)
    assert sorted(parts_folder(out).glob("*.npz")) == kept
    assert (midas.status(out).done, midas.status(out).missing) == (28, 8)


def test_new_objectives_need_no_new_runs(serial, expected, out, simulated):
    shutil.copy(serial.path, out)
    changed = plain({"objectives.limit": 0.3})
    assert_same(again := midas.run(changed, out=out, jobs=1), expected)
    assert again.scenario == changed
    assert not simulated


def test_another_version_of_the_model_is_never_mixed_in(serial, out, simulated, monkeypatch):
    stopped(unfinished := out.with_name("unfinished.h5"), simulated, 3)
    shutil.copy(serial.path, out)
    monkeypatch.setattr(provenance, "model_hash", lambda: "edited")
    with pytest.raises(midas.InputError, match=r"results from midas .* and not .*edited"):
        midas.run(plain({"replicates": 7}), out=out, jobs=1)
    with pytest.raises(midas.InputError, match="different scenario or version"):
        midas.run(plain(), out=unfinished, jobs=1)


def test_a_batch_that_is_cut_short_altered_or_misnamed_is_named_and_run_again(expected, out, simulated):
    cut, altered, misnamed, sound = stopped(out, simulated, 4)
    cut.write_bytes(cut.read_bytes()[:-30])
    ssb = np.load(altered)["ssb"].tobytes()
    altered.write_bytes(altered.read_bytes().replace(ssb, bytes(len(ssb)), 1))
    shutil.copy(sound, misnamed)
    status = midas.status(out)
    assert (status.done, status.missing, status.finished) == (2, 22, False)
    assert [path.name in " ".join(status.problems) for path in (cut, altered, misnamed, sound)] == [1, 1, 1, 0]
    assert_same(midas.run(plain(), out=out, jobs=1), expected)
    assert len(simulated) == 11


def test_a_batch_is_never_unpickled(out, simulated, tmp_path):
    class Touch:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    (batch,) = stopped(out, simulated, 1)
    np.savez(batch, **dict(np.load(batch)) | {"ssb": np.array([Touch()], object)})
    with pytest.raises(midas.InputError, match="is damaged"):
        midas.open_results(out)
    assert not (tmp_path / "ran").exists()


def test_an_unfinished_campaign_is_summarised_as_far_as_it_goes(out, simulated, tmp_path):
    stopped(out, simulated, 7)
    partial = midas.open_results(out)
    assert partial.is_partial
    assert partial.done.sum(axis=1).tolist() == [4, 3]
    assert np.isnan(partial.read("ssb")[1, :, 3:]).all()
    table, whole = partial.summary(), midas.run(plain({"replicates": 3}), out=tmp_path / "three.h5", jobs=1)
    assert table.partial.all()
    assert table.groupby("case").replicates.first().tolist() == [4, 3]
    marks = ["partial", "replicates"]
    pd.testing.assert_frame_equal(table.drop(columns=marks).query("case == 1"), whole.summary().query("case == 1"))
    pd.testing.assert_frame_equal(partial.summary(pooled=True).drop(columns=marks), whole.summary(pooled=True))


def test_status_gives_the_reason_for_a_failure_until_it_is_made_good(out, tmp_path, small_batches):
    class Fussy:
        def advise(self, seen):
            (tmp_path / "settings").read_text()
            return midas.Advice()

    with pytest.raises(midas.InputError, match="FileNotFoundError"):
        midas.run(plain(), out=out, jobs=1, procedures={"fussy": Fussy})
    status = midas.status(out)
    assert (status.done, status.failed, status.missing) == (0, 3, 33)
    assert status.failures[0].startswith("case 0: ")
    assert status.failures[0].count("replicate 0") == 1
    assert "FileNotFoundError" in status.failures[0]
    with pytest.raises(midas.InputError, match="no finished run yet"):
        midas.open_results(out)
    (tmp_path / "settings").touch()
    midas.run(plain(), out=out, jobs=1, procedures={"fussy": Fussy})
    assert midas.status(out).finished
    assert Parts.if_labelled(parts_folder(out)) is None


def test_results_that_were_replaced_since_they_were_opened_say_so(serial, out):
    opened = midas.open_results(shutil.copy(serial.path, out))
    midas.run(plain({"seed": 5, "replicates": 1}), out=out, jobs=1, overwrite=True)
    with pytest.raises(midas.InputError, match="rewritten since it was opened"):
        opened.summary()


def test_summaries_do_not_depend_on_the_size_of_the_blocks(tmp_path, monkeypatch):
    risky = {"replicates": 9, "years": 6, "stocks.emperor.recruitment.cv": 1.5}
    results = midas.run(plain(risky), out=tmp_path / "a.h5", jobs=1)

    def tables():
        options = {}, {"pooled": True}, {"against": "age_based"}
        return [*(results.summary(limit=0.33, **chosen) for chosen in options), results.estimates(years=(0, 6))]

    at_once = tables()
    monkeypatch.setattr(coverage, "MOST_REPLICATES", 1)
    monkeypatch.setattr("midas.performance.series_buffer._BYTES_IN_MEMORY", 100)
    assert len(list(results.blocks(0))) == 5
    for streamed, whole in zip(tables(), at_once, strict=True):
        pd.testing.assert_frame_equal(streamed, whole)
    assert 0 < at_once[0].query("measure == 'risk_3'")["mean"].min() < 1
