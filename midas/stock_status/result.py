"""What an assessment found."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from midas.data.reading import Account
from midas.scenario.catalogue import Species
from midas.stock_status.biology import Biology
from midas.stock_status.conclusion import Conclusion, MSensitivity
from midas.stock_status.conventional_z import ConventionalZ
from midas.stock_status.given_values import GivenValues, Value
from midas.stock_status.method_result import MethodResult
from midas.stock_status.samples import Samples


@dataclass(frozen=True, eq=False)
class Assessment:
    """A stock's status.

    Attributes:
        routes: Each method's result, by "length" and "age", for the samples that were given.
        customary: Z by the catch curves and by mean length.
        other_m: How the answer moves with M.
        warnings: Those that hold for every method. Each method has its own as well.
        accounts: What was read from each file.
    """

    name: str
    verdict: Conclusion
    routes: Mapping[str, MethodResult]
    customary: tuple[ConventionalZ, ...] = field(repr=False)
    other_m: tuple[MSensitivity, ...] = field(repr=False)
    warnings: tuple[str, ...]
    bootstrap: int
    accounts: tuple[Account, ...] = field(repr=False)
    samples: Samples = field(repr=False)
    biology: Biology = field(repr=False)
    given: GivenValues = field(repr=False)
    species: Species | None = field(repr=False)

    @property
    def lead(self) -> MethodResult | None:
        """The method that the verdict rests on."""
        return self.routes[self.verdict.route] if self.verdict.route else None

    @property
    def life_history(self) -> dict[str, Value]:
        """Maturity, weight and the CV of recruitment."""
        maturity = self.biology.maturity_values(self.lead["linf"]) if self.lead else {}
        return maturity | self.biology.values

    @property
    def all_warnings(self) -> list[str]:
        """The warnings of the whole, and then each method's, under its name."""
        by_method = [f"By {result.name}s: {text}" for result in self.routes.values() for text in result.warnings]
        return [*self.warnings, *by_method]

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each method and value, with its interval and origin."""
        rows = [
            (result.name, name, value.value, *(value.interval or (None, None)), value.origin, value.source)
            for result in self.routes.values()
            for name, value in result.values.items()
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
                name: {key: getattr(result, key) for key in kept} | {key: asdict(v) for key, v in result.values.items()}
                for name, result in self.routes.items()
            },
            "life_history": {name: asdict(value) for name, value in self.life_history.items()},
            "customary": [{key: v for key, v in vars(row).items() if key != "fit"} for row in self.customary],
            "other_m": [asdict(row) for row in self.other_m],
            "warnings": self.all_warnings,
        }
