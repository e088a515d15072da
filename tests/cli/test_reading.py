import dataclasses
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from midas.cli.reading import FileOptions, reads_files
from midas.data.reading import ReadOptions, read_age_frequency, read_fish, read_lengths
from midas.estimators.growth_from_lengths.elefan.fit import elefan
from midas.estimators.sources import CLASS_OPTIONS

FISH = "Date;Species;Sex;FL (mm);Age\n01.06.2021;=cod;F;205;3\n02.06.2021;=cod;M;310;\n03.06.2021;hake;F;400;5\n"


@pytest.fixture
def fish(command):
    Path("fish.csv").write_text(FISH)
    return "fish.csv"


def test_the_data_go_to_standard_output_and_the_account_to_standard_error(command, fish):
    ran = command("read", fish, "--day-first", "--species", "=cod", "--format", "csv")
    assert (ran.status, ran.out) == (0, "date,age,length_cm,sex\n2021-06-01,3,20.5,F\n,,31.0,\n")
    assert "2 fish, a row per fish" in ran.err
    assert "1 row: another species (line 4)" in ran.err


def test_doubt_ends_in_one_message_and_status_2(command, fish):
    ran = command("read", fish)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert "line 2" in ran.err
    assert "--day-first" in ran.err


def test_groups_print_as_json_and_as_csv_with_no_formula(command, fish):
    arguments = "read", fish, "--month-first", "--as", "lengths", "--by", "species", "--bin-width", 20, "--format"
    printed = json.loads(command(*arguments, "json").out)
    assert printed["rows"][-1] == {"species": "hake", "date": "2021-03-06", "mid_length_cm": 50, "count": 1}
    assert printed["accounts"]["=cod"]["samples"] == 2
    assert "\n'=cod," in command(*arguments, "csv").out


def test_the_flags_are_the_options_and_a_command_may_keep_one_for_itself():
    app, seen = typer.Typer(), []

    @app.command()
    @reads_files(without=("species", *CLASS_OPTIONS))
    def method(species: str = "", *, reading: FileOptions):
        seen.extend([species, reading])

    CliRunner().invoke(app, ["--species", "cod", "--column", "length=FL", "--year", "2015", "--year", "2016"])
    assert seen == ["cod", ReadOptions(columns={"length": "FL"}, year=[2015, 2016])]
    flags = reads_files()(lambda reading: None).__annotations__
    assert set(flags) == {f"reading_{option.name}" for option in dataclasses.fields(ReadOptions)}


def test_the_help_of_a_reading_command_imports_nothing_heavy():
    script = "import sys, midas.cli; midas.cli.app(['read', '--help'], standalone_mode=False); print(list(sys.modules))"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "--bin-width" in printed
    assert not any(f"'{name}'" in printed for name in ("numpy", "pandas", "numba", "openpyxl"))


def test_every_example_reads_with_no_flags_and_its_tidy_form_reads_back(command):
    written = [Path(line) for line in command("examples").out.splitlines()]
    examples = [path for path in written if path.suffix == ".csv" and not path.name.startswith("template")]
    assert len(examples) == 6
    for path in examples:
        assert path.name in Path("examples/README.md").read_text("utf-8")
        first = command("read", path, "--format", "csv")
        assert (first.status, "warning" in first.err) == (0, False)
        Path("tidy.csv").write_text(first.out)
        assert command("read", "tidy.csv", "--format", "csv").out == first.out
        plain, tidy = pd.read_csv(path, comment="#"), pd.read_csv(io.StringIO(first.out))
        assert tidy["count"].sum() == plain["count"].sum() if "count" in plain else len(tidy) == len(plain)
    assert command("examples").status == 2


def test_the_examples_hold_what_their_readme_says(command):
    command("examples", "here")
    fit = elefan(read_lengths("here/simulated_sardine_lengths.csv").data)
    assert (fit.linf, fit.k) == pytest.approx((24, 0.9), rel=0.1)
    chagos = read_age_frequency("here/pilling_1999_chagos_ages.csv").data
    at_age_0 = chagos.counts * np.exp(0.436 * chagos.ages)
    assert at_age_0.std() / at_age_0.mean() == pytest.approx(0.251, abs=0.0005)  # the CV under table 4.5


def test_every_column_of_every_template_is_understood(command):
    words = {"date": "2021-06-25", "year": "2021", "sex": "F", "maturity": "mature"}
    for line in command("examples").out.splitlines():
        if (path := Path(line)).name.startswith("template"):
            names = path.read_text().strip().split(",")
            path.write_text(",".join(names) + "\n" + ",".join(words.get(name, "3") for name in names) + "\n")
            assert not read_fish(path).account.unread
