"""The files that a page may suppose its reader to have. Each is made as a reader would make it."""

from pathlib import Path

import numpy as np
import pandas as pd

import midas
from midas.data import examples
from midas.scenario.loading import bundled_scenarios


def supply(name):
    """Make the file of this name, if it is one of those supposed and the page has not made it."""
    path = Path(name)
    if name.startswith("examples/") and not Path("examples").exists():
        midas.examples()
    elif name == "bank.toml" and not path.exists():
        midas.new(path)
    elif name == "rings.csv" and not path.exists():
        _fill_in_rings(path)
    elif name == f"runs/{path.stem}.h5" and path.stem in ("bank", *bundled_scenarios()) and not path.exists():
        supply(source := "bank.toml" if path.stem == "bank" else path.stem)
        midas.run(midas.load_scenario(source))


def _fill_in_rings(path):
    """Fill in the template with fish whose otoliths grow in proportion to them."""
    random, rows = np.random.default_rng(1), []
    for fish in range(30):
        linf, k, t0 = random.normal([48, 0.2, -0.8], [4, 0.02, 0.2])
        lengths = linf * -np.expm1(-k * (np.arange(1, 10) - t0)) + random.normal(0, 0.1, 9)
        caught = {"fish": fish, "age": 9, "length_cm": lengths[-1], "capture_radius": lengths[-1] / 10}
        rows += [caught | {"ring": ring, "radius": length / 10} for ring, length in enumerate(lengths[:-1], 1)]
    template = pd.read_csv(Path(examples.__file__).with_name("template_rings.csv"))
    pd.DataFrame(rows)[template.columns].to_csv(path, index=False)
