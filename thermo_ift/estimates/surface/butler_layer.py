"""Butler's equation as the project uses it: its activity model, and areas tuned on measurements."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.models import Isotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.estimates.interfacial.pair import pair_of
from thermo_ift.estimates.solubility.mutual import canonical_places, from_binary_evidence
from thermo_ift.models import butler
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.numerics.constants import AVOGADRO, T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_FILM = 0.002  # N/m
_BASE_VOLUME = 80e-6  # m^3/mol


def kind_of(compounds: Sequence[Substance]) -> str:
    """The class of mixture, each of which has its own measured error."""
    if any(compound.is_gas for compound in compounds):
        return "gas"
    if any("." in compound.smiles for compound in compounds):
        return "ionic"
    return "aqueous" if any(compound.CAS == WATER for compound in compounds) else "organic"


def binary_nrtl(database: Database, first: Substance, second: Substance) -> NRTLPair | None:
    """A pair in canonical order by itself; None for a gas, which has no pure liquid to refer to."""
    with suppress(MissingDataError):
        return None if first.is_gas or second.is_gas else from_binary_evidence(database, first, second).nrtl
    return None


def binary_liquid(database: Database, compounds: Sequence[Substance]) -> PairwiseNRTL:
    """NRTL from binary evidence alone, not bent by the ternary fit. Pairs without any are ideal."""
    pairs = {(i, j): binary_nrtl(database, compounds[i], compounds[j]) for i, j in canonical_places(compounds)}
    return PairwiseNRTL.of(len(compounds), {places: pair for places, pair in pairs.items() if pair})


def traits(database: Database, compounds: Sequence[Substance]) -> Floats:
    """A row for each compound, with the columns that `Tuning.solve` names."""
    water = next((compound for compound in compounds if compound.CAS == WATER), None)
    rows = []
    for compound in compounds:
        structure = structure_of(compound.smiles)
        counts, volume = (structure.counts, structure.volume) if structure else ({}, 1.0)
        donors = sum(n for group, n in counts.items() if group.endswith(("OH", "acid", "NH", "NH2")))
        rings = sum(n for group, n in counts.items() if group.startswith("aromatic")) / 6
        film = pair_of(database, compound, water).tension(T_ROOM) if water and structure else 0.0
        rows.append([compound is water, "." in compound.smiles, donors / volume, rings / volume, film])
    return np.array(rows)


class Tuning(NamedTuple):
    """ln(area / sphere's) is linear in ln V and the traits.

    A molecule in the surface has neighbours in its own layer and below it: its ln gamma is `bonding` times
    that of the layer's composition plus `contact` times that of the bulk's.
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
        return cls(*(database.constant(f"butler_{name}") for name in cls._fields))

    def solve(
        self, liquid: Isotherms, T: Floats, xs: Floats, tensions: Floats, volumes: Floats, kinds: Floats
    ) -> tuple[Floats, Floats]:
        """The tension and the surface's composition. `kinds` holds each component's traits."""
        is_water, is_ionic, donors, rings, films = np.moveaxis(kinds, -1, 0)
        correction = self.level + self.size * np.log(volumes / _BASE_VOLUME) + self.water * is_water
        correction += self.ionic * is_ionic + self.donors * donors + self.aromatic * rings
        areas = np.exp(correction) * volumes ** (2 / 3) * AVOGADRO ** (1 / 3)
        # A film of oil on water has a second interface beneath it, whose tension takes the place of `contact`.
        # So water saturated with an oil follows Antonow's rule, as it does in fact.
        films = films * (xs * is_water).sum(axis=1, keepdims=True) ** 4
        contact = self.contact * np.exp(-films / _FILM)

        def surface_activity(surface: Floats, rows: Ints) -> tuple[Floats, Floats]:
            ln_gammas, slopes = liquid.take(rows).with_slopes(surface[:, None])
            return self.bonding * ln_gammas[:, 0], self.bonding * slopes[:, 0]

        ln_gammas = (1 - contact) * liquid.ln_gammas(xs[:, None])[:, 0]
        activities = xs * np.exp(ln_gammas)
        sigma, surface = butler.solve(T, xs, activities, tensions + films, areas, surface_activity)
        return np.maximum(sigma, 0.0), surface
