import pytest

import midas
from midas.campaign import batches, coverage
from tests.campaign.small import contents, plain, small


@pytest.fixture(scope="session")
def serial(tmp_path_factory):
    """The plain campaign, run in one go in this process."""
    return midas.run(plain(), out=tmp_path_factory.mktemp("serial") / "a.h5", jobs=1)


@pytest.fixture(scope="session")
def expected(serial):
    return contents(serial)


@pytest.fixture(scope="session")
def with_draws(tmp_path_factory):
    """What the small campaign gives, with its distribution."""
    return contents(midas.run(small(), out=tmp_path_factory.mktemp("drawn") / "a.h5", jobs=1))


@pytest.fixture
def small_batches(monkeypatch):
    """Cut a small campaign into batches of one replicate, so that there are many places to stop."""
    monkeypatch.setattr(coverage, "_FEWEST_REPLICATES", 1)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results.h5"


@pytest.fixture
def simulated(monkeypatch, small_batches):
    """The replicates that this process simulates. It stops, as at Ctrl-C, once there are `most` of them."""

    class Simulated(list):
        most = float("inf")

    real, ran = batches.simulate_batch, Simulated()

    def simulate_batch(case, replicates, plugins):
        if len(ran) >= ran.most:
            raise KeyboardInterrupt
        ran.extend(replicates)
        return real(case, replicates, plugins)

    monkeypatch.setattr(batches, "simulate_batch", simulate_batch)
    return ran
