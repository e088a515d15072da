"""What an assessment found."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from midas.data.reading import Account
from midas.scenario.catalogue import Species
from midas.stock_status.biology import Biology
from midas.stock_status.conclusion import Verdict
from midas.stock_status.customary import CustomaryZ
from midas.stock_status.known import KnownValues, Value
from midas.stock_status.other_m import AtOtherM
from midas.stock_status.route import Route
from midas.stock_status.samples import Samples


@dataclass(frozen=True, eq=False)
class Assessment:
    """A stock's status.

    Attributes:
        routes: By "length" and "age", for the samples that were given.
        customary: Z by the catch curves and by mean length.
        other_m: How the answer moves with M.
        warnings: What is doubtful whatever the route. Each route has its own as well.
        accounts: What was read from each file.
    """

    name: str
    verdict: Verdict
    routes: Mapping[str, Route]
    customary: tuple[CustomaryZ, ...] = field(repr=False)
    other_m: tuple[AtOtherM, ...] = field(repr=False)
    warnings: tuple[str, ...]
    bootstrap: int
    accounts: tuple[Account, ...] = field(repr=False)
    samples: Samples = field(repr=False)
    biology: Biology = field(repr=False)
    known: KnownValues = field(repr=False)
    species: Species | None = field(repr=False)

    @property
    def lead(self) -> Route | None:
        """The route that the verdict rests on."""
        return self.routes[self.verdict.route] if self.verdict.route else None

    @property
    def life_history(self) -> dict[str, Value]:
        """Maturity, weight and the CV of recruitment."""
        maturity = self.biology.maturity_values(self.lead["linf"]) if self.lead else {}
        return maturity | self.biology.values

    @property
    def all_warnings(self) -> list[str]:
        """The warnings of the whole, and then each route's, under its name."""
        own = [f"By {route.name}s: {text}" for route in self.routes.values() for text in route.warnings]
        return [*self.warnings, *own]

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each route and value, with its interval and origin."""
        rows = [
            (route.name, name, own.value, *(own.interval or (None, None)), own.origin, own.source)
            for route in self.routes.values()
            for name, own in route.values.items()
        ]
        return pd.DataFrame(rows, columns=["route", "name", "value", "lower", "upper", "origin", "source"])

    def to_dict(self) -> dict[str, Any]:
        """Return what `midas assess --format json` prints."""
        kept = ("failure", "cause", "level", "concern", "chances", "failed_resamples", "warnings")
        return {
            "name": self.name,
            "converged": self.lead is not None,
            **asdict(self.verdict),
            "unit": self.samples.unit,
            "bootstrap": self.bootstrap,
            "routes": {
                name: {key: getattr(route, key) for key in kept} | {key: asdict(v) for key, v in route.values.items()}
                for name, route in self.routes.items()
            },
            "life_history": {name: asdict(value) for name, value in self.life_history.items()},
            "customary": [{key: v for key, v in vars(each).items() if key != "fit"} for each in self.customary],
            "other_m": [asdict(each) for each in self.other_m],
            "warnings": self.all_warnings,
        }
