import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import midas
from midas.campaign.parts import parts_folder
from midas.campaign.plugins import load_plugin_file
from midas.cli import main
from midas.compiled import cache_folder
from tests.campaign.small import DYING, MIDAS, NO_DRAWS, assert_same, contents, plain, written

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="job scripts need bash")

WITH_SLURM = Path(__file__).parents[3] / "shared" / "tools" / "with-slurm"
AWKWARD = 'it\'s "a" $(touch ran) `touch ran` %j \\ \n#SBATCH --wrap=x; touch ran'


@pytest.fixture
def queue(tmp_path, monkeypatch):
    """Stand-ins for sbatch, which logs its arguments, and for squeue, which lists the jobs in the file `queued`."""
    (folder := tmp_path / "bin").mkdir()
    (folder / "sbatch").write_text(f'#!/bin/sh\necho "$@" >> {folder}/log\necho "$(wc -l < {folder}/log);cluster"')
    (folder / "squeue").write_text(f"#!/bin/sh\ncat {folder}/queued")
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
    ],
)
def test_options_that_would_break_a_script_are_refused(wrong):
    with pytest.raises(midas.InputError, match=next(iter(wrong))):
        midas.Slurm(**wrong)


def test_submitting_again_runs_only_what_is_missing_and_awkward_names_stay_text(queue, expected, tmp_path):
    out, named = tmp_path / AWKWARD / f"{AWKWARD}.h5", {"name": AWKWARD}

    def submit():
        return midas.submit(plain(named), out=out, slurm=midas.Slurm(tasks=2))

    def job(script, task=""):
        environment = os.environ | {"SLURM_ARRAY_TASK_ID": str(task)}
        return subprocess.run(["bash", first.folder / script], env=environment, capture_output=True, text=True)

    midas.run(plain(named, {"replicates": 2}), out=out, jobs=1)
    first = submit()
    assert (first.runs, first.tasks) == (16, (1, 2))
    assert (queue / "log").read_text() == "--parsable tasks.sh\n--parsable --dependency=afterany:1 merge.sh\n"
    assert not any("wrap=" in line for line in directives(first.scripts["tasks.sh"]))
    assert job("tasks.sh", 1).returncode == 0
    assert job("merge.sh").returncode == 2
    assert any("Finished this task's 8 runs." in log.read_text() for log in first.folder.glob("*.log"))
    assert "Missing runs: case 1, replicates 2 to 5." in (first.folder / "merge-.log").read_text()

    (queue / "queued").write_text("77\n2\n")
    with pytest.raises(midas.InputError, match=r"still in the queue.*scancel 2$"):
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


def test_queued_jobs_are_found_under_their_own_name_and_whatever_squeue_is_set_to_show(queue, out, monkeypatch):
    (queue / "squeue").write_text('#!/bin/sh\ncase "$SQUEUE_STATES:$*" in :--all*--name=*mine) echo 1; esac')
    monkeypatch.setenv("SQUEUE_STATES", "RUNNING")
    midas.submit(plain(), out=out, slurm=midas.Slurm(sbatch="--job-name=mine"))
    with pytest.raises(midas.InputError, match="still in the queue"):
        midas.submit(plain(), out=out)


def test_a_real_slurm_gives_the_same_arrays_after_a_task_dies(tmp_path):
    if not WITH_SLURM.is_file() or not all(map(shutil.which, ["slurmctld", "slurmd", "munged", "ip"])) or os.geteuid():
        pytest.skip("this needs root, Slurm and ../shared/tools/with-slurm")
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode:
        pytest.skip("this system allows no private network for Slurm")
    (folder := tmp_path / AWKWARD).mkdir()
    (plugin := folder / "plugin.py").write_text(DYING)
    classes = load_plugin_file(plugin)
    expected = contents(midas.run(plain(), out=tmp_path / "serial.h5", jobs=1, procedures=classes))
    (folder / "die").touch()
    submit = [*MIDAS, "submit", written(folder, NO_DRAWS), "--out", folder / "a.h5", "--plugin", plugin, "--tasks", "2"]
    twice = 'for _ in 1 2; do "$@" || exit; until q=$(squeue --noheader) && [ -z "$q" ]; do sleep 0.2; done; done'
    ran = subprocess.run(
        ["bash", WITH_SLURM, "bash", "-c", twice, "bash", *submit, "--partition", "debug", "--time", "5"],
        env=os.environ | {"MIDAS_CACHE": str(cache_folder()), "SBATCH_PARTITION": "overruled"},
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert "36 runs in 2 tasks" in ran.stdout, ran.stderr
    assert "18 runs in 1 task " in ran.stdout, ran.stderr
    assert_same(folder / "a.h5", expected)
    assert len(list((folder / "a.h5.slurm").glob("*.log"))) == 5
