"""pint quantities as plain numbers. pint is never imported, so a quantity of any registry serves."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from .errors import UnusableInput

_NUMBERS = frozenset({float, int, np.float64})
_LISTS = frozenset({list, tuple})
# To pint these are all dimensionless, so that it would pass g/kg as a mole fraction.
_RATIOS = {"mol/mol": "mol", "kg/kg": "kg", "m^3/m^3": "m^3"}


def magnitude(value: Any, unit: str, name: str = "A value") -> Any:
    """Return a quantity, or a list of them, as plain numbers in `unit`. Anything else is returned unchanged.

    `name` is what an error calls the value.
    """
    return _converted(value, unit, name) if has_units(value) else value


def has_units(value: Any) -> bool:
    """Return whether the value, or anything in it, carries a unit of any library's."""
    kind = type(value)
    if kind in _NUMBERS or (kind is np.ndarray and value.dtype != object):
        return False
    if kind in _LISTS:
        return _any_has_units(value)
    if _quantity(value) is not None or (isinstance(value, np.ndarray) and _is_foreign(value)):
        return True
    items = _items(value)
    return items is not None and _any_has_units(items)


def unit_among(value: Any, units: Iterable[str]) -> str | None:
    """Return the first of `units` that a quantity, or the first in a list of them, converts to."""
    quantity = _first(value)
    return next((unit for unit in units if quantity is not None and _is_in(quantity, unit)), None)


def unit_of(value: Any) -> str:
    """Return the full name of the unit of a quantity, or of the first in a list of them."""
    quantity = _first(value)
    return "another library's unit" if quantity is None else f"{quantity.units:D}"


def _any_has_units(items: Any) -> bool:
    """Return whether any item has a unit. For speed, nested lists are scanned a level at a time."""
    kinds = set(map(type, items))
    if kinds <= _NUMBERS:
        return False
    return _any_has_units(list(chain.from_iterable(items))) if kinds <= _LISTS else any(map(has_units, items))


def _quantity(value: Any) -> Any:
    """Return the pint quantity that this is, or None. One inside a pandas Series or an xarray DataArray counts too."""
    if hasattr(type(value), "m_as"):
        return value
    if hasattr(getattr(value, "dtype", None), "units"):
        return getattr(getattr(value, "array", value), "quantity", None)
    return value.data if hasattr(value, "dims") and hasattr(type(getattr(value, "data", None)), "m_as") else None


def _is_foreign(array: Any) -> bool:
    """Return whether this array is a quantity of astropy, unyt or the like, whose unit numpy would drop."""
    return getattr(array, "unit", None) is not None or getattr(array, "units", None) is not None


def _items(value: Any) -> list[Any] | None:
    """Return the items of a list, table or array that could hold quantities; None for anything else."""
    if isinstance(value, list | tuple):
        return list(value)
    if hasattr(value, "columns") and hasattr(value, "dtypes"):
        has_objects = any(dtype.kind not in "iuf" or hasattr(dtype, "units") for dtype in value.dtypes)
        return value.astype(object).to_numpy().tolist() if has_objects else None
    is_boxed = getattr(getattr(value, "dtype", None), "kind", None) == "O" and getattr(value, "ndim", 0)
    return list(value) if is_boxed else None


def _first(value: Any) -> Any:
    """Return the first pint quantity in a value, or None."""
    if (quantity := _quantity(value)) is not None:
        return quantity
    return next((_first(item) for item in _items(value) or () if has_units(item)), None)


def _is_in(quantity: Any, unit: str) -> bool:
    """Return whether a quantity converts to `unit`.

    This is stricter than pint: a difference of temperatures is no temperature, and a ratio of masses no mole fraction.
    """
    if not quantity.is_compatible_with(unit):
        return False
    parts = [name for name, _ in quantity.to_tuple()[1]]
    if unit == "K":
        return not any(name.startswith("delta_") for name in parts)
    if unit not in _RATIOS:
        return True
    others = [base for ratio, base in _RATIOS.items() if ratio != unit]
    return not any(type(quantity)(1, name).is_compatible_with(base) for name in parts for base in others)


def _converted(value: Any, unit: str, name: str) -> Any:
    if (quantity := _quantity(value)) is not None:
        if not _is_in(quantity, unit):
            wanted = f"in {unit}, or a unit that converts to it" if unit else "as a pure number"
            raise UnusableInput(f"{name} has the unit {unit_of(quantity)}, which does not fit. Give it {wanted}.")
        return quantity.m_as(unit)
    if (items := _items(value)) is not None:
        return [_converted(item, unit, name) for item in items]
    if has_units(value):
        raise UnusableInput(f"{name} has a unit that is not pint's. Pass its plain value in {unit or 'SI units'}.")
    raise UnusableInput(f"{name} mixes quantities with {value!r:.40}, which has no unit. Give a unit to all or none.")
