"""The ionic liquids that split from water: their table, and their mixed-solvent model.

Each liquid holds four species: water, ion pairs, free cations and free anions.
"""

import math

import numpy as np

from thermo_ift.bulk.activity.pairwise import NRTLPair
from thermo_ift.estimates.electrolytes.species import BJERRUM, H2O, Electrolyte, Formed, Molecule
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import AVOGADRO, WATER_MASS

ALPHA = 0.2  # NRTL's non-randomness for water and an ion pair, the customary value for a pair that splits

_PAIR = "pair"
_CATION = "c+"
_ANION = "a-"

_PERMITTIVITY = 12.0  # the relative permittivity of any ionic liquid; assumed
_PACKING_FRACTION = 0.64  # the share of the liquid's volume that its ions fill, as randomly packed spheres do
_WATER_DENSITY = 997.0  # kg/m^3, at 25 C


def nrtl_of(row: Row) -> NRTLPair:
    """Return the NRTL parameters in a row of the table, with water as component 1 and the ion pair as component 2."""
    coefficients = np.zeros((2, 4))
    coefficients[:, :3] = np.array(row["taus"].split(), float).reshape(2, 3)  # The table has no term in T.
    return NRTLPair(coefficients, ALPHA, (float(row["Tmin"]), float(row["Tmax"])))


def _ion_radius(volume: float) -> float:
    """Return the radius in m of two equal spheres that fill a liquid of this molar volume."""
    return float((_PACKING_FRACTION * volume / AVOGADRO * 3 / (8 * math.pi)) ** (1 / 3))


def _fuoss_constant(distance: float) -> float:
    """Return Fuoss's constant, in kg/mol, of the pairing of two ions in water at 25 C.

    K = (4/3) pi a^3 N_A rho exp(l_B / a), where a is their `distance` in contact and l_B is the Bjerrum length.
    """
    return 4 / 3 * math.pi * distance**3 * AVOGADRO * _WATER_DENSITY * math.exp(BJERRUM / distance)


def with_water(volume: float, nrtl: NRTLPair) -> Electrolyte:
    """Return the model of water and an ionic liquid of this molar volume, in m^3/mol."""
    radius = _ion_radius(volume)
    ln_pairing_constant = math.log(_fuoss_constant(2 * radius) / WATER_MASS)  # on the mole-fraction scale

    def pair_standard_potential(T: Floats) -> Floats:
        # Fuoss's constant holds at infinite dilution in water, but NRTL refers the pair to its pure liquid.
        # So the pair's limiting ln gamma, tau_12 + tau_21 G_21, is taken off.
        tau12, tau21 = nrtl.taus(T).T
        return np.asarray(-ln_pairing_constant - tau12 - tau21 * np.exp(-ALPHA * tau21))

    return Electrolyte(
        molecules=[Molecule(H2O), Molecule(_PAIR, volume, _PERMITTIVITY)],
        ions=[_CATION, _ANION],
        blocks=[H2O, _CATION, _ANION],
        formed={_PAIR: Formed({_CATION: 1, _ANION: 1}, pair_standard_potential)},
        contacts={},
        radius=radius,
        nrtl=nrtl.at,
    )


def totals_of(amounts: Floats) -> Floats:
    """Return the mole fractions of water and of the ionic liquid, from the species' amounts along the last axis."""
    water = amounts[..., 0]
    pairs_and_free_cations = amounts[..., 1] + amounts[..., 2]
    totals = np.stack([water, pairs_and_free_cations], axis=-1)
    return np.asarray(totals / totals.sum(axis=-1, keepdims=True))
