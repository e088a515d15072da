"""The declaration of an estimator: its command, its listing, its figures and its line in the report follow from it.

Each family declares its `METHODS` in its `__init__.py`. Declarations import nothing heavy, so that `midas fit --help`
is instant: a method is handed `midas.fit` and `midas.plot` when it runs, and so can call only what a user can.
"""

import functools
import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from midas.estimators.options import Combined, Option
from midas.estimators.result import Summary
from midas.estimators.sources import Sample, Source

FAMILIES = (
    *("growth_from_ages", "growth_from_rings", "growth_from_lengths"),
    *("mortality_from_ages", "mortality_from_lengths", "mortality_rates"),
    *("per_recruit", "status", "life_history", "ageing", "comparisons"),
)


@dataclass(frozen=True)
class Plot:
    """A figure of a fit.

    Attributes:
        shows: What the help says is drawn.
        draw: Makes it from `midas.plot`, the result, the data and the options. By default, the function of the method's
            name takes the result, and then the data if `with_data`.
        name: That of its option.
    """

    shows: str
    draw: Callable[[Any, Any, Any, Mapping[str, Any]], Any] | None = None
    with_data: bool = False
    name: str = "plot"


@dataclass(frozen=True)
class Choice:
    """An estimator as a management procedure uses it, under one of the procedure's keys.

    `estimate` is called with the newest sample of each source, and with keywords, of which it takes those it needs:

    - growth returns a result with `growth` and `warnings`. It gets the keys of `growth_search`.
    - total_mortality returns a result with `z` and `warnings`. It gets `growth`, `lc50`, `method` (of a catch curve)
      and `key_width` (of the classes of an age-length key). The first source dates it.
    - natural_mortality returns M. It gets keywords alone: `growth`, `temperature`, `weight_at` (kg from cm), `otoliths`
      (every sample of them in hand) and `lengths` (the newest, if it reads them).

    Attributes:
        name, phrase: What a scenario calls it, and what the report does.
        sources: The samples that it reads, as `monitoring` names them.
    """

    key: Literal["growth", "total_mortality", "natural_mortality"]
    name: str
    phrase: str
    sources: tuple[str, ...]
    estimate: Callable[..., Any]


@dataclass(frozen=True)
class Method:
    """One estimator.

    Attributes:
        name: Of its function in `midas.fit`, of its figure in `midas.plot`, and with - for _ of its command.
        label: Its line in `midas fit --help`. Further paragraphs go into its own help.
        reads: The kind of file that it takes, or None if it takes only options.
        options: Each is named as the function's keyword is, so that the function's messages can name its flag.
        call: Returns the result, from `midas.fit`, the `Sample` if there is a file, and the options as keywords. By
            default the function takes the sample's data and the options as they are.
        summary: Says what is printed of the result, where that depends on the options.
        in_procedures: The ways in which a management procedure can use it.
    """

    name: str
    label: str
    reads: Source | None
    options: Sequence[Option | Combined] = ()
    plots: Sequence[Plot] = field(kw_only=True)
    call: Callable[..., Any] | None = field(default=None, kw_only=True)
    summary: Callable[[Any, Mapping[str, Any]], Summary] = field(
        default=lambda result, _: result._summary(), kw_only=True
    )
    in_procedures: Sequence[Choice] = field(default=(), kw_only=True)

    @property
    def command(self) -> str:
        """Its name as it is typed."""
        return self.name.replace("_", "-")

    @property
    def flags(self) -> list[Option]:
        """The options as they are typed, with a growth curve or an ogive in its parts."""
        return [part for option in self.options for part in getattr(option, "parts", [option])]

    def keywords(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Turn the values of `flags` into those of `options`."""
        return {option.name: option.value(given) for option in self.options}

    def fit(self, functions: Any, sample: Sample | None, options: Mapping[str, Any]) -> Any:
        """Call it. `functions` is `midas.fit`."""
        if self.call:
            return self.call(functions, *([sample] if sample else []), **options)
        return getattr(functions, self.name)(*([sample.data] if sample else []), **options)

    def draw(self, functions: Any, plot: Plot, result: Any, data: Any, options: Mapping[str, Any]) -> Any:
        """Return one of its figures. `functions` is `midas.plot`."""
        if plot.draw:
            return plot.draw(functions, result, data, options)
        return getattr(functions, self.name)(result, *([data] if plot.with_data else []))


@functools.cache
def estimator(path: str) -> Callable[..., Any]:
    """Import "family.name", the function of that name in the module of that name.

    An import statement in a `Choice` would take a tenth of the time of a yearly fit.
    """
    return getattr(importlib.import_module(f"midas.estimators.{path}"), path.rpartition(".")[2])


@functools.cache
def families() -> dict[str, Sequence[Method]]:
    """Return the methods of each family, under its heading."""
    packages = [importlib.import_module(f"midas.estimators.{family}") for family in FAMILIES]
    return {str(package.__doc__).rstrip("."): package.METHODS for package in packages}


def methods() -> dict[str, Method]:
    """Return every method, by the name of its command."""
    return {method.command: method for family in families().values() for method in family}


@functools.cache
def choices(key: str) -> dict[str, Choice]:
    """Return the estimators that a procedure's key can name."""
    return {use.name: use for method in methods().values() for use in method.in_procedures if use.key == key}
