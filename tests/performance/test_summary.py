import subprocess
import sys

import pytest

import midas
from tests.made_up import baselines, made_up


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    def fill(arrays, _):
        arrays["catch"][0], arrays["catch"][1], arrays["ssb"][1] = 5, 9, 30

    return made_up(tmp_path_factory.mktemp("summary"), baselines("a", "b") | {"years": 2, "replicates": 2}, fill)


def test_a_path_will_do_for_results(results):
    for given in results, results.path, str(results.path):
        assert midas.summary(given, measures=["mean_catch"])["mean"].tolist() == [5, 9]
        assert midas.design(given)[0].cheapest.procedure == "b"


def test_the_options_reach_each_table(results):
    assert midas.summary(results, measures="mean_catch", against="a")["mean"].tolist() == [4]
    assert midas.summary(results, table="verdict").best.tolist() == [False, True]
    assert midas.summary(results, table="verdict", limit=0.5).best.tolist() == [True, False]
    assert midas.summary(results, table="cash_flow").revenue.tolist()[:3] == [0, 200_000, 200_000]  # 40 a kg


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"table": "verdicts"}, "Did you mean verdict"),
        ({"measures": ["risk1"]}, "Did you mean risk_1"),
        ({"table": "economics", "years": (1, 2)}, "cannot go with --years"),
        ({"limit": 20}, "such as 0.2"),
        ({"results": 3}, "the path of their file"),
    ],
)
def test_wrong_requests_are_refused(results, options, message):
    with pytest.raises(midas.InputError, match=message):
        midas.summary(**{"results": results} | options)


@pytest.mark.parametrize("first", ["midas.report", "import midas.report.numbers"])
def test_report_is_both_a_function_and_a_package(first):
    script = (
        f"import midas; {first}; from midas.report.numbers import percent; print(percent(0.5))\n"
        "try: midas.report('absent.h5')\n"
        "except midas.InputError as error: print(error)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.startswith("50%\nabsent.h5 is not a file")
