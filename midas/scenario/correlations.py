"""Correlations between drawn settings: a Gaussian copula, which leaves each key its own distribution."""

import functools
import math
from collections.abc import Collection, Mapping
from typing import Any, Self

import numpy as np
from pydantic import ValidationError, model_validator

from midas.errors import InputError, suggest
from midas.scenario.distributions import Drawn, Weights, distributions_in
from midas.scenario.dotted import Document, KeyPath, split_key
from midas.scenario.problems import describe
from midas.schema.section import REQUIRED, KeyProblem, Section, key
from midas.schema.values import Number

_ROUNDING = 1e-10


class Correlations(Section):
    """Correlations between keys that have distributions. They are those of the keys' normal scores."""

    keys: tuple[str, ...] = key(REQUIRED, "The dotted keys.", min_length=2, max_length=200)
    matrix: tuple[tuple[Number, ...], ...] = key(REQUIRED, "A row and a column for each key, in that order.")

    @property
    def dotted(self) -> list[str]:
        """The keys, spelled as `Drawn.dotted` spells them."""
        return [".".join(split_key(name)) for name in self.keys]

    @model_validator(mode="after")
    def _check(self) -> Self:
        size, names = len(self.keys), self.dotted
        if repeated := [name for name in names if names.count(name) > 1]:
            raise KeyProblem("keys", f"names {repeated[0]} twice. Keep one.")
        if len(self.matrix) != size or any(len(row) != size for row in self.matrix):
            raise KeyProblem("matrix", f"must have {size} rows of {size} numbers, one for each key.")
        matrix = np.array(self.matrix)
        if np.abs(matrix).max() > 1 + _ROUNDING or np.abs(matrix.diagonal() - 1).max() > _ROUNDING:
            raise KeyProblem("matrix", "must have 1 on its diagonal, and -1 to 1 elsewhere. Is it of covariances?")
        if np.abs(matrix - matrix.T).max() > _ROUNDING:
            raise KeyProblem("matrix", "is not symmetric. Each entry must equal its mirror across the diagonal.")
        if (least := np.linalg.eigvalsh(matrix)[0]) < -_ROUNDING:
            shrunk = math.floor(1000 / (1 - least)) / 1000
            raise KeyProblem(
                "matrix",
                f"is not positive semi-definite (an eigenvalue is {least:.2g}), so no draws can have all these "
                f"correlations. Check their signs, or multiply those off the diagonal by {shrunk:g}.",
            )
        return self


def correlated(draws: list[Drawn], table: Any, fixed_here: Collection[str]) -> list[Drawn]:
    """Give some draws their correlations. Keys that are `fixed_here` have a distribution, but not in this case."""
    try:
        correlations = Correlations.model_validate(table)
    except ValidationError as error:
        problem = describe(error)
        raise InputError(f"correlations{'' if problem.startswith(' ') else '.'}{problem}") from None
    weights, known = _weights(correlations), [drawn.dotted for drawn in draws]
    for name in weights:
        if name not in known and name not in fixed_here:
            hint = f" {suggest(name, known)}" if known else ""
            raise InputError(f"correlations.keys names {name}, which has no distribution. Give it one.{hint}")
    return [drawn.model_copy(update={"weights": weights.get(drawn.dotted, ())}) for drawn in draws]


def without_fixed_keys(before: Document, after: Document) -> Document:
    """Take out of the correlations any key whose distribution an override has replaced."""
    if not isinstance(table := after.get("correlations"), Mapping):
        return after
    try:
        correlations = Correlations.model_validate(table)
    except ValidationError:  # a later override may mend it
        return after
    fixed = _drawn_paths(before) - _drawn_paths(after)
    kept = [index for index, name in enumerate(correlations.keys) if split_key(name) not in fixed]
    if len(kept) < 2:
        return {name: value for name, value in after.items() if name != "correlations"}
    matrix = [[correlations.matrix[row][column] for column in kept] for row in kept]
    return after | {"correlations": {"keys": [correlations.keys[index] for index in kept], "matrix": matrix}}


def _drawn_paths(settings: Document) -> set[KeyPath]:
    return {path for path, _ in distributions_in(settings, ())}


@functools.lru_cache(maxsize=16)
def _weights(correlations: Correlations) -> dict[str, Weights]:
    """Return each key's row of the Cholesky factor.

    LAPACK's refuses a singular matrix, as of two keys that move as one, and rounds differently between processors.
    """
    rows: list[list[float]] = []
    for given in correlations.matrix:
        row: list[float] = []
        for column, earlier in enumerate(rows):
            left = given[column] - math.fsum(a * b for a, b in zip(row, earlier, strict=False))
            row.append(left / earlier[-1] if earlier[-1] else 0.0)
        variance = 1 - math.fsum(weight**2 for weight in row)
        rows.append([*row, math.sqrt(variance) if variance > _ROUNDING else 0.0])
    names = correlations.dotted
    return {
        name: tuple((other, weight) for other, weight in zip(names, row, strict=False) if weight)
        for name, row in zip(names, rows, strict=True)
    }
