"""The check that every array of observations passes."""

import math
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from midas.compiled import kernel
from midas.errors import InputError

Floats = NDArray[np.float64]
Data = TypeVar("Data")


def observed(name: str, values: ArrayLike, *, dimensions: int = 1, signed: bool = False) -> Floats:
    """Return a read-only float64 copy, refusing what is not finite, or negative unless `signed`."""
    try:
        array = np.array(values, dtype=np.float64, ndmin=dimensions, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    if array.ndim != dimensions:
        raise InputError(f"{name} has {array.ndim} dimensions, and needs {dimensions}.")
    if not _is_sound(array.ravel(), signed):
        if not np.isfinite(array).all():
            raise InputError(f"{name} holds a missing or infinite value. Remove it, or fill it in.")
        raise InputError(f"{name} holds {array.min():g}, and cannot be negative.")
    array.setflags(write=False)
    return array


def unchecked(kind: type[Data], **fields: Any) -> Data:
    """Make a data object quickly, from all its fields. They must be sound by construction, with numbers in float64."""
    made = object.__new__(kind)
    for value in fields.values():
        if isinstance(value, np.ndarray):
            value.setflags(False)  # type: ignore[call-arg]  # `write`, which by keyword takes far longer
    vars(made).update(fields)
    return made


@kernel(allocates=False, light=True)
def _is_sound(values: Floats, signed: bool) -> bool:
    sound = True
    for value in values:
        sound &= math.isfinite(value) & (signed | bool(value >= 0))
    return sound
