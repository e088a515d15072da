"""Each command has a Python function of its name, which gives the same result."""

import dataclasses
import json
import re
from pathlib import Path

import pytest

import midas
from midas.studies.running import STUDIES
from midas.studies.tables import Published, Statistic, table
from tests.campaign.small import NO_DRAWS, assert_same, contents, written

EXAMPLES = Path(midas.__file__).parent / "data" / "examples"
AGES = EXAMPLES / "simulated_emperor_ages.csv"
PLUGIN = """
import midas

class Cut:
    def advise(self, seen):
        return midas.Advice(effort_change=0.9)
"""


@pytest.fixture
def scenario(command):
    """A small scenario, which is also in small.toml, beside the plugin rules.py."""
    Path("rules.py").write_text(PLUGIN)
    return midas.load_scenario(written(Path(), NO_DRAWS, {"replicates": 2}))


def as_json(value):
    return json.loads(json.dumps(value))


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_species(command):
    assert midas.species() == json.loads(command("species", "--format", "json").out)
    sebae = midas.species("lutjanus_sebae")
    assert sebae == json.loads(command("species", "Lutjanus", "sebae", "--format", "json").out)
    assert sebae["values"]["growth.linf"]["value"] == 78.7
    sebae["values"]["recruitment.peaks"]["value"].clear()
    assert midas.species("Lutjanus sebae")["values"]["recruitment.peaks"]["value"]


def test_new(command):
    command("new", "typed.toml", "--species", "Lutjanus sebae")
    assert midas.new("called.toml", species="Lutjanus sebae").read_bytes() == Path("typed.toml").read_bytes()
    with pytest.raises(midas.InputError, match="overwrite=True"):
        midas.new("called.toml")
    assert "mahsena" in midas.new("called.toml", overwrite=True).read_text("utf-8")


def test_examples(command):
    printed = command("examples", "typed").out.splitlines()
    assert [path.name for path in midas.examples("called")] == [Path(line).name for line in printed]
    assert files_in("called") == files_in("typed") != {}


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ([], {}),
        (["--as", "lengths", "--bin-width", 5, "--by", "year"], {"kind": "lengths", "bin_width": 5, "by": "Year"}),
        (["--as", "age-frequency", "--year", 2023], {"kind": "age_frequency", "options": midas.ReadOptions(year=2023)}),
    ],
)
def test_read(command, flags, keywords):
    tidy, ran = midas.read(AGES, **keywords), command("read", AGES, *flags, "--format", "csv")
    assert tidy.rows.to_csv(index=False, lineterminator="\n") == ran.out
    assert "".join(f"read {account}\n" for account in tidy.accounts.values()) == ran.err
    assert list(tidy.accounts) == (["2021", "2022", "2023", "2024", "2025"] if "by" in keywords else [""])


def test_check(command, scenario):
    forecast, printed = (
        midas.check(scenario, plugins="rules.py"),
        command("check", "small.toml", "--plugin", "rules.py"),
    )
    assert "Cut" in forecast.scenario.base.procedures
    assert printed.out.startswith(forecast.scenario.to_toml())
    assert float(re.search(r"([\d.]+) MB", printed.out)[1]) * 1e6 == pytest.approx(forecast.size, rel=0.05)
    assert f" on {forecast.cores}." in printed.out
    assert forecast.seconds > 0


def test_run_status_and_merge(command, scenario):
    for shard in 1, 2:
        command("run", "small.toml", "--plugin", "rules.py", "--jobs", 1, "--shard", f"{shard}/2", "--out", shard)
    assert dataclasses.asdict(midas.status("1")) == json.loads(command("status", "1", "--format", "json").out)
    command("merge", "1", "2", "--out", "typed.h5")
    assert_same(midas.merge(["1", "2"], out="merged.h5"), contents("typed.h5"))
    assert_same(midas.run(scenario, plugins=["rules.py"], jobs=1), contents("typed.h5"))


def test_submit(command, scenario):
    printed = command("submit", "small.toml", "--plugin", "rules.py", "--tasks", 2, "--mem", "1G", "--dry-run").out
    sent = midas.submit(scenario, slurm=midas.Slurm(tasks=2, memory="1G"), plugins=["rules.py"], dry_run=True)
    assert [script in printed for script in sent.scripts.values()] == [True, True]


def test_simulate(command, scenario):
    command("simulate", "small.toml", "--out", "typed", "--source", "population", "--replicate", 3)
    midas.simulate(scenario, source="population", replicate=3).write("called")
    assert files_in("called") == files_in("typed") != {}


@pytest.mark.usefixtures("few_individuals")
def test_assess(command):
    flags = "--natural-mortality", 0.4, "--maturity-l50", 27.5, "--bootstrap", 0, "--write-scenario", "typed.toml"
    printed = json.loads(command("assess", "--ages", AGES, *flags, "--format", "json").out)
    assessment = midas.assess(ages=AGES, natural_mortality=0.4, maturity_l50=27.5, bootstrap=0)
    conditioned = midas.scenario_from_assessment(assessment)
    check = midas.check_against_samples(conditioned.scenario, assessment)
    assert printed.pop("files") == ["assessment.html", "typed.toml"]
    assert printed == as_json(assessment.to_dict() | {"check": check.to_dict()})
    assert conditioned.text == Path("typed.toml").read_text("utf-8")
    page = midas.write_assessment_page(assessment, "called.html", scenario=conditioned, check=check)
    assert page.read_bytes() == Path("assessment.html").read_bytes()


def test_studies(command, monkeypatch):
    def study(store):
        rows = {(0.7,): [Statistic(store.replicates, 0.5)]}
        return [table("Invented", ["F"], {"K": 1}, rows, Published("table 1", ("K",), {(0.7,): (4.4,)}))]

    monkeypatch.setitem(STUDIES, "tuning", study)
    ((name, (invented,)),) = midas.studies("tuning", replicates=7).items()
    assert (name, invented.rows[(0.7,)]["K"]) == ("tuning", Statistic(7, 0.5, published=4.4))
    assert "0.7  7.0 ± 0.5 (4.4)" in command("studies", "tuning", "--replicates", 7).out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: midas.read(AGES, kind="age"), "Did you mean ages"),
        (lambda: midas.read(AGES, binwidth=2), "Did you mean bin_width"),
        (lambda: midas.check("length_vs_age"), "midas.load_scenario"),
        (lambda: midas.species("sebae"), "Did you mean Lutjanus sebae"),
        (lambda: midas.new("."), "is a folder"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(midas.InputError, match=message):
        call()
