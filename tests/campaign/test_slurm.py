import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import midas
from midas.campaign import running
from midas.campaign.parts import parts_folder
from midas.campaign.plugins import load_plugin_file
from midas.cli import main
from midas.compiled import cache_folder
from tests.campaign.small import DYING, MIDAS, NO_DRAWS, assert_same, contents, plain, written

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="job scripts need bash")

WITH_SLURM = Path(__file__).parents[3] / "shared" / "tools" / "with-slurm"
AWKWARD = 'it\'s "a" $(touch ran) `touch ran` %j \\ \n#SBATCH --wrap=x; touch ran'
AWKWARD_FOLDER = AWKWARD + "\udce9" * (sys.platform == "linux")  # other systems allow only UTF-8
MEASURE = """
import midas

@midas.measure("Lowest SSB / unfished", phrase="lowest SSB over unfished", better="higher")
def lowest_ssb(runs):
    return runs.ratio("ssb", "ssb0").min(axis=2)
"""


@pytest.fixture
def queue(tmp_path, monkeypatch):
    """Stand-ins for sbatch, which logs its arguments, and for squeue, which lists the jobs in the file `queued`."""
    (folder := tmp_path / "bin").mkdir()
    (folder / "sbatch").write_text(f'#!/bin/sh\necho "$@" >> {folder}/log\necho "$(wc -l < {folder}/log);cluster"')
    (folder / "squeue").write_text(f"#!/bin/sh\ncat {folder}/queued")
    (folder / "queued").touch()
    for command in "sbatch", "squeue":
        (folder / command).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("MIDAS_CACHE", str(cache_folder()))
    monkeypatch.chdir(tmp_path)
    return folder


def directives(script):
    return [line.removeprefix("#SBATCH ") for line in script.partition("\nset -e\n")[0].splitlines()[1:]]


def test_a_dry_run_gives_the_scripts_and_writes_nothing(out):
    asked = {"partition": "short", "account": "fish", "time": "1:00:00", "merge_time": "10", "memory": "2G"}
    slurm = midas.Slurm(tasks=5, cpus=2, at_once=3, setup=["module load a"], sbatch=["--qos=long"], **asked)
    scripts = midas.submit(plain(), out=out, slurm=slurm, dry_run=True).scripts
    shared = {"--partition=short", "--account=fish", "--mem=2G", "--qos=long"}
    assert shared | {"--array=1-5%3", "--cpus-per-task=2", "--time=1:00:00"} <= set(directives(scripts["tasks.sh"]))
    assert shared | {"--cpus-per-task=1", "--time=10"} <= set(directives(scripts["merge.sh"]))
    assert all(script.index("\nmodule load a\n") < script.index("\nexec ") for script in scripts.values())
    assert not list(out.parent.iterdir())


@pytest.mark.parametrize(
    "wrong",
    [
        {"partition": "a\nrm x"},
        {"account": "a b"},
        {"time": "2h"},
        {"memory": "2G\n"},
        {"tasks": 0},
        {"sbatch": ["-q\nb"]},
        {"sbatch": ["--array=1-9%2"]},
        {"sbatch": ["-p short -a 1-9"]},
        {"sbatch": ["--comment='open"]},
        {"setup": ["cd \udcff"]},
    ],
)
def test_options_that_would_break_a_script_are_refused(wrong):
    with pytest.raises(midas.InputError, match=next(iter(wrong))):
        midas.Slurm(**wrong)


def test_submitting_again_runs_only_what_is_missing_and_awkward_names_stay_text(queue, expected, tmp_path):
    out, named = tmp_path / AWKWARD_FOLDER / f"{AWKWARD}.h5", {"name": AWKWARD}

    def submit():
        return midas.submit(plain(named), out=out, slurm=midas.Slurm(tasks=2))

    def job(script, task=""):
        environment = os.environ | {"SLURM_ARRAY_TASK_ID": str(task)}
        return subprocess.run(["bash", first.folder / script], env=environment, capture_output=True, text=True)

    midas.run(plain(named, {"replicates": 2}), out=out, jobs=1)
    first = submit()
    assert (first.runs, first.tasks) == (16, (1, 2))
    assert (
        queue / "log"
    ).read_text() == "--parsable tasks.sh\n--parsable --clusters=cluster --dependency=afterany:1 merge.sh\n"
    assert not any("wrap=" in line for line in directives(first.scripts["tasks.sh"]))
    assert job("tasks.sh", 1).returncode == 0
    assert job("merge.sh").returncode == 2
    assert any("Finished this task's 8 runs." in log.read_text() for log in first.folder.glob("*.log"))
    assert "Missing runs: case 1, replicates 2 to 5." in (first.folder / "merge-.log").read_text()

    (queue / "queued").write_text("77\n2\n")
    with pytest.raises(midas.InputError, match=r"still in the queue.*scancel --clusters=cluster 2$"):
        submit()
    (queue / "queued").write_text("77\n")
    second = submit()
    assert (second.runs, second.tasks) == (8, (2,))
    assert job("tasks.sh", 2).returncode == 0
    assert list(submit().scripts) == ["merge.sh"]
    assert job("merge.sh").returncode == 0
    assert_same(out, expected)
    assert not submit().scripts
    assert not parts_folder(out).exists()
    assert not list(tmp_path.rglob("ran"))


def test_status_and_summary_know_of_jobs_in_the_queue(queue, out, capsys):
    def status():
        with pytest.raises(SystemExit):
            main(["status", str(out)])
        return capsys.readouterr().out

    midas.submit(plain(), out=out)
    (queue / "queued").write_text("77\n2\n1\n1\n")
    assert midas.status(out).queued_jobs == ["1", "2"]
    assert "queued or running on Slurm, as job 1 and 2" in (printed := status())
    assert "submit it again" not in printed
    with pytest.raises(midas.InputError, match="Slurm is still at work"):
        midas.open_results(out)
    (queue / "queued").write_text("77\n")
    assert "submit it again" in status()


def test_a_refusal_by_slurm_is_passed_on(queue, out):
    (queue / "sbatch").write_text("#!/bin/sh\necho 'sbatch: error: invalid partition' >&2; exit 1")
    with pytest.raises(midas.InputError, match=r"Slurm refused .*tasks\.sh: sbatch: error: invalid partition"):
        midas.submit(plain(), out=out)


def test_too_large_an_array_is_explained(queue, out):
    said = "sbatch: error: Batch job submission failed: Invalid job array specification"
    (queue / "sbatch").write_text(f"#!/bin/sh\necho '{said}' >&2; exit 1")
    with pytest.raises(midas.InputError, match="fewer --tasks"):
        midas.submit(plain(), out=out)


def test_slurms_variables_fill_in_only_what_was_not_asked_for(queue, out, monkeypatch):
    (queue / "sbatch").write_text(f"#!/bin/sh\nenv | grep ^SBATCH_ > {queue}/seen; echo 1")
    for name in "ACCOUNT", "TIMELIMIT", "MEM_PER_CPU", "QOS", "JOB_NAME", "ARRAY_INX", "PARTITION":
        monkeypatch.setenv(f"SBATCH_{name}", "1")
    midas.submit(plain(), out=out, slurm=midas.Slurm(account="fish", time="30", memory="1G", sbatch="--qos=long"))
    assert (queue / "seen").read_text() == "SBATCH_PARTITION=1\n"


@pytest.mark.parametrize("option", ["--job-name=mine", "--job mine", "-p short -J 'mine'", "-Jmine"])
def test_queued_jobs_are_found_under_their_own_name_and_whatever_squeue_is_set_to_show(queue, out, monkeypatch, option):
    (queue / "squeue").write_text('#!/bin/sh\ncase "$SQUEUE_STATES:$*" in :--all*--name=*mine) echo 1; esac')
    monkeypatch.setenv("SQUEUE_STATES", "RUNNING")
    midas.submit(plain(), out=out, slurm=midas.Slurm(sbatch=option))
    with pytest.raises(midas.InputError, match="still in the queue"):
        midas.submit(plain(), out=out)


def test_the_users_options_reach_the_command_line_where_they_beat_any_variable(queue, out):
    (queue / "sbatch").write_text(f"#!/bin/sh\nprintf '%s|' \"$@\" >> {queue}/log; echo 1")
    midas.submit(plain(), out=out, slurm=midas.Slurm(sbatch=["-A x -t5", "--comment='a b'  # why"]))
    options = "--parsable|-A|x|-t5|--comment=a b|"
    assert (queue / "log").read_text() == f"{options}tasks.sh|{options}--dependency=afterany:1|merge.sh|"


def test_the_queue_is_read_on_the_cluster_that_took_the_array(queue, out, monkeypatch, capsys):
    listing = "echo CLUSTER: cluster; echo 1"
    (queue / "squeue").write_text(f'#!/bin/sh\ncase "$SLURM_CLUSTERS:$*" in :*--clusters=cluster*) {listing}; esac')
    monkeypatch.setenv("SLURM_CLUSTERS", "another")
    assert midas.submit(plain(), out=out).jobs == {"tasks.sh": "1", "merge.sh": "2"}
    assert (midas.status(out).queued_jobs, midas.status(out).cluster) == (["1"], "cluster")
    assert exit_status(["status", out]) == 0
    assert "scancel --clusters=cluster 1\n" in capsys.readouterr().out


def exit_status(arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code or 0


def run_job(submission, script):
    """Run a script's command in this process, as the only task of its array."""
    line = submission.scripts[script].splitlines()[-1].replace("$SLURM_ARRAY_TASK_ID", "1")
    return exit_status(shlex.split(line)[5:])


def files_under(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != "lock"}


WRITERS = {
    "fewer replicates": lambda out, _: midas.run(plain({"replicates": 2}), out=out, jobs=1),
    "the same": lambda out, _: midas.run(plain(), out=out, jobs=1),
    "overwriting": lambda out, _: midas.run(plain({"seed": 2}), out=out, jobs=1, overwrite=True),
    "a shard": lambda out, _: midas.run(plain(), out=out, jobs=1, shard="1/2"),
    "submit": lambda out, _: midas.submit(plain({"seed": 2}), out=out, overwrite=True),
    "merge": lambda out, other: midas.merge([other], out=out),
    "merge, overwriting": lambda out, other: midas.merge([other], out=out, overwrite=True),
    "merge of its own batches": lambda out, _: midas.merge([out], out=out, partial=True),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_nothing_is_written_while_jobs_wait_or_may_wait(queue, out, serial, tmp_path, writer):
    midas.submit(plain(), out=out)
    for squeue, message in ("echo 1", "still in the queue"), ("echo timed out >&2; exit 1", "cannot say.*timed out"):
        (queue / "squeue").write_text(f"#!/bin/sh\n{squeue}")
        before = files_under(tmp_path)
        with pytest.raises(midas.InputError, match=message):
            WRITERS[writer](out, serial.path)
        assert files_under(tmp_path) == before


def test_where_the_queue_cannot_be_read_status_says_so_and_the_jobs_still_finish(queue, out, expected, monkeypatch):
    sent = midas.submit(plain(), out=out)
    monkeypatch.setenv("PATH", "")
    assert "squeue cannot say" in midas.status(out).problems[0]
    assert [run_job(sent, script) for script in 2 * ["tasks.sh", "merge.sh"]] == [0] * 4  # each may be started twice
    assert_same(out, expected)
    assert (midas.status(out).finished, midas.status(out).problems) == (True, [])
    assert midas.run(plain({"replicates": 7}), out=out, jobs=1).runs_done == 28


@pytest.mark.parametrize("script", ["tasks.sh", "merge.sh"])
def test_a_job_whose_work_has_gone_fails_and_the_campaign_is_not_finished(queue, out, script, capsys):
    sent = midas.submit(plain(), out=out)
    midas.run(plain({"replicates": 1}), out=out, jobs=1)  # the queue is empty, as if the jobs had been cancelled
    assert midas.status(out).finished
    assert run_job(sent, script) == 2
    assert "has gone" in capsys.readouterr().err
    assert not midas.status(out).finished
    assert exit_status(["status", out]) == 0
    assert "length_vs_age: not finished" in capsys.readouterr().out
    midas.run(plain({"replicates": 2}), out=out, jobs=1)
    assert midas.status(out).finished


def test_a_task_fails_if_its_work_goes_while_it_runs(queue, out, monkeypatch):
    monkeypatch.setattr(running, "_run_missing", lambda *_: shutil.rmtree(parts_folder(out)))
    assert run_job(midas.submit(plain(), out=out), "tasks.sh") == 2


def test_a_whole_file_that_queued_jobs_will_replace_is_not_finished(queue, out, serial):
    shutil.copy(serial.path, out)
    midas.submit(plain({"seed": 2}), out=out, overwrite=True)
    (queue / "queued").write_text("1\n")
    assert (midas.status(out).finished, midas.status(out).queued_jobs) == (False, ["1"])


def test_the_measures_that_objectives_name_are_checked(out, tmp_path):
    scenario = plain().with_overrides({"objectives.at_most": {"lowest_ssb": 0.1}})
    with pytest.raises(midas.InputError, match="names lowest_ssb, which is not a measure"):
        midas.submit(scenario, out=out, dry_run=True)
    (plugin := tmp_path / "measure.py").write_text(MEASURE)
    assert midas.submit(scenario, out=out, plugins=[plugin], dry_run=True).runs == 24


def test_a_real_slurm_gives_the_same_arrays_after_a_task_dies(tmp_path):
    if not WITH_SLURM.is_file() or not all(map(shutil.which, ["slurmctld", "slurmd", "munged", "ip"])) or os.geteuid():
        pytest.skip("this needs root, Slurm and ../shared/tools/with-slurm")
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        pytest.skip("this system allows no private network for Slurm")
    (folder := tmp_path / AWKWARD_FOLDER).mkdir()
    (plugin := folder / "plugin.py").write_text(DYING)
    classes = load_plugin_file(plugin)
    expected = contents(midas.run(plain(), out=tmp_path / "serial.h5", jobs=1, procedures=classes))
    (folder / "die").touch()
    submit = [*MIDAS, "submit", written(folder, NO_DRAWS), "--out", folder / "a.h5", "--plugin", plugin, "--tasks", "2"]
    twice = 'for _ in 1 2; do "$@" || exit; until q=$(squeue --noheader) && [ -z "$q" ]; do sleep 0.2; done; done'
    ran = subprocess.run(
        ["bash", WITH_SLURM, "bash", "-c", twice, "bash", *submit, "--sbatch=-p debug", "--time", "5"],
        env=os.environ | {"MIDAS_CACHE": str(cache_folder()), "SBATCH_PARTITION": "overruled"},
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert "36 runs in 2 tasks" in ran.stdout, ran.stderr
    assert "18 runs in 1 task " in ran.stdout, ran.stderr
    assert_same(folder / "a.h5", expected)
    assert len(list((folder / "a.h5.slurm").glob("*.log"))) == 5
