"""Array types, constants and small functions shared by every layer."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Value = Any  # a float for one state, or an array over many

TINY = 1e-300  # keeps a ratio or a logarithm defined where a term is absent


class Ops(NamedTuple):
    """What an equation needs to serve one state as floats and many as arrays.

    On a single state numpy's overhead would cost a quarter of a thermo flash.
    """

    sqrt: Callable[[Value], Value]
    exp: Callable[[Value], Value]
    expm1: Callable[[Value], Value]
    log: Callable[[Value], Value]
    log1p: Callable[[Value], Value]
    minimum: Callable[[Value, Value], Value]
    maximum: Callable[[Value, Value], Value]
    where: Callable[[Value, Value, Value], Value]
    any: Callable[[Value], Value]


ONE = Ops(math.sqrt, math.exp, math.expm1, math.log, math.log1p, min, max, lambda c, a, b: a if c else b, bool)
MANY = Ops(np.sqrt, np.exp, np.expm1, np.log, np.log1p, np.minimum, np.maximum, np.where, np.any)


def ops_for(T: Value) -> Ops:
    return ONE if type(T) is float else MANY


def normalized(amounts: Floats) -> Floats:
    """Fractions along the last axis."""
    fractions: Floats = amounts / amounts.sum(axis=-1, keepdims=True)
    return fractions


def logistic(u: Floats) -> Floats:
    """x from u = ln(x / (1 - x)), to full relative precision in both tails."""
    x: Floats = 1.0 / (1.0 + np.exp(-np.maximum(u, -700.0)))
    return x


def binary_fractions(u: Floats) -> Floats:
    """(x1, x2) along a new last axis, from u = ln(x1 / x2)."""
    return logistic(u[..., None] * np.array([1.0, -1.0]))
