"""The command's JSON beside what R's packages computed from the same invented files."""

import pytest

from tests.invented.files import ANSWERS, FOLDER, YEARS

GROWTH = "--linf 60 --k 0.2"
LBSPR = "--linf 60 --m-over-k 1.5 --maturity-l50 32 --maturity-l95 38 --like-r"


def assert_has(ours, peer, names=None, rel=1e-6):
    for name in names.split() if names else peer:
        assert ours[name] == pytest.approx(peer[name], rel=rel), name


def test_growth_by_sex_matches_nls(fit):
    groups = fit("growth", FOLDER / "fish.csv", "--by sex")["by_group"]
    assert [(group["sex"], group["unit"]) for group in groups] == [("F", "cm"), ("M", "cm")]
    for group in groups:
        assert_has(group, ANSWERS["growth"][group["sex"]], rel=1e-4)


def test_catch_curves_match_fsa(fit):
    file = FOLDER / "catch_at_age.csv"
    assert_has(fit("catch-curve", file, "--ages 2:9"), ANSWERS["catch_curve"]["plain"])
    assert_has(fit("catch-curve", file, "--ages 2:9 --weighted"), ANSWERS["catch_curve"]["weighted"])
    assert_has(fit("chapman-robson", file, "--ages 2:9"), ANSWERS["chapman_robson"]["smith"], "fish z")


def test_the_key_matches_fsa(fit):
    ours, peer = fit("age-length-key", FOLDER / "key.csv"), ANSWERS["age_length_key"]
    for name in "age", "proportion", "length_sd":
        assert ours[name] == pytest.approx(peer[f"{name}s"])
    assert ours["proportion_se"] == pytest.approx(peer["proportions_se"])


def test_rings_in_mm_match_rfishbc_in_cm(fit):
    ours, peer = fit("back-calculate", FOLDER / "rings.csv"), ANSWERS["back_calculate"]
    assert [10 * length for length in ours["mean_length"]] == pytest.approx(peer["mean_lengths"])


@pytest.mark.parametrize(
    ("method", "options", "entry", "names"),
    [
        ("length-catch-curve", f"{GROWTH} --lengths 31:47", "length_catch_curve", "z z_se intercept"),
        ("selectivity", f"{GROWTH} --lengths 31:47", "length_catch_curve", "z t50 t75 l50 l75 l95"),
        ("beverton-holt-z", f"{GROWTH} --from-length 30", "beverton_holt_z", "z mean_length"),
        ("powell-wetherall", "--lengths 30:46", "powell_wetherall", "linf z_over_k"),
    ],
)
def test_each_year_of_lengths_matches_tropfishr(fit, method, options, entry, names):
    years = fit(method, FOLDER / "lengths.csv", options, "--by year")["by_year"]
    for ours, year in zip(years, YEARS, strict=True):
        peer = ANSWERS[entry][year]
        assert_has(ours, peer | peer.get("selectivity", {}), names)


def test_natural_mortality_matches_tropfishr(fit):
    for peer in ANSWERS["natural_mortality"]["stocks"]:
        ours = fit(
            "natural-mortality --linf {linf} --k {k} --temperature {temperature} --max-age {max_age}".format(**peer)
        )
        assert {name: round(ours[name], 3) for name in peer["estimates"]} == peer["estimates"]


def test_elefan_scores_at_least_the_best_of_tropfishrs_grid(fit):
    peer = ANSWERS["elefan"]["windows"][1]
    ours = fit("elefan", FOLDER / "modes.csv", f"--linf 26:34 --k 0.4:1 --window {peer['window']} --bootstrap 0")
    assert ours["asp"] == pytest.approx(peer["asp"])
    assert ours["rn"] >= peer["search"]["rn"] - 0.0005  # TropFishR rounds it


def test_lbspr_like_r_matches_classes_and_raw_lengths(fit):
    years = fit("lbspr", FOLDER / "lengths.csv", LBSPR)["by_year"]
    raw = fit("lbspr", FOLDER / "raw_lengths.csv", LBSPR, "--bin-width 2")
    for ours, name in zip([*years, raw], [*YEARS, "raw"], strict=True):
        assert_has(ours, ANSWERS["lbspr"][name], "fish sl50 sl95 f_over_m spr", rel=0.01)
