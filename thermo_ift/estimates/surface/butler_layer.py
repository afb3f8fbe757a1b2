"""The inputs of Butler's equation: its activity model, and molar areas that are tuned on measurements.

The equation is in `models.butler`, and this project's corrections to it are in `models.butler_corrections`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.estimates.interfacial.pair import pair_of
from thermo_ift.estimates.solubility.mutual import canonical_places, from_binary_evidence
from thermo_ift.estimates.solubility.water_affinity import HYDROGEN_BOND_DONORS
from thermo_ift.models import butler, butler_corrections
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance

_AROMATIC_CARBONS = ("aromatic CH", "aromatic C")
_CARBONS_PER_RING = 6


def kind_of(compounds: Sequence[Substance]) -> str:
    """Return the class of a mixture: "gas", "ionic", "aqueous" or "organic". Each has its own measured error."""
    if any(compound.is_gas for compound in compounds):
        return "gas"
    if any(compound.is_ionic for compound in compounds):
        return "ionic"
    if any(compound.is_water for compound in compounds):
        return "aqueous"
    return "organic"


def binary_nrtl(database: Database, first: Substance, second: Substance) -> NRTLPair | None:
    """Return the NRTL parameters of a pair in canonical order, from its binary evidence alone.

    The result is None if there is no evidence, and for a gas, which has no pure liquid to refer to.
    """
    if first.is_gas or second.is_gas:
        return None
    try:
        return from_binary_evidence(database, first, second).nrtl
    except MissingDataError:
        return None


def binary_liquid(database: Database, compounds: Sequence[Substance]) -> PairwiseNRTL:
    """Return a mixture's NRTL model without the adjustment to ternary tie lines. Pairs without evidence are ideal."""
    pairs = {}
    for i, j in canonical_places(compounds):
        nrtl = binary_nrtl(database, compounds[i], compounds[j])
        if nrtl is not None:
            pairs[i, j] = nrtl
    return PairwiseNRTL.of(len(compounds), pairs)


def traits(database: Database, compounds: Sequence[Substance]) -> Floats:
    """Return the descriptors that `Tuning.solve` needs, with a row for each compound.

    The five columns are: one for water; one for an ionic compound; the hydrogen-bond donors and the aromatic rings,
    each for 100 cm^3/mol of McGowan's volume; and, in a mixture with water, the tension against it at 25 C in N/m.
    """
    water = next((compound for compound in compounds if compound.is_water), None)
    rows = []
    for compound in compounds:
        donors = rings = tension_against_water = 0.0
        structure = compound.structure
        if structure is not None:
            donor_count = sum(structure.counts.get(group, 0) for group in HYDROGEN_BOND_DONORS)
            ring_count = sum(structure.counts.get(group, 0) for group in _AROMATIC_CARBONS) / _CARBONS_PER_RING
            donors = donor_count / structure.volume
            rings = ring_count / structure.volume
            if water is not None:
                tension_against_water = pair_of(database, compound, water).tension(T_ROOM)
        rows.append([compound is water, compound.is_ionic, donors, rings, tension_against_water])
    return np.array(rows)


class Tuning(NamedTuple):
    """The eight fitted coefficients of Butler's equation, which are the ``butler_`` rows of the table of constants.

    The first six correct the logarithm of a molar area: a constant, a term in ln V, and one for each of the first four
    `traits`.

    A molecule in the surface has neighbours in its own layer and below it. So its ln gamma is `bonding` times that at
    the layer's composition, plus `contact` times that in the bulk.
    """

    level: float
    size: float
    water: float
    ionic: float
    donors: float
    aromatic: float
    bonding: float
    contact: float

    @classmethod
    def of(cls, database: Database) -> "Tuning":
        """Return the coefficients that this database holds."""
        return cls(*(database.constant(f"butler_{name}") for name in cls._fields))

    def solve(
        self, liquid: Isotherms, T: Floats, xs: Floats, tensions: Floats, volumes: Floats, kinds: Floats
    ) -> tuple[Floats, Floats]:
        """Return the mixture's surface tension in N/m, and the mole fractions of its surface layer.

        The bulk's mole fractions `xs`, the pure `tensions` and the molar `volumes` have a row for each state. `kinds`
        holds the components' `traits`, for all states or for each.
        """
        is_water, is_ionic, donors, rings, tensions_against_water = np.moveaxis(kinds, -1, 0)
        class_terms = self.ionic * is_ionic + self.donors * donors + self.aromatic * rings
        areas = butler_corrections.molar_areas(volumes, self.level, self.size, self.water * is_water, class_terms)
        x_water = (xs * is_water).sum(axis=1, keepdims=True)
        films = butler_corrections.film_tensions(tensions_against_water, x_water)

        def surface_activity(surface: Floats, rows: Ints) -> tuple[Floats, Floats]:
            ln_gammas, slopes = liquid.take(rows).with_slopes(surface[:, None])
            return self.bonding * ln_gammas[:, 0], self.bonding * slopes[:, 0]

        # The share of the bulk's ln gamma that the surface keeps cancels from the ratio of the two activities.
        contact = butler_corrections.bulk_contact(self.contact, films)
        bulk_ln_gammas = liquid.ln_gammas(xs[:, None])[:, 0]
        activities = xs * np.exp((1 - contact) * bulk_ln_gammas)
        sigma, surface = butler.solve(T, xs, activities, tensions + films, areas, surface_activity)
        return np.maximum(sigma, 0.0), surface
