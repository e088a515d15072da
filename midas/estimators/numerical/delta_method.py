"""Standard errors of whatever follows from a fit's parameters."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from midas.data.arrays import Floats

_STEP = 1e-5


def with_errors(estimates: Callable[[Floats], Mapping[str, Any]], point: Floats, root: Floats) -> dict[str, Any]:
    """Return each estimate, a number or an array, and its `NAME_se`. The point's covariance is rootᵀ root."""
    centre, moved = estimates(point), [estimates(point + step) for step in _STEP * np.eye(point.size)]
    fields = dict(centre)
    for name, value in centre.items():
        se = np.linalg.norm(root @ (np.array([near[name] for near in moved]) - value) / _STEP, axis=0)
        fields[f"{name}_se"] = se if se.ndim else float(se)
    return fields
