"""Piecewise Chebyshev interpolation of a costly function of temperature.

The temperature axis is cut into pieces of equal width, and each is fitted when it is first needed. A piece that the
polynomial does not follow is halved. After the last halving allowed, the function itself is evaluated.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from thermo_ift.numerics.arrays import Floats, Value

_CURVE_DEGREE = 10
_CURVE_WIDTH = 16.0  # K
_CURVE_HALVINGS = 6  # What is still not smooth within a quarter of a kelvin is computed directly.
_CURVE_TOLERANCE = 3e-10  # N/m, on each of the last three coefficients
_CURVE_LOWEST_T = 1.0  # K. The first piece would otherwise be sampled at absolute zero.

_SPAN_DEGREE = 20
_SPAN_NARROWEST = 0.02  # K. A piece this narrow is not halved again.
_SPAN_TOLERANCE = 1e-14  # Rounding: each of the last four coefficients, relative to the smallest value.
_SPAN_MOST_DIRECT = 400  # Up to this many temperatures are evaluated one by one.

# Coefficients by rising degree, as floats for speed. For a function with several values, each is a list.
_Coefficients = list[Any]


@cache
def _nodes_and_transform(degree: int) -> tuple[Floats, Floats]:
    """Return the Chebyshev nodes on [0, 1], and the matrix that turns values at them into coefficients.

    The nodes include both ends, so that neighbouring pieces meet.
    """
    nodes = np.cos(np.pi * np.arange(degree + 1) / degree)
    return (nodes + 1) / 2, np.asarray(np.linalg.inv(chebyshev.chebvander(nodes, degree)), float)


class _PiecewiseChebyshev(ABC):
    """An interpolant of `exact`, which is sampled only within `T_limits`.

    At a given depth of halving, piece i starts at origin + i width / 2^depth.
    """

    def __init__(
        self,
        exact: Callable[[Floats], Floats],
        degree: int,
        origin: float,
        width: float,
        halvings: int,
        T_limits: tuple[float, float],
    ) -> None:
        self._exact = exact
        self._degree = degree
        self._origin = origin
        self._width = width
        self._halvings = halvings
        self._T_limits = T_limits
        self._pieces: dict[tuple[int, int], _Coefficients | None] = {}

    @abstractmethod
    def _accepted(self, samples: Floats, coefficients: Floats) -> _Coefficients | None:
        """Return the coefficients to use on a piece, or None if the piece must be halved."""

    def _prefers_exact(self, T: Floats) -> bool:
        """Return whether these temperatures are better computed than interpolated."""
        return False

    def interpolate(self, T: Floats, depth: int = 0) -> Floats:
        """Return the function at each temperature, from pieces that have been halved at least `depth` times."""
        if depth > self._halvings or self._prefers_exact(T):
            distinct, rows = np.unique(T, return_inverse=True)
            return self._exact(distinct)[rows]
        positions = (T - self._origin) * 2**depth / self._width
        # The upper limit belongs to the piece that ends there.
        last_index = (self._T_limits[1] - self._origin) * 2**depth / self._width - 1
        indices = np.minimum(np.floor(positions), last_index)
        xs = 2 * (positions - indices) - 1
        if indices.min() == indices.max():  # The usual case, which needs no sorting and no copies.
            return self._on_piece(T, xs, depth, int(indices[0]))

        masks = {int(index): indices == index for index in np.unique(indices)}
        parts = [self._on_piece(T[inside], xs[inside], depth, index) for index, inside in masks.items()]
        values = np.empty((len(T), *parts[0].shape[1:]))
        for inside, part in zip(masks.values(), parts, strict=True):
            values[inside] = part
        return values

    def _on_piece(self, T: Floats, xs: Floats, depth: int, index: int) -> Floats:
        """Return the function at temperatures that all lie on one piece, at `xs` between -1 and 1."""
        coefficients = self._piece(depth, index)
        if coefficients is None:
            return self.interpolate(T, depth + 1)
        return np.asarray(chebyshev.chebval(xs, coefficients).T)

    def _piece(self, depth: int, index: int) -> _Coefficients | None:
        """Return the coefficients of one piece, or None if it must be halved."""
        if (depth, index) not in self._pieces:
            nodes, to_coefficients = _nodes_and_transform(self._degree)
            T = self._origin + (index + nodes) * self._width / 2**depth
            samples = self._exact(np.clip(T, *self._T_limits))
            self._pieces[depth, index] = self._accepted(samples, to_coefficients @ samples)
        return self._pieces[depth, index]


class Curve(_PiecewiseChebyshev):
    """A tension against temperature, interpolated to about 1e-9 N/m.

    The pieces lie on a fixed grid, so that no value depends on the order of the calls.
    """

    def __init__(self, exact: Callable[[Floats], Floats]) -> None:
        super().__init__(exact, _CURVE_DEGREE, 0.0, _CURVE_WIDTH, _CURVE_HALVINGS, (_CURVE_LOWEST_T, math.inf))

    def __call__(self, T: Value) -> Value:
        """Return the tension in N/m at one temperature in K, or at an array of them."""
        if isinstance(T, np.ndarray):
            return self.interpolate(T) if T.size else np.empty_like(T)
        for depth in range(_CURVE_HALVINGS + 1):
            position = T * 2**depth / _CURVE_WIDTH
            coefficients = self._piece(depth, math.floor(position))
            if coefficients is not None:
                # Clenshaw's recurrence on floats, since numpy's overhead would dominate for one value.
                twice_x = 4 * (position % 1) - 2
                current = previous = 0.0
                for coefficient in coefficients[:0:-1]:
                    current, previous = coefficient + twice_x * current - previous, current
                return coefficients[0] + twice_x / 2 * current - previous
        return float(self._exact(np.array([T]))[0])

    def _accepted(self, samples: Floats, coefficients: Floats) -> _Coefficients | None:
        if not samples.any():
            return [0.0]
        if np.abs(coefficients[-3:]).max() < _CURVE_TOLERANCE and (samples > 0).all():
            return list(coefficients.tolist())
        return None


class _Span(_PiecewiseChebyshev):
    """Several properties between two temperatures, interpolated wherever a polynomial follows them to rounding."""

    def __init__(self, exact: Callable[[Floats], Floats], low: float, high: float) -> None:
        width = high - low
        halvings = math.ceil(math.log2(width / _SPAN_NARROWEST)) if _SPAN_NARROWEST < width < math.inf else 0
        super().__init__(exact, _SPAN_DEGREE, low, width, halvings, (low, high))

    def _prefers_exact(self, T: Floats) -> bool:
        return len(T) <= _SPAN_MOST_DIRECT or not T.min() < T.max()

    def _accepted(self, samples: Floats, coefficients: Floats) -> _Coefficients | None:
        errors = np.abs(coefficients[-4:]).max(axis=0)
        if (errors <= _SPAN_TOLERANCE * np.abs(samples).min(axis=0)).all():
            return list(coefficients.tolist())
        return None


def at_each(T: Floats, values: Callable[[float], list[float]]) -> Floats:
    """Return N properties at S temperatures, of shape (S, N), from a function that takes one temperature.

    It is called once for each distinct temperature. For very many, it is interpolated wherever that is exact to
    rounding.
    """
    if len(T) == 1:
        return np.array([values(T.item())])

    def exact(temperatures: Floats) -> Floats:
        return np.array([values(temperature) for temperature in temperatures.tolist()])

    if len(T) > _SPAN_MOST_DIRECT:
        return _Span(exact, T.min(), T.max()).interpolate(T)
    distinct, rows = np.unique(T, return_inverse=True)
    return exact(distinct)[rows]
