"""The checks of a caller's components, parameters and models, and of any array of numbers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.estimates.electrolytes.speciation import MIXED_SOLVENT
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.errors import UnusableInput
from thermo_ift_adapters.quantities import magnitude

SUM_TOLERANCE = 1.5e-3  # This lets fractions of three digits, such as 0.333, sum to one.
_NO_PARAMETERS = Parameters()
_NAMES_OF_AQUEOUS_HCL = ("hydrochloric acid", "muriatic acid")


def checked_parameters(parameters: object) -> Parameters:
    """The user's parameters, or empty ones for None."""
    if parameters is not None and not isinstance(parameters, Parameters):
        raise InputError(f"parameters must be a thermo_ift.Parameters, not {parameters!r:.60}.")
    return parameters or _NO_PARAMETERS


def checked_speciation(speciation: object) -> Speciation | str | None:
    """The user's model of the solutes' activities, the name of the shipped one, or None for the default."""
    if speciation is None:
        return None
    if isinstance(speciation, str) and speciation.lower() == MIXED_SOLVENT:
        return MIXED_SOLVENT
    if isinstance(speciation, type) or not callable(getattr(speciation, "activities", None)):
        raise InputError(
            f"speciation must have a method activities(T, solvents, solutes) or be {MIXED_SOLVENT!r}, not "
            f"{speciation!r:.60}."
        )
    return cast(Speciation, speciation)


def listed(IDs: object) -> tuple[str, ...]:
    """The components' names, if they were given as an ordered collection of text."""
    if isinstance(IDs, str | bytes | set | frozenset | Mapping) or not isinstance(IDs, Iterable):
        raise InputError(f"Give the components as a list, such as ['water', 'toluene'], not {IDs!r:.60}.")
    names = tuple(IDs)
    for ID in names:
        if not isinstance(ID, str):
            raise InputError(f"A component is a name, CAS number or formula as text, not {ID!r:.60}.")
    return names


def compounds_of(IDs: Sequence[str], database: Database, fewest: int) -> tuple[Substance, ...]:
    """The substances of these names, of which there must be at least `fewest`, and no two the same."""
    if len(IDs) < fewest:
        in_words = "one" if fewest == 1 else "two"
        raise InputError(f"This interface needs {in_words} or more components, not {len(IDs)}.")
    substances = tuple(compound_of(database, ID) for ID in IDs)
    if len(IDs) == 1 and IDs[0].strip().lower() in _NAMES_OF_AQUEOUS_HCL:
        raise InputError(f"{IDs[0]!r} alone would be liquefied HCl. Give ['water', 'HCl'] with their fractions.")
    named_as: dict[str, str] = {}
    for ID, substance in zip(IDs, substances, strict=True):
        if substance.CAS in named_as:
            raise InputError(
                f"{named_as[substance.CAS]!r} and {ID!r} are the same compound, {substance.name}. Remove the "
                "duplicate and add its fraction to the other."
            )
        named_as[substance.CAS] = ID
    return substances


def numbers(name: str, value: ArrayLike, unit: str) -> Floats:
    """An argument as an array of finite floats. A quantity is converted to `unit`, in which a plain number is taken."""
    try:
        array = np.asarray(magnitude(value, unit, name))
        if array.dtype.kind not in "iufO":  # Text, booleans and complex numbers would convert without complaint.
            raise TypeError
        floats = array.astype(float)
    except UnusableInput as error:
        raise InputError(str(error)) from None
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or a regular array of numbers, not {value!r:.60}.") from None
    if not np.isfinite(floats).all():
        raise InputError(f"{name} must be finite, but holds {floats[~np.isfinite(floats)].flat[0]}.")
    return floats
