"""A caller's T, P and composition, checked and flattened into a `Request`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError
from thermo_ift.api.inputs import SUM_TOLERANCE, numbers
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.pipeline.states import Request
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance

_HOTTEST = 2000.0  # K. A higher T is probably a pressure.
_SURELY_KELVIN = 200.0  # K. A lower T may be in Celsius ...
_LEAST_OF_MELTING_POINT = 0.8  # ... and is taken to be, if it is below this share of every melting point.
_UNKNOWN_MELTING_POINT = 150.0  # K. This stands in for one that is not known; nearly all liquids freeze above it.
_COLDEST_CELSIUS = -150.0  # A lower number gets no hint about Celsius.
_HIGHEST_PLAIN_P = 1e12  # Pa
_PLAIN_NUMBERS = (float, int, np.float64)
_FRACTION_UNITS = {"zs": "mol/mol", "ws": "kg/kg", "Vfls": "m^3/m^3"}


def plain_state(T: Any, P: Any, zs: Any, N: int) -> Request | None:
    """One state in plain numbers that need no further check, or else None.

    It gives what `states_of` would, whose checks of arrays cost as much as the tension of one state.
    """
    if type(T) not in _PLAIN_NUMBERS or not _SURELY_KELVIN < T < _HOTTEST:
        return None
    if P is not None and not (type(P) in _PLAIN_NUMBERS and 0 < P < _HIGHEST_PLAIN_P):
        return None
    pressure = None if P is None else np.array([P], float)
    if zs is None:
        return Request(np.array([T], float), pressure, None, shape=())
    if type(zs) is np.ndarray and zs.shape == (N,):
        zs = zs.tolist()
    if type(zs) not in (list, tuple) or len(zs) != N:
        return None
    total = 0.0  # This is rounded as numpy's sum is, which Python's own is not from version 3.12 on.
    for z in zs:
        if type(z) not in _PLAIN_NUMBERS or not z > 0:
            return None
        total += z
    if not abs(total - 1) < SUM_TOLERANCE:
        return None
    return Request(np.array([T], float), pressure, np.array([[z / total for z in zs]]), shape=())


def states_of(
    substances: Sequence[Substance],
    T: ArrayLike,
    P: ArrayLike | None,
    other_shapes: Mapping[str, tuple[int, ...]] | None = None,
    /,
    **fractions: ArrayLike | None,
) -> Request:
    """The states that the arrays broadcast to, together with `other_shapes`. `fractions` is one of zs, ws and Vfls."""
    given = {basis: values for basis, values in fractions.items() if values is not None}
    if len(given) > 1:
        raise InputError(f"Give the composition once, not as {' and '.join(given)}.")
    temperatures = _temperatures(T, substances)
    pressures = None if P is None else _pressures(P)
    checked = {basis: _fractions(basis, values, substances) for basis, values in given.items()}

    shapes = {"T": temperatures.shape, "P": () if pressures is None else pressures.shape, **(other_shapes or {})}
    shape = _common_shape(shapes | {basis: values.shape[:-1] for basis, values in checked.items()})
    temperatures = np.broadcast_to(temperatures, shape).flatten()
    if pressures is not None:
        pressures = np.broadcast_to(pressures, shape).ravel()
    zs = None
    for basis, values in checked.items():
        by_state = np.broadcast_to(values, (*shape, len(substances))).reshape(-1, len(substances))
        zs = _mole_fractions(basis, by_state, substances, temperatures)
    return Request(temperatures, pressures, zs, shape)


def _common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{name} has {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"The arrays of states do not broadcast: {found}. Give them one shape.") from None


def _mole_fractions(basis: str, fractions: Floats, substances: Sequence[Substance], T: Floats) -> Floats:
    if basis == "ws":
        return normalized(fractions / [substance.MW for substance in substances])
    if basis == "Vfls" and len(fractions):
        return normalized(fractions / molar_volumes(substances, T))
    return normalized(fractions)


def _temperatures(T: ArrayLike, substances: Sequence[Substance]) -> Floats:
    temperatures = numbers("T", T, "K")
    coldest = temperatures.min(initial=_HOTTEST)
    lowest_melting_point = min(substance.Tm or _UNKNOWN_MELTING_POINT for substance in substances)
    if coldest < min(_SURELY_KELVIN, _LEAST_OF_MELTING_POINT * lowest_melting_point):
        reason = "is not positive" if coldest <= 0 else "is far below the melting point of every component"
        hint = f": for {coldest:g} °C pass {coldest + 273.15:g}" if coldest > _COLDEST_CELSIUS else ""
        raise InputError(f"T = {coldest:g} K {reason}. T is in kelvin, not Celsius{hint}.")
    hottest = temperatures.max(initial=0.0)
    if hottest > _HOTTEST:
        raise InputError(f"T = {hottest:g} K is too hot for any of these liquids. Were T and P swapped?")
    return temperatures


def _pressures(P: ArrayLike) -> Floats:
    pressures = numbers("P", P, "Pa")
    if (pressures <= 0).any():
        raise InputError(f"P = {pressures.min():g} Pa is not positive. P is the absolute pressure in pascal.")
    return pressures


def _fractions(basis: str, values: ArrayLike, substances: Sequence[Substance]) -> Floats:
    fractions = numbers(basis, values, _FRACTION_UNITS[basis])
    N = len(substances)
    if fractions.shape[-1:] != (N,):
        length = fractions.shape[-1] if fractions.ndim else 1
        names = ", ".join(substance.name for substance in substances)
        raise InputError(
            f"{basis} has length {length}, but there are {N} components. Give a fraction each for {names}."
        )
    if (fractions < 0).any():
        raise InputError(f"{basis} holds the negative fraction {fractions.min():g}. Fractions lie between 0 and 1.")
    sums = np.asarray(fractions.sum(axis=-1))
    is_wrong = np.abs(sums - 1) > SUM_TOLERANCE
    if is_wrong.any():
        total = sums[is_wrong].flat[0]
        remedy = "Divide percentages by 100." if abs(total - 100) < 1 else "Divide them by their sum."
        raise InputError(f"The fractions in {basis} sum to {total:g}, not 1. {remedy}")
    return fractions
