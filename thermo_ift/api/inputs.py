"""Checks on what the caller passed, and its conversion to flat arrays of states."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError
from thermo_ift.estimates.electrolytes.speciation import MIXED_SOLVENT
from thermo_ift.numerics.arrays import Bools, Floats, Ints, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.errors import UnusableInput
from thermo_ift_adapters.quantities import magnitude

SUM_TOLERANCE = 1.5e-3  # lets three-digit fractions such as 0.333 pass
_BATCH = 2e5  # numbers in the stability test's largest array
_HIGHEST_T = 2000.0
_BARE = (float, int, np.float64)
_NONE_GIVEN = Parameters()
_FRACTION_UNITS = {"zs": "mol/mol", "ws": "kg/kg", "Vfls": "m^3/m^3"}


class States(NamedTuple):
    """S states; `shape` is what the caller's arrays broadcast to."""

    T: Floats
    P: Floats | None
    zs: Floats | None
    shape: tuple[int, ...]


def checked_parameters(parameters: object) -> Parameters:
    if parameters is not None and not isinstance(parameters, Parameters):
        raise InputError(f"parameters must be a thermo_ift.Parameters, not {parameters!r:.60}.")
    return parameters or _NONE_GIVEN


def checked_speciation(speciation: Any) -> Any:
    if isinstance(speciation, str) and speciation.lower() == MIXED_SOLVENT:
        return MIXED_SOLVENT
    if speciation is not None and (
        isinstance(speciation, type) or not callable(getattr(speciation, "activities", None))
    ):
        raise InputError(
            f"speciation must have a method activities(T, solvents, solutes) or be {MIXED_SOLVENT!r}, not "
            f"{speciation!r:.60}."
        )
    return speciation


def checked_method(method: object, methods: Sequence[str], kind: str) -> str:
    if not isinstance(method, str) or method.upper() not in methods:
        raise InputError(f"There is no {kind} method {method!r}. Choose from {', '.join(methods)}.")
    return method.upper()


def plain_state(T: Any, P: Any, zs: Any, N: int) -> tuple[float, float | None, list[float]] | None:
    """One state in bare numbers that need no further check, as floats. For anything else, `states_of` decides."""
    if type(T) not in _BARE or not 200 < T < _HIGHEST_T or not (P is None or (type(P) in _BARE and 0 < P < 1e12)):
        return None
    zs = zs.tolist() if type(zs) is np.ndarray and zs.shape == (N,) else zs
    if type(zs) not in (list, tuple) or len(zs) != N or not all(type(z) in _BARE and z > 0 for z in zs):
        return None
    total = float(reduce(add, zs))  # rounded as numpy's sum is; Python's is not, from 3.12 on
    return (float(T), P and float(P), [float(z) / total for z in zs]) if abs(total - 1) < SUM_TOLERANCE else None


def require_feed(zs: Floats | None, N: int) -> None:
    if zs is None and N > 2:
        raise InputError(f"With {N} components the tension depends on the feed. Pass zs, ws or Vfls.")


def batches(present: Bools, components: int | None = None) -> Iterator[tuple[tuple[int, ...], Ints]]:
    """Groups of states that have the same components present, small enough to bound the working memory."""
    S, N = len(present), components or present.shape[1]
    if present.all():
        patterns, groups = present[:1], np.zeros(S, np.intp)
    else:
        packed = np.ascontiguousarray(np.packbits(present, axis=1))
        _, first, groups = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
        patterns = present[first]
    size = max(int(_BATCH / ((N + 6) * N * N)), 16)
    for number, pattern in enumerate(patterns):
        rows = np.flatnonzero(groups == number)
        for start in range(0, len(rows), size):
            yield tuple(np.flatnonzero(pattern).tolist()), rows[start : start + size]


def listed(IDs: object) -> tuple[str, ...]:
    if isinstance(IDs, str | bytes | set | frozenset | Mapping) or not isinstance(IDs, Iterable):
        raise InputError(f"Give the components as a list, such as ['water', 'toluene'], not {IDs!r:.60}.")
    names = tuple(IDs)
    for ID in names:
        if not isinstance(ID, str):
            raise InputError(f"A component is a name, CAS number or formula as text, not {ID!r:.60}.")
    return names


def compounds_of(IDs: Sequence[str], parameters: Database, fewest: int) -> tuple[Substance, ...]:
    if len(IDs) < fewest:
        raise InputError(f"This interface needs {('one', 'two')[fewest - 1]} or more components, not {len(IDs)}.")
    compounds = tuple(compound_of(parameters, ID) for ID in IDs)
    if [ID.strip().lower() for ID in IDs] in (["hydrochloric acid"], ["muriatic acid"]):
        raise InputError(f"{IDs[0]!r} alone would be liquefied HCl. Give ['water', 'HCl'] with their fractions.")
    seen: dict[str, str] = {}
    for ID, compound in zip(IDs, compounds, strict=True):
        if compound.CAS in seen:
            raise InputError(
                f"{seen[compound.CAS]!r} and {ID!r} are the same compound, {compound.name}. Remove the "
                "duplicate and add its fraction to the other."
            )
        seen[compound.CAS] = ID
    return compounds


def states_of(
    compounds: Sequence[Substance],
    T: ArrayLike,
    P: ArrayLike | None,
    others: Mapping[str, tuple[int, ...]] | None = None,
    /,
    **fractions: ArrayLike | None,
) -> States:
    """`fractions` are zs, ws and Vfls, of which at most one is given. `others` are further shapes to broadcast."""
    given = {name: value for name, value in fractions.items() if value is not None}
    if len(given) > 1:
        raise InputError(f"Give the composition once, not as {' and '.join(given)}.")
    basis = next(iter(given), "")
    temperatures = _temperatures(T, compounds)
    pressures = None if P is None else _pressures(P)
    amounts = _fractions(basis, given[basis], compounds) if given else None
    shapes = {"T": temperatures.shape, "P": () if pressures is None else pressures.shape, **(others or {})}
    shapes |= {} if amounts is None else {basis: amounts.shape[:-1]}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{name} has {size}" for name, size in shapes.items() if size)
        raise InputError(f"The arrays of states do not broadcast: {found}. Give them one shape.") from None
    temperatures = np.broadcast_to(temperatures, shape).flatten()
    if amounts is not None:
        amounts = np.broadcast_to(amounts, (*shape, len(compounds))).reshape(-1, len(compounds))
        if basis == "ws":
            amounts = amounts / [compound.MW for compound in compounds]
        elif basis == "Vfls" and len(amounts):
            amounts = amounts / molar_volumes(compounds, temperatures)
        amounts = normalized(amounts)
    return States(
        temperatures, None if pressures is None else np.broadcast_to(pressures, shape).ravel(), amounts, shape
    )


def numbers(name: str, value: ArrayLike, unit: str) -> Floats:
    """A quantity is converted to `unit`, in which a plain number is taken to be."""
    try:
        array = np.asarray(magnitude(value, unit, name))
        if array.dtype.kind not in "iufO":
            raise TypeError
        floats = array.astype(float)
    except UnusableInput as error:
        raise InputError(str(error)) from None
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or a regular array of numbers, not {value!r:.60}.") from None
    if not np.isfinite(floats).all():
        raise InputError(f"{name} must be finite, but holds {floats[~np.isfinite(floats)].flat[0]}.")
    return floats


def _temperatures(T: ArrayLike, compounds: Sequence[Substance]) -> Floats:
    temperatures = numbers("T", T, "K")
    coldest, hottest = temperatures.min(initial=_HIGHEST_T), temperatures.max(initial=0.0)
    # A liquid of unknown melting point is taken to freeze, like nearly all, above 120 K.
    if coldest < min(200.0, *(0.8 * (compound.Tm or 150.0) for compound in compounds)):
        reason = "is not positive" if coldest <= 0 else "is far below the melting point of every component"
        hint = f": for {coldest:g} °C pass {coldest + 273.15:g}" if coldest > -150 else ""
        raise InputError(f"T = {coldest:g} K {reason}. T is in kelvin, not Celsius{hint}.")
    if hottest > _HIGHEST_T:
        raise InputError(f"T = {hottest:g} K is too hot for any of these liquids. Were T and P swapped?")
    return temperatures


def _pressures(P: ArrayLike) -> Floats:
    pressures = numbers("P", P, "Pa")
    if (pressures <= 0).any():
        raise InputError(f"P = {pressures.min():g} Pa is not positive. P is the absolute pressure in pascal.")
    return pressures


def _fractions(name: str, value: ArrayLike, compounds: Sequence[Substance]) -> Floats:
    fractions, N = numbers(name, value, _FRACTION_UNITS[name]), len(compounds)
    if fractions.shape[-1:] != (N,):
        length = fractions.shape[-1] if fractions.ndim else 1
        names = ", ".join(compound.name for compound in compounds)
        raise InputError(f"{name} has length {length}, but there are {N} components. Give a fraction each for {names}.")
    if (fractions < 0).any():
        raise InputError(f"{name} holds the negative fraction {fractions.min():g}. Fractions lie between 0 and 1.")
    sums = fractions.sum(axis=-1)
    if (wrong := np.abs(sums - 1) > SUM_TOLERANCE).any():
        total = np.asarray(sums)[wrong].flat[0]
        remedy = "Divide percentages by 100." if abs(total - 100) < 1 else "Divide them by their sum."
        raise InputError(f"The fractions in {name} sum to {total:g}, not 1. {remedy}")
    return fractions
