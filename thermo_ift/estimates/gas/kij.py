"""Peng-Robinson's kij for every pair with a gas: ChemSep's own, or else that of the nearest pair that it has.

Zero would be far off. It puts the tension of a heavy alkane under CO2 2 to 3 mN/m too low.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.eos.gas_mixture import GasMixture
from thermo_ift.numerics.arrays import Floats
from thermo_ift.substances.substance import Substance, load_substance, substance_of
from thermo_ift_adapters.cubic import kij_partners, published_kijs
from thermo_ift_adapters.identifiers import CARBON_DIOXIDE, METHANE, NITROGEN

_FEWEST_PARTNERS = 3  # A gas with fewer hydrocarbons in the table, such as argon, borrows nitrogen's.


class Kij(NamedTuple):
    value: float
    label: str  # "published" or "estimated"
    origin: str


_ZERO = Kij(0.0, "estimated", "zero")


def kij_of(first: Substance, second: Substance) -> Kij:
    """Return the pair's kij, with where it comes from."""
    gas, solvent = sorted((first, second), key=lambda substance: substance.Tc or np.inf)
    if gas.CAS == CARBON_DIOXIDE and solvent.is_water:  # With ChemSep's, the measured tensions are fitted worse.
        return _ZERO
    if (published := published_kijs(gas.CAS).get(solvent.CAS)) is not None:
        return Kij(published, "published", f"{published:g}, from ChemSep through thermo")
    if not needs_kij(gas, solvent):
        return _ZERO

    lender = gas
    if len(_hydrocarbon_partners(gas.CAS)) < _FEWEST_PARTNERS:
        if not gas.is_nonpolar:
            return _ZERO
        lender = load_substance(NITROGEN)
    partners = _hydrocarbon_partners(lender.CAS)
    alike = [partner for partner in partners if partner.is_aromatic == solvent.is_aromatic]
    nearest = min(alike or partners, key=lambda partner: abs((partner.Tc or 0.0) - (solvent.Tc or 0.0)))
    value = published_kijs(lender.CAS)[nearest.CAS]
    return Kij(value, "estimated", f"{value:g}, ChemSep's for {lender.name} + {nearest.name}")


def needs_kij(gas: Substance, solvent: Substance) -> bool:
    """Return whether zero is far off for a gas in a solvent. From ethane on, hydrocarbons mix almost ideally."""
    is_unlike = gas.is_light_gas and (gas.CAS == METHANE or not gas.is_hydrocarbon)
    return is_unlike and (solvent.is_hydrocarbon or (solvent.is_organic and not solvent.is_light_gas))


def kij_matrix(substances: Sequence[Substance]) -> Floats:
    """Return the kij of every pair."""
    kijs = np.zeros((len(substances), len(substances)))
    for (i, first), (j, second) in combinations(enumerate(substances), 2):
        kijs[i, j] = kijs[j, i] = kij_of(first, second).value
    return kijs


def gas_mixture(substances: Sequence[Substance]) -> GasMixture:
    """Return Peng-Robinson's equation for a gas of these components."""
    for substance in substances:
        if not substance.has_critical_constants:
            raise MissingDataError(f"{substance.name} cannot be a gas here, since it lacks Tc, Pc or omega.")
    Tcs, Pcs, omegas = np.array([(substance.Tc, substance.Pc, substance.omega) for substance in substances]).T
    return GasMixture(Tcs, Pcs, omegas, kij_matrix(substances))


@cache
def _hydrocarbon_partners(CAS: str) -> list[Substance]:
    return [partner for partner in map(substance_of, kij_partners(CAS)) if partner.is_hydrocarbon]
