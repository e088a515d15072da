import os
import shutil
import signal
import subprocess
import sys

import pytest

import midas
from midas.campaign.guarded_file import GuardedFile
from midas.campaign.parts import parts_folder
from tests.campaign.kills import kill_at_random
from tests.campaign.small import NO_DRAWS, assert_same, plain, start, wait_for, written

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these need POSIX signals and limits")

# It lets one replicate through. Every later one leaves its worker's mark, and never ends.
STUCK = """
import os, pathlib, time
import midas

class Stuck:
    has_ticket = False

    def advise(self, seen):
        try:
            pathlib.Path(__file__).with_name("ticket").unlink(missing_ok=self.has_ticket)
            self.has_ticket = True
        except FileNotFoundError:
            pathlib.Path(__file__).with_name(f"stuck{os.getpid()}").touch()
            time.sleep(600)
        return midas.Advice()
"""


def test_kills_at_random_moments_lose_nothing(tmp_path):
    assert set(kill_at_random(tmp_path, 4, seed=1)) == {"batches", "extending", "writing", "merging"}


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_signal_stops_cleanly_and_a_second_run_meanwhile_is_refused(name, status, tmp_path, out):
    (plugin := tmp_path / "plugin.py").write_text(STUCK)
    (tmp_path / "ticket").touch()
    file = written(tmp_path, NO_DRAWS, {"years": 1, "replicates": 4})  # so few that each is a batch
    process = start("run", file, "--out", out, "--jobs", 2, "--plugin", plugin)
    try:
        wait_for(lambda: any(parts_folder(out).glob("*.npz")) and len(list(tmp_path.glob("stuck*"))) == 2, process)
        with pytest.raises(midas.InputError, match="another run is writing"):
            midas.run(plain(), out=out, jobs=1)
    finally:
        os.killpg(process.pid, getattr(signal, name))
    said = process.communicate(timeout=120)[1]
    assert process.returncode == status
    assert said.endswith("run the same command to go on.\n")
    assert "Traceback" not in said
    assert midas.status(out).done == 3


@pytest.fixture(scope="module")
def begun(tmp_path_factory):
    return midas.run(plain({"replicates": 4}), out=tmp_path_factory.mktemp("begun") / "a.h5", jobs=1).path


@pytest.mark.parametrize("room", [0, 8_000, 30_000, 50_000])
def test_a_full_disk_gives_a_clear_error_and_loses_nothing(expected, begun, out, room):
    import resource

    shutil.copy(begun, out)
    before, limits = out.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(midas.InputError, match=r"cannot be written: .* free space"):
            midas.run(plain(), out=out, jobs=1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert out.read_bytes() == before
    assert len(list(parts_folder(out).glob("*.npz"))) == (4 if room >= 30_000 else 0)
    assert_same(midas.run(plain(), out=out, jobs=1), expected)


def test_ctrl_c_waits_until_hdf5_is_between_calls(tmp_path):
    reached = []

    def write():
        with GuardedFile(tmp_path / "a") as file:
            signal.raise_signal(signal.SIGINT)
            reached.append(file.write(b"whole"))
            file.check()
            reached.append("too far")

    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    with pytest.raises(KeyboardInterrupt):
        write()
    assert signal.signal(signal.SIGINT, inherited) is signal.default_int_handler
    assert reached == [5]


def test_a_read_only_package_and_home_give_the_same_result(tmp_path):
    """As root, permissions would be ignored, so the folders are mounted read-only for one process."""
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode:
        pytest.skip("this system allows no private mounts")
    (home := tmp_path / "home").mkdir()
    lock = 'for f in "$1" "$2"; do mount --bind "$f" "$f" && mount -o remount,bind,ro "$f" || exit; done; shift 2; "$@"'
    script = (
        "import os, numpy, midas; from midas.operating_model.vector_math import exp2;"
        "print(os.access(midas.__path__[0], os.W_OK), os.access(os.environ['HOME'], os.W_OK), exp2(numpy.float32(3)))"
    )
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MIDAS_", "XDG_"))}
    command = ["unshare", "-rm", "sh", "-c", lock, "sh", midas.__path__[0], home, sys.executable, "-c", script]
    ran = subprocess.run(command, env=environment | {"HOME": str(home)}, capture_output=True, text=True)
    assert ran.stdout.split()[:2] == ["False", "False"], ran.stderr
    assert float(ran.stdout.split()[2]) == pytest.approx(8)
