import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import threadpoolctl

import midas
from midas.campaign import workers
from midas.campaign.batches import BatchRequest
from midas.campaign.coverage import Batch, plan_batches
from midas.campaign.plugins import load_plugin_file
from tests.campaign.small import DYING, assert_same, contents, plain, small


@pytest.fixture
def dying(tmp_path):
    (plugin := tmp_path / "plugin.py").write_text(DYING)
    return load_plugin_file(plugin)


@pytest.fixture
def unallocated(monkeypatch):
    for name in workers._ALLOCATIONS:
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("backend", ["joblib", "dask"])
def test_the_loss_of_a_worker_changes_nothing_and_plugins_travel(backend, dying, tmp_path, out):
    if backend == "dask":
        pytest.importorskip("distributed")
    expected = contents(midas.run(plain(), out=tmp_path / "serial.h5", jobs=1, procedures=dying))
    (tmp_path / "die").touch()
    assert_same(midas.run(plain(), out=out, jobs=2, procedures=dying, backend=backend), expected)
    assert not (tmp_path / "die").exists()


def test_workers_that_keep_dying_end_in_a_clear_error(dying, tmp_path, out, monkeypatch, small_batches):
    monkeypatch.setattr(workers, "_DEATHS_IN_A_ROW", 1)
    for index in range(9):
        (tmp_path / f"die{index}").touch()
    with pytest.raises(midas.RunError, match=r"workers kept dying, near case \d, replicate \d"):
        midas.run(plain(), out=out, jobs=2, procedures=dying)
    assert midas.status(out).failed == 3


@pytest.fixture
def sent(monkeypatch):
    """The batches that would have gone to two workers. They are run here."""
    requests = []

    def attempt(self, waiting):
        requests.extend(waiting)
        yield from map(workers.run_batch, waiting)

    monkeypatch.setattr(workers, "worker_count", lambda jobs: jobs or 2)
    monkeypatch.setattr(workers.Joblib, "_attempt", attempt)
    return requests


@pytest.mark.parametrize(
    ("jobs", "small_work", "seconds", "batches"),
    [(None, 1e9, 1e9, 0), (None, 1e9, 0, 2), (None, 0, 1e9, 6), (2, 1e9, 1e9, 6)],
    ids=["small", "small but slow", "large", "asked for"],
)
def test_workers_start_if_asked_for_or_worth_it(jobs, small_work, seconds, batches, sent, expected, out, monkeypatch):
    monkeypatch.setattr("midas.campaign.running._SMALL_WORK", small_work)
    monkeypatch.setattr(workers, "_SECONDS_WORTH_WORKERS", seconds)
    assert_same(midas.run(plain(), out=out, jobs=jobs), expected)
    assert len(sent) == batches


@pytest.mark.parametrize(("campaign", "cases"), [(small, [0, 1]), (plain, [0])])
def test_the_cases_of_a_drawn_replicate_go_to_one_worker(campaign, cases):
    scenario = campaign({"replicates": 96})
    batches = plan_batches(scenario, [Batch(case, range(96)) for case in (0, 1)], 2)
    requests = [BatchRequest(batch, scenario.cases[batch.case], "", {}, [], "") for batch in batches]
    groups = list(workers._sent_together(requests, 2))
    assert [request.batch for group in groups for request in group] == batches
    assert [request.batch.case for request in groups[0]] == cases
    assert len(groups) == len(batches) / len(cases)


def test_a_worker_that_did_not_inherit_it_still_leaves_ctrl_c_to_its_parent(monkeypatch):
    monkeypatch.setattr(workers, "_end_with", lambda parent: None)
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        workers._start_worker(os.getppid())
        assert signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    finally:
        signal.signal(signal.SIGINT, inherited)


def test_a_given_dask_cluster_with_threads_is_used_and_left_running(expected, with_draws, tmp_path, out, small_batches):
    distributed = pytest.importorskip("distributed")

    class Wrong:
        def advise(self, seen):
            return 1 / 0

    options = {"n_workers": 1, "threads_per_worker": 3, "processes": False, "protocol": "tcp://", "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**options, dashboard_address="127.0.0.1:0") as cluster,
        cluster.get_client() as client,
    ):
        client.write_scheduler_file(file := str(tmp_path / "scheduler.json"))
        assert_same(midas.run(small(), out=out, backend="dask", scheduler=cluster.scheduler_address), with_draws)
        for given in file, client:
            assert_same(midas.run(plain(), out=out, backend="dask", scheduler=given, overwrite=True), expected)
        with pytest.raises(midas.InputError, match=r"replicate \d.*ZeroDivisionError"):
            midas.run(plain(), out=tmp_path / "wrong.h5", scheduler=client, procedures={"wrong": Wrong})
        assert midas.status(tmp_path / "wrong.h5").failed == 3
        assert cluster.scheduler.n_tasks >= 36


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"backend": "dusk"}, "Did you mean dask"),
        ({"scheduler": "nonsense://"}, "no Dask scheduler at nonsense"),
        ({"scheduler": "nonsense://", "jobs": 2}, "cannot go with"),
        ({"extending": "a.h5"}, "goes with --shard"),
    ],
)
def test_wrong_options_are_refused(out, options, message):
    pytest.importorskip("distributed")
    with pytest.raises(midas.InputError, match=message):
        midas.run(plain(), out=out, **options)


@pytest.mark.parametrize("given_as", [str, Path])
@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot be read: No such file"), ("", "is not a Dask scheduler file"), ("{}", "JSON with an address")],
)
def test_a_scheduler_file_that_is_missing_or_empty_is_refused_before_dask_waits(
    given_as, content, message, out, tmp_path, monkeypatch
):
    monkeypatch.setattr(pytest.importorskip("distributed").Client, "__init__", lambda *_, **__: pytest.fail("waited"))
    monkeypatch.chdir(tmp_path)
    if content is not None:
        Path("scheduler.json").write_text(content)
    with pytest.raises(midas.InputError, match=message):
        midas.run(plain(), out=out, scheduler=given_as("scheduler.json"))
    assert not list(tmp_path.glob("results*"))


def test_without_dask_the_error_says_how_to_get_it(out, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "midas.campaign.dask_workers", raising=False)
    with pytest.raises(midas.InputError, match=r"pip install \"\.\[dask\]\""):
        midas.run(plain(), out=out, backend="dask")


@pytest.mark.parametrize("variable", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "NSLOTS"])
def test_the_default_workers_are_those_allocated(variable, unallocated, monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    counts = []
    for cores in "3", "200", "":
        monkeypatch.setenv(variable, cores)
        counts.append(workers.worker_count(None))
    assert counts == [3, 64, 64]


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no CPU affinity")
def test_the_default_workers_keep_to_the_affinity(unallocated):
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert workers.worker_count(None) == 1
    finally:
        os.sched_setaffinity(0, allowed)


def test_a_run_keeps_linear_algebra_to_one_thread(out):
    class Counting:
        def advise(self, seen):
            return midas.Advice(effort_change=1 / max(pool["num_threads"] for pool in threadpoolctl.threadpool_info()))

    with threadpoolctl.threadpool_limits(2):
        effort = midas.run(plain({"replicates": 1}), out=out, jobs=1, procedures={"own": Counting}).read("effort")
    assert effort[0, -1, 0, :, 0] == pytest.approx(0.25)


def test_processes_that_start_together_compile_a_kernel_once(tmp_path):
    script = (
        "import numpy, pathlib, sys, time\n"
        "from midas.compiled import on_first_compilation\n"
        "from midas.operating_model.vector_math import exp2\n"
        "pathlib.Path(sys.argv[1]).touch()\n"
        "while len(list(pathlib.Path().glob('ready*'))) < 3: time.sleep(0.005)\n"
        "with on_first_compilation(lambda: print('compiled')): exp2(numpy.float32(3))"
    )
    options = {"cwd": tmp_path, "env": os.environ | {"MIDAS_CACHE": str(tmp_path)}, "stdout": subprocess.PIPE}
    tasks = [subprocess.Popen([sys.executable, "-c", script, f"ready{i}"], **options) for i in range(3)]
    assert sorted(task.communicate(timeout=200)[0].strip() for task in tasks) == [b"", b"", b"compiled"]
    assert not any(task.returncode for task in tasks)
