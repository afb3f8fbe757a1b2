"""UNIFAC models built from thermo's tables, with every group pair accounted for."""

import copy
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import permutations
from typing import Any, Literal, NamedTuple

from thermo import unifac

from .activity import GroupCoefficients, describe
from .errors import MissingProperty
from .stock_thermo import stock_thermo

Variant = Literal["original", "Dortmund", "Dortmund 2.0", "LLE", "PSRK"]
Groups = Mapping[int, float]


class _Tables(NamedTuple):
    """thermo's names for the tables of one variant, and its number for the variant's equations."""

    assignment: str
    subgroups: str
    interactions: str
    version: int


_TABLES: dict[Variant, _Tables] = {
    "original": _Tables("UNIFAC", "UFSG", "UFIP", 0),
    "Dortmund": _Tables("MODIFIED_UNIFAC", "DOUFSG", "DOUFIP2016", 1),
    "Dortmund 2.0": _Tables("MODIFIED_UNIFAC", "DOUFSG", "DOUF2IP", 1),
    "LLE": _Tables("UNIFAC", "LLEUFSG", "LLEUFIP", 0),
    "PSRK": _Tables("PSRK", "PSRKSG", "PSRKIP", 2),
}
# Molecules that have a subgroup of their own in the LLE table only.
_LLE_MOLECULES = {"71-23-8": 15, "67-63-0": 16, "111-46-6": 49, "79-01-6": 53, "123-39-7": 54, "126-33-0": 56}
# NH3, CO, H2, H2S, N2, Ar, CO2, CH4 and O2, which the group assignments leave out in part.
_PSRK_GASES = {
    "7664-41-7": 111, "630-08-0": 112, "1333-74-0": 113, "7783-06-4": 114, "7727-37-9": 115,
    "7440-37-1": 116, "124-38-9": 117, "74-82-8": 118, "7782-44-7": 119,
}  # fmt: skip
# Original subgroups that cannot be matched by name: aldehyde and ether CHO share one, and THF has another.
_LLE_RENAMED = {20: 21, 26: 29, 27: 30}
# Main groups of cyclic CH2 and pyridine. thermo's entry gives cyclohexane in pyridine a ln gamma of -197 at 25 C.
_FAULTY_PAIRS = {("Dortmund", 42, 18)}


@stock_thermo()
def groups_of(CAS: str, variant: Variant) -> Groups:
    """Return a compound's subgroups in the variant's own numbering; empty if it has none."""
    if not CAS.replace("-", "").isdigit():
        return {}
    groups: Groups = unifac.UNIFAC_group_assignment_DDBST(CAS, _TABLES[variant].assignment)
    if variant == "PSRK" and CAS in _PSRK_GASES:
        return {_PSRK_GASES[CAS]: 1}
    if variant != "LLE":
        return groups
    if CAS in _LLE_MOLECULES:
        return {_LLE_MOLECULES[CAS]: 1}
    numbers = _lle_numbers()
    return {numbers[g]: n for g, n in groups.items()} if all(g in numbers for g in groups) else {}


@stock_thermo()
def coefficients(molecules: Sequence[Groups], variant: Variant) -> GroupCoefficients:
    """Return the model for these molecules; raise for a missing group pair, which thermo would take as zero."""
    subgroups = _subgroups(variant)
    table = getattr(unifac, _TABLES[variant].interactions)
    if not all(molecules) or any(g not in subgroups for groups in molecules for g in groups):
        raise MissingProperty(f"A compound has no {variant} UNIFAC groups.")
    mains = {subgroups[g].main_group_id: subgroups[g].main_group for groups in molecules for g in groups}
    for m, n in permutations(mains, 2):
        if n not in table.get(m, {}) or (variant, m, n) in _FAULTY_PAIRS:
            raise MissingProperty(f"{variant} UNIFAC has no parameters for {mains[m]} with {mains[n]}.")
    xs = [1 / len(molecules)] * len(molecules)  # The coefficients depend on neither these nor T.
    groups = [dict(molecule) for molecule in molecules]
    model = unifac.UNIFAC.from_subgroups(298.15, xs, groups, subgroups, table, _TABLES[variant].version)
    description = describe(model)
    assert isinstance(description, GroupCoefficients)
    return description


@cache
def _subgroups(variant: Variant) -> dict[int, Any]:
    subgroups = dict(getattr(unifac, _TABLES[variant].subgroups))
    if variant == "LLE":  # thermo misprints this R as 9183. The copy leaves its own table unchanged.
        subgroups[30] = copy.copy(subgroups[30])
        subgroups[30].R = 0.9183
    return subgroups


@cache
def _lle_numbers() -> dict[int, int]:
    """Return the LLE table's number for each subgroup of the original table that it has."""
    by_name = {subgroup.group.upper(): number for number, subgroup in unifac.LLEUFSG.items()}
    names = {number: subgroup.group.upper() for number, subgroup in unifac.UFSG.items()}
    return {number: by_name[name] for number, name in names.items() if name in by_name} | _LLE_RENAMED
