"""Array types, and the small functions on arrays that every layer shares."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Value = Any  # A float for one state, or an array over many.

TINY = 1e-300  # Keeps a ratio or a logarithm defined where a term is absent.
MAX_EXPONENT = 700.0  # exp overflows a little beyond this.


class Ops(NamedTuple):
    """The functions that let one equation serve a single state as floats (`ONE`), and many as arrays (`MANY`).

    On a single state, numpy's overhead would cost a quarter of a thermo flash.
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


def _choose(condition: bool, if_true: float, if_false: float) -> float:
    return if_true if condition else if_false


ONE = Ops(math.sqrt, math.exp, math.expm1, math.log, math.log1p, min, max, _choose, bool)
MANY = Ops(np.sqrt, np.exp, np.expm1, np.log, np.log1p, np.minimum, np.maximum, np.where, np.any)


def ops_for(T: Value) -> Ops:
    """Return `ONE` for a plain float, and `MANY` for anything else."""
    return ONE if type(T) is float else MANY


def normalized(amounts: Floats) -> Floats:
    """Return the amounts as fractions that sum to one along the last axis."""
    fractions: Floats = amounts / amounts.sum(axis=-1, keepdims=True)
    return fractions


def logistic(u: Floats) -> Floats:
    """Return x from u = ln(x / (1 - x)), to full relative precision in both tails."""
    x: Floats = 1.0 / (1.0 + np.exp(-np.maximum(u, -MAX_EXPONENT)))
    return x


def binary_fractions(u: Floats) -> Floats:
    """Return the mole fractions (x1, x2) along a new last axis, from u = ln(x1 / x2)."""
    return logistic(u[..., None] * np.array([1.0, -1.0]))
