"""Float32 functions that the compiler can vectorise, which it cannot do with the library's `exp` and `log`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.polynomial import Chebyshev, Polynomial

from midas.compiled import kernel

# A plain Python number would turn a whole expression into float64.
ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)
LN2 = np.float32(np.log(2))

_WIDEST_POWER = np.float32(60)
_MANTISSA_BITS = 23
_ROOT_HALF_BITS = np.float32(0.5**0.5).view(np.int32)


def _fit(function: Callable[[Any], Any], degree: int, low: float, high: float) -> tuple[np.float32, ...]:
    """Return the coefficients, highest power first, of the polynomial through a function's Chebyshev points."""
    polynomial = Chebyshev.interpolate(function, degree, (low, high)).convert(kind=Polynomial)
    return tuple(polynomial.coef[::-1].astype(np.float32))


_EXP2 = _fit(np.exp2, 5, -0.5, 0.5)
_LOG2 = _fit(lambda x: np.log2(1 + x), 7, 0.5**0.5 - 1, 2**0.5 - 1)

GENTLE = np.float32(0.6)  # the most hazard in a step for which `gentle_mean_decay` holds
_GENTLE_DECAY = _fit(lambda z: -np.expm1(-z) / z, 5, 0, float(GENTLE))

# The [7/7] Padé approximant of exp(z) is (even + z odd) / (even - z odd), each part a polynomial in z².
_EVEN = tuple(np.array([1 / 308_880, 5 / 3432, 3 / 26, 1], np.float32))
_ODD = tuple(np.array([1 / 17_297_280, 1 / 11_440, 5 / 312, 1 / 2], np.float32))


@kernel(fastmath=True, inline=True, allocates=False)
def _polynomial(coefficients: tuple[np.float32, ...], x: Any) -> Any:
    value = coefficients[0]
    for power in range(1, len(coefficients)):
        value = value * x + coefficients[power]
    return value


@kernel(fastmath=True, inline=True, allocates=False)
def exp2(x: Any) -> Any:
    """Return 2 to the power x, for x within ±126, to a relative 3e-7."""
    whole = np.rint(x)
    bits = np.float32(_polynomial(_EXP2, x - whole)).view(np.int32) + (np.int32(whole) << _MANTISSA_BITS)
    return np.int32(bits).view(np.float32)


@kernel(fastmath=True, inline=True, allocates=False)
def exp(x: Any) -> Any:
    """Return e to the power x, held between 1e-18 and 1e18."""
    return exp2(min(max(x / LN2, -_WIDEST_POWER), _WIDEST_POWER))


@kernel(fastmath=True, inline=True, allocates=False)
def log2(x: Any) -> Any:
    """Return the base-2 logarithm of a positive number, to an absolute 1e-6."""
    bits = np.float32(x).view(np.int32)
    exponent = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS)
    mantissa = np.int32(bits - (exponent << _MANTISSA_BITS)).view(np.float32)
    return np.float32(exponent) + _polynomial(_LOG2, mantissa - ONE)


@kernel(fastmath=True, inline=True, allocates=False)
def mean_decay(z: Any) -> Any:
    """Return (1 - exp(-z)) / z, the mean of exp(-z t) for t from 0 to 1.

    This form loses nothing to cancellation near 0. Past z = 9.9, where under 5e-5 survive, it becomes 1 / z, so that
    survival is never negative.
    """
    even, odd = _polynomial(_EVEN, z * z), _polynomial(_ODD, z * z)
    return (odd + odd) / (z * odd + max(even, z * odd))


@kernel(fastmath=True, inline=True, allocates=False)
def gentle_mean_decay(z: Any) -> Any:
    """Return `mean_decay` for z up to GENTLE, at a third of the cost."""
    return _polynomial(_GENTLE_DECAY, z)


@intrinsic
def use_widest_vectors(typing_context: Any) -> Any:
    """Let the calling kernel use AVX-512 where the processor has it. LLVM otherwise stops at half that width."""

    def add_attribute(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # llvmlite's own `add` accepts only the attributes that it has a name for.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return types.none(), add_attribute
