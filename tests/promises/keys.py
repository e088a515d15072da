"""List the keys of the JSON and the columns of the CSV that midas's commands give.

`python -m tests.promises.keys` rewrites keys.txt, and refuses to drop a key. To cover a new command, or an option that
changes the keys, add it to RUNS.
"""

import contextlib
import copy
import csv
import functools
import io
import json
import pkgutil
import shutil
import sys
import tempfile
import textwrap
from collections import defaultdict
from pathlib import Path
from unittest import mock

import pytest
import typer.main

import midas
from midas.cli import app
from midas.estimators.sources import Source
from tests.promises.invented import write_files

LIST = Path(__file__).with_name("keys.txt")
HEAD = """\
# The keys of JSON and the columns of CSV. `python -m tests.promises.keys` rewrites this file. No key may go.
#
# Each paragraph is a command, run on the files of invented.py or format_1. Under it, "PLACE, PLACE: KEY KEY" promises
# each key in each place. `csv` and `json` are what --format prints, and a file's name is one that the command writes.
# `.name` steps into an object, `[]` into the items of a list, and `.*` into every entry of a table of names.
"""

GROWTH = "--linf 48 --k 0.2"
PER_RECRUIT = f"{GROWTH} --natural-mortality 0.3 --selectivity-l50 20"
LBSPR = "lbspr fish.csv --linf 48 --m-over-k 1.5 --maturity-l50 26 --maturity-l95 32"
SEARCH = "fish.csv --linf 44:52 --k 0.15:0.25 --effort quick --bootstrap"
KNOWN = "--natural-mortality 0.3 --maturity-l50 26 --maturity-l95 32"

# Each is run as it stands, and again for groups of years within groups of places.
FITS_OF_FILES = [
    "growth fish.csv",
    "seasonal-growth fish.csv",
    "two-phase-growth fish.csv --t0 0 --th 3:5",
    "age-length-key fish.csv",
    "back-calculate rings.csv",
    "growth-variability histories.csv --errors normal",
    "gulland-holt histories.csv",
    f"elefan {SEARCH} 0",
    f"slca {SEARCH} 0",
    f"projmat {SEARCH} 0",
    "powell-wetherall fish.csv",
    "catch-curve fish.csv",
    "chapman-robson fish.csv",
    "logistic-catch-curve fish.csv",
    f"length-catch-curve fish.csv {GROWTH}",
    f"selectivity fish.csv {GROWTH}",
    f"beverton-holt-z fish.csv {GROWTH}",
    LBSPR,
    "immature-catch fish.csv --maturity-l50 26",
    "length-weight fish.csv",
    "length-conversion two_lengths.csv",
    "maturity fish.csv",
    "maturity-at-age fish.csv",
    "sex-change fish.csv",
    "sex-change-at-age fish.csv",
    "sex-ratio fish.csv",
    "recruitment-cv fish.csv",
    "reader-precision readers.csv",
    "marginal-increments fish.csv",
    "edge-types fish.csv",
    "otolith-weight unread.csv",
    "compare-growth fish.csv --between gear",
    "compare-samples fish.csv --between gear",
    "compare-length-at-age fish.csv --between gear",
]
OTHER_FITS = [
    "growth fish.csv --by place",
    "growth fish.csv --by year",
    "growth fish.csv --by sex,gear",
    "growth few.csv --by place",
    "growth no_unit.csv --t0 0",
    "back-calculate rings.csv --each-fish",
    "back-calculate rings.csv --intercept 1",
    "growth-variability histories.csv --method isaac",
    "growth-variability rings.csv --errors normal --linf 48",
    "gulland-holt tags.csv --tags",
    f"elefan {SEARCH} 20 --c 0.5 --ts 0.25",
    f"slca {SEARCH} 20",
    f"projmat {SEARCH} 20",
    "catch-curve counts.csv --method poisson",
    "logistic-catch-curve counts.csv --natural-mortality 0.3",
    f"length-catch-curve classes.csv {GROWTH} --method poisson",
    f"selectivity classes.csv {GROWTH} --method poisson",
    f"gedamke-hoenig years.csv {GROWTH} --changes 0",
    f"gedamke-hoenig years.csv {GROWTH} --changes 1",
    f"gedamke-hoenig years.csv {GROWTH} --change-years 2019 --by place",
    f"natural-mortality {GROWTH} --temperature 27 --max-age 17 --mean-weight-g 500",
    "natural-mortality --max-age 17",
    "exploitation --z 0.5 --natural-mortality 0.3",
    "exploitation --z 0.5 --natural-mortality 0.3 --z-se 0.1",
    f"yield-per-recruit {PER_RECRUIT}",
    f"yield-per-recruit {PER_RECRUIT} --f 0.2",
    f"relative-yield {PER_RECRUIT}",
    f"relative-yield {PER_RECRUIT} --e 0.4",
    f"per-recruit {PER_RECRUIT} --maturity-l50 26 --f 0.2",
    f"per-recruit {PER_RECRUIT} --maturity-l50 26 --f 0.2 --f-se 0.05 --weight-a 1.5e-5",
    f"{LBSPR} --pool-years",
    f"{LBSPR} --year 2024 --like-r",
    "concern --f 0.4 --reference-f 0.2",
    "concern --f 0.4 --natural-mortality 0.3 --selectivity-l50 20 --maturity-l50 26",
    "recruitment-cv counts.csv --z 0.5",
    "compare-growth fish.csv --between gear --t0 0",
]
SUMMARIES = [
    *("", "--pooled", "--against ages", "--against ages --pooled", "--estimates"),
    *("--verdict", "--verdict --pooled", "--economics", "--economics --against ages --pooled"),
    *("--break-even", "--break-even --pooled", "--cash-flow", "--cash-flow --pooled"),
]
# Each is run with --format json and with --format csv.
RUNS = [
    *(f"fit {fit}{groups}" for fit in FITS_OF_FILES for groups in ("", " --by place,year")),
    *(f"fit {fit}" for fit in OTHER_FITS),
    f"assess --lengths fish.csv --ages fish.csv {GROWTH} --bootstrap 0",
    f"assess --ages fish.csv {KNOWN} --bootstrap 0 --check-scenario small.toml",
    "assess --ages counts.csv --catalogue lethrinus_mahsena --bootstrap 20",
    "assess --lengths classes.csv --bootstrap 0",
    *(f"summary results.h5 {view}".strip() for view in SUMMARIES),
    "design results.h5",
    "design results.h5 --pooled",
    "status results.h5",
    "equilibrium small.toml --f 0.2 --spr 0.5",
    "equilibrium scenario.toml --mean-curve",
    "tune small.toml --jobs 1 --procedure perfect_information --goal 0.41",
    "read fish.csv --as lengths",
    "read fish.csv --as lengths --by place",
    "read classes.csv",
    "read fish.csv --as ages",
    "read counts.csv",
    "read fish.csv --as fish",
    "read rings.csv --as fish",
    "read readers.csv --as fish",
    "species",
    "species lethrinus_mahsena",
]
# These write files to the folder `written`.
TABLES = "yearly", "fleets", "fleet-catch", "measures", "reference-points", "draws", "summary"
WRITERS = [
    "simulate small.toml --out written",
    "simulate scenario.toml --out written",
    *(f"export results.h5 --table {table} --out written/table.csv" for table in TABLES),
]
# This one prints its result, and then fails because its data support no answer.
WITHOUT_ANSWER = "assess --lengths classes.csv --bootstrap 0"
# Objects whose keys are data: the names of a species' values.
TABLES_OF_NAMES = ("json.values", "json[].values")


@functools.cache
def command():
    return typer.main.get_command(app)


_read, _samples = Source.read, {}


def read_once(source, path, options, by=()):
    """Most commands read the same few files in the same few ways."""
    request = repr((source.reader, source.settings, path.resolve(), options, by))
    if request not in _samples:
        _samples[request] = _read(source, path, options, by)
    return copy.deepcopy(_samples[request])


def printed(run):
    """Run a command in this process, and return its standard output."""
    words, out = run.split(), io.StringIO()
    # Searching for a header, and drawing a page, would take most of the time and change no key.
    if words[0] in ("fit", "assess", "read") and ".csv" in run:
        words += ["--header-line", "1"]
    ending = pytest.raises(midas.AssessmentError) if run.startswith(WITHOUT_ANSWER) else contextlib.nullcontext()
    with (
        mock.patch("midas.write_assessment_page", lambda assessment, out, **_: out),
        mock.patch.object(Source, "read", read_once),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
        ending,
    ):
        command().main(words, "midas", standalone_mode=False)
    return out.getvalue()


def json_keys(value, place):
    """Yield the place and the name of each key, at every depth."""
    if isinstance(value, list):
        for item in value:
            yield from json_keys(item, f"{place}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            name = "*" if place in TABLES_OF_NAMES else key
            yield place, name
            yield from json_keys(item, f"{place}.{name}")


def keys_in(text, place):
    """Return the keys of some JSON or the columns of some CSV, as the end of `place` says."""
    if place.endswith("json"):
        return set(json_keys(json.loads(text), place))
    return {(place, column) for column in next(csv.reader(io.StringIO(text)))}


def prepare(folder):
    """Put the files that the commands read in a folder."""
    write_files(folder)
    small = {"simulation.individuals": 32, "years": 2, "replicates": 2, "sweep": {}}
    Path(folder, "small.toml").write_text(midas.load_scenario("length_vs_age", overrides=small).to_toml(), "utf-8")
    for name in "results.h5", "scenario.toml":
        shutil.copy(LIST.with_name("format_1") / name, folder)


def _replayable(name):
    """Patch a function to keep its `results`, so that a second format can print them without fitting again."""
    function, results = pkgutil.resolve_name(name), []

    def call(*arguments, **options):
        results.append(function(*arguments, **options))
        return results[-1]

    return mock.patch(name, side_effect=call, results=results)


def offered(run):
    """Return the keys that one of RUNS or WRITERS gives. The working folder must be a prepared one."""
    if run not in WRITERS:
        with _replayable("midas.cli.fit.command.fit_sample") as fits, _replayable("midas.assess") as assessments:
            keys = keys_in(printed(f"{run} --format json"), "json")
            for calls in fits, assessments:
                calls.side_effect = calls.results
            return keys | keys_in(printed(f"{run} --format csv"), "csv")
    shutil.rmtree("written", ignore_errors=True)
    printed(run)
    return {key for file in Path("written").iterdir() for key in keys_in(file.read_text("utf-8-sig"), file.name)}


def parse(text):
    """Return the places and keys that a list promises, by command."""
    promised = {}
    for paragraph in text.strip().split("\n\n")[1:]:
        run, *entries = paragraph.replace("\n      ", " ").split("\n  ")
        promised[run.removeprefix("midas ")] = {
            (place, key)
            for places, keys in (entry.split(": ") for entry in entries)
            for place in places.split(", ")
            for key in keys.split()
        }
    return promised


def gathered(pairs):
    """Return the second of each pair, under all the firsts that go with it."""
    firsts, seconds = defaultdict(list), defaultdict(list)
    for first, second in sorted(pairs):
        firsts[second].append(first)
    for second in sorted(firsts):
        seconds[tuple(firsts[second])].append(second)
    return seconds.items()


def paragraph(run, keys):
    """Write a command's keys with each key once, or with each place once, whichever is shorter."""
    key_once = gathered(keys)
    place_once = [(places, names) for names, places in gathered((key, place) for place, key in keys)]
    wrapper = textwrap.TextWrapper(120, " " * 2, " " * 6, break_long_words=False, break_on_hyphens=False)
    forms = (
        "".join(wrapper.fill(f"{', '.join(places)}: {' '.join(names)}") + "\n" for places, names in sorted(entries))
        for entries in (key_once, place_once)
    )
    return f"midas {run}\n{min(forms, key=len)}"


def rewrite():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        prepare(folder)
        now = {run: offered(run) for run in sorted(RUNS + WRITERS)}
    promised = parse(LIST.read_text("utf-8"))
    lost = [paragraph(run, gone) for run, keys in promised.items() if (gone := keys - now.get(run, set()))]
    if lost:
        sys.exit("\n".join(["Nothing was written, since these promises would be lost:\n", *lost]))
    text = "\n".join([HEAD, *(paragraph(run, keys) for run, keys in now.items())])
    assert parse(text) == now, "A key holds a space, a comma or a colon, which the list cannot."
    LIST.write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    rewrite()
