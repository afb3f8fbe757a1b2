"""A costly function of temperature, interpolated piece by piece as it is asked for."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from thermo_ift.numerics.arrays import Floats, Value

_WIDTH = 16.0  # K
_DEEPEST = 6  # halvings; what is still not smooth in a quarter of a kelvin is computed directly
_NODES = np.cos(np.pi * np.arange(11) / 10)  # with the end points, so that neighbouring pieces meet
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))


class Curve:
    """A tension in N/m, to about 1e-9. The pieces are fixed in advance, so no value depends on call order."""

    def __init__(self, exact: Callable[[Floats], Floats]) -> None:
        self._exact = exact
        self._pieces: dict[tuple[int, int], list[float] | None] = {}

    def __call__(self, T: Value) -> Value:
        if isinstance(T, np.ndarray):
            return self._many(T, 0)
        for depth in range(_DEEPEST + 1):
            position = T * 2**depth / _WIDTH
            coefficients = self._piece(depth, math.floor(position))
            if coefficients is not None:
                twice, last, before = 4 * (position % 1) - 2, 0.0, 0.0
                for coefficient in coefficients[:0:-1]:  # Clenshaw's sum
                    last, before = coefficient + twice * last - before, last
                return coefficients[0] + twice / 2 * last - before
        return float(self._exact(np.array([T]))[0])

    def _many(self, T: Floats, depth: int) -> Floats:
        if depth > _DEEPEST:
            unique, rows = np.unique(T, return_inverse=True)
            return self._exact(unique)[rows]
        numbers, offsets = np.divmod(T * 2**depth / _WIDTH, 1)
        values = np.empty_like(T)
        for number in np.unique(numbers):
            inside, coefficients = numbers == number, self._piece(depth, int(number))
            if coefficients is None:
                values[inside] = self._many(T[inside], depth + 1)
            else:
                values[inside] = chebyshev.chebval(2 * offsets[inside] - 1, coefficients)
        return values

    def _piece(self, depth: int, number: int) -> list[float] | None:
        if (depth, number) not in self._pieces:
            values = self._exact(np.maximum((number + (_NODES + 1) / 2) * _WIDTH / 2**depth, 1.0))
            coefficients = _TO_COEFFICIENTS @ values
            smooth = np.abs(coefficients[-3:]).max() < 3e-10 and (values > 0).all()
            self._pieces[depth, number] = coefficients.tolist() if smooth else None if values.any() else [0.0]
        return self._pieces[depth, number]


_DIRECT = 400  # temperatures


_SPAN_NODES = np.cos(np.pi * np.arange(21) / 20)


_SPAN_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_SPAN_NODES, len(_SPAN_NODES) - 1))


def at_each(T: Floats, values: Callable[[float], list[float]]) -> Floats:
    """Of shape (S, N), with one call for each distinct temperature.

    For very many it interpolates instead, wherever a polynomial follows the values to rounding.
    """
    if len(T) == 1:
        return np.array([values(T.item())])
    if len(T) > _DIRECT and (low := T.min()) < (high := T.max()):
        middle, half = (low + high) / 2, (high - low) / 2
        samples = np.array([values(t) for t in np.clip(middle + half * _SPAN_NODES, low, high).tolist()])
        coefficients = _SPAN_TO_COEFFICIENTS @ samples
        if (np.abs(coefficients[-4:]).max(axis=0) <= 1e-14 * np.abs(samples).min(axis=0)).all():
            return np.asarray(chebyshev.chebval((T - middle) / half, coefficients).T)
        if half > 0.01:
            result, colder = np.empty((len(T), samples.shape[1])), middle > T
            result[colder], result[~colder] = at_each(T[colder], values), at_each(T[~colder], values)
            return result
    unique, rows = np.unique(T, return_inverse=True)
    return np.array([values(t) for t in unique.tolist()])[rows]
