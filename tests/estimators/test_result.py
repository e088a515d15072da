"""A result in Python reports what its command prints."""

import dataclasses
import inspect
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import midas
from midas import fit
from midas.cli import main
from midas.data.examples import write_examples

GROWTH, MATURITY = midas.Growth(48.5, 0.14), midas.Ogive.from_l95(27.5, 32)
AGES, LENGTHS = "simulated_emperor_ages.csv", "simulated_emperor_lengths.csv"
CURVE, OGIVE = "--linf 48.5 --k 0.14", "--maturity-l50 27.5 --maturity-l95 32"


def stock():
    return fit.per_recruit_model(GROWTH, natural_mortality=0.4, selectivity=midas.Ogive(22, 22), maturity=MATURITY)


def lengths(name=LENGTHS, **options):
    return midas.read_lengths(name, **options).data


SAME_FITS = {
    f"growth {AGES}": lambda: fit.growth(midas.read_ages(AGES).data),
    f"age-length-key {AGES}": lambda: fit.age_length_key(midas.read_ages(AGES).data, lengths(AGES)),
    f"selectivity {LENGTHS} {CURVE}": lambda: fit.selectivity(fit.length_catch_curve(lengths(), GROWTH)),
    f"gedamke-hoenig {LENGTHS} {CURVE}": lambda: fit.gedamke_hoenig(lengths(), GROWTH),
    f"slca {LENGTHS} --effort quick --bootstrap 20": lambda: fit.slca(lengths(), effort="quick", bootstrap=20),
    f"per-recruit {CURVE} {OGIVE} --natural-mortality 0.4 --selectivity-l50 22 --f 0.3 --weight-a 1": lambda: (
        fit.per_recruit(stock(), f=0.3)
    ),
    # Raw lengths, whose classes end at the largest fish unless they are padded as R pads them.
    f"lbspr {AGES} --linf 60 --m-over-k 2 {OGIVE} --like-r --year 2025": lambda: fit.lbspr(
        lengths(AGES, closed="right").in_year(2025), linf=60, m_over_k=2, maturity=MATURITY, like_r=True
    ),
}


@pytest.fixture
def printed(tmp_path, monkeypatch, capsys):
    write_examples(tmp_path, overwrite=True)
    monkeypatch.chdir(tmp_path)

    def run(words, output):
        with pytest.raises(SystemExit, match="0"):
            main(["fit", *words.split(), "--format", output])
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("words", SAME_FITS, ids=lambda words: words.split()[0])
def test_to_dict_is_the_json_and_to_frame_is_the_csv(printed, words):
    result, document = SAME_FITS[words](), json.loads(printed(words, "json"))
    document.pop("unit", None)
    assert result.to_dict() == document
    table = pd.read_csv(io.StringIO(printed(words, "csv"))).drop(columns=["unit", "warnings"], errors="ignore")
    pd.testing.assert_frame_equal(result.to_frame().drop(columns="warnings").astype(float), table.astype(float))


def test_like_r_pads_only_the_classes_that_midas_made(printed):
    binned = lengths(AGES, samples="all")
    given = midas.LengthFrequency(binned.edges, binned.counts)
    life = {"linf": 60, "m_over_k": 2, "maturity": MATURITY, "like_r": True}
    padded = fit.lbspr(given.padded_to(1.1 * 60), **life)
    assert fit.lbspr(binned, **life).spr == padded.spr != fit.lbspr(given, **life).spr
    assert fit.lbspr(binned, **life).expected.size == binned.pooled.size


def test_results_made_without_their_constructor_are_like_any_other(printed):
    readings, curve = midas.read_ages(AGES).data, fit.length_catch_curve(lengths(), GROWTH)
    mean_length = fit.beverton_holt_z(lengths(), GROWTH, from_length=25)
    by_lengths = curve, fit.selectivity(curve), mean_length, fit.elefan(lengths(), effort="quick")
    by_ages = fit.growth(readings), fit.catch_curve(readings.frequency()), fit.chapman_robson(readings.frequency())
    for result in *by_lengths, *by_ages:
        constructed = dataclasses.replace(result)
        assert vars(result).keys() == vars(constructed).keys()
        assert repr(pickle.loads(pickle.dumps(result))) == repr(constructed)
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.warnings = ()
    assert mean_length == dataclasses.replace(mean_length)


def test_every_result_has_both():
    returned = {name: inspect.signature(getattr(fit, name)).return_annotation for name in fit.__all__}
    plain = [name for name, kind in returned.items() if not (hasattr(kind, "to_dict") and hasattr(kind, "to_frame"))]
    assert plain == ["limit_f", "restructure"]  # a number and an array


def test_results_with_no_command_give_strict_json_and_a_row_for_each_value(printed):
    grid = fit.isopleths(stock(), f=[0.1, 0.2, 0.3], selectivity_l50=[20, 25])
    cell = grid.to_frame().set_index(["selectivity_l50", "f"]).loc[25, 0.2]
    assert cell["spr"] == pytest.approx(stock().with_selectivity_l50(25).spr(0.2))
    surface = fit.elefan_surface(lengths(), linf=[45, 50], k=[0.1, 0.2, 0.3])
    np.testing.assert_array_equal(surface.to_frame()["esp"], surface.esp.ravel())
    weights = fit.stratified_weights(midas.read_ages(AGES).data, lengths())
    assert len(weights.to_frame()) == weights.weights.size
    for result in grid, surface, weights, stock(), fit.elefan_score(lengths(), linf=48, k=0.2, t_anchor=0.5):
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
