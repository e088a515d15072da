"""Run the status quo under a procedure that only looks at its data."""

from midas import Advice
from midas.simulation.simulator import Simulator
from tests.scenarios import case


def watch(wanted, *overrides):
    """Return one replicate's series of the first stock or fleet, and all that its manager has observed by the end."""
    last_observations = []

    class Watcher:
        sources = wanted

        def advise(self, observations):
            last_observations[:] = [observations]
            return Advice()

    settings = case(*overrides, {"procedures": {"watcher": {"kind": "custom"}}})
    arrays = Simulator(settings).run(range(1), plugins={"watcher": Watcher})
    series = {name: values[0, 0, :, 0] if values.ndim > 3 else values.item(0) for name, values in arrays.items()}
    return series, last_observations[0]
