"""One Gibbs energy for ions in any solvent, on the mole-fraction scale, from infinite dilution to no solvent at all.

G / RT is the sum of ideal mixing, NRTL among the molecules, Pitzer's Debye-Hueckel term, Born's energy of transfer, and
short-range contact terms. A polymer counts by its segments, so that the fractions x here are those of segments.
Amounts have the shape (S, K, M): K mixtures of M species at each of S temperatures.
"""

from dataclasses import dataclass, replace

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.numerics.arrays import TINY, Floats, Ints, normalized

_CLOSEST_APPROACH = 14.9  # rho of Pitzer's Debye-Hueckel term on the mole-fraction scale
_DECAY = 13.0  # On this scale, the counterpart of alpha = 2 in Pitzer's beta1 term.

# A contact term is a product of fractions, times a combination of this many functions of the composition:
# 1, exp(-13 sqrt(I)), the total fraction of ions, and the square of that fraction.
SHAPES = 4


@dataclass(frozen=True, eq=False)
class Solution:
    """An electrolyte solution of M species at S temperatures. Molecules come before ions.

    The species are made of B building blocks. Volumes and permittivities are relative to those of water.
    """

    charges: Floats  # (M,)
    segments: Floats  # (M,)
    contacts: Floats  # (terms, M): the power of each fraction in a contact term's product
    makeup: Floats  # (B, M): how much of each building block a species holds
    blocks: Floats  # (B, M): each building block as a combination of species
    standard: Floats  # (S, M): the standard chemical potentials over RT
    volumes: Floats  # (S, molecules): the volume of one segment
    permittivities: Floats  # (S, molecules)
    debye: Floats  # (S,): the Debye-Hueckel slope of water, on the mole-fraction scale
    born: Floats  # (S,): Born's energy of a unit charge in water, over RT
    strengths: Floats  # (S, SHAPES, terms): the contact terms' coefficients
    nrtl: NRTLIsotherms | None  # among the molecules

    def take(self, rows: Ints) -> "Solution":
        """Return the same solution at the temperatures with these indices."""
        return replace(
            self,
            standard=self.standard[rows],
            volumes=self.volumes[rows],
            permittivities=self.permittivities[rows],
            debye=self.debye[rows],
            born=self.born[rows],
            strengths=self.strengths[rows],
            nrtl=None if self.nrtl is None else self.nrtl.take(rows),
        )

    def potentials(self, amounts: Floats) -> Floats:
        """Return mu / RT of each species. An ion refers to infinite dilution in water, a solvent to its pure liquid."""
        segments = amounts * self.segments
        total_segments = segments.sum(axis=-1, keepdims=True)
        xs = segments / total_segments
        ionic_strength = 0.5 * (xs @ self.charges**2)[..., None] + TINY

        short_range, short_range_slopes = self._short_range(xs, ionic_strength)
        long_range, long_range_slopes = self._long_range(xs, ionic_strength)
        slopes = short_range_slopes + long_range_slopes
        # The partial molar form of an energy g(x) is g + dg/dx_i - sum(x_j dg/dx_j).
        excess = short_range + long_range + slopes - (xs * slopes).sum(axis=-1, keepdims=True)
        if self.nrtl is not None:
            molecules = slice(self.volumes.shape[1])
            excess[..., molecules] += self.nrtl.ln_gammas(normalized(xs[..., molecules]))

        flory_huggins = np.log(xs) + 1 - self.segments * amounts.sum(axis=-1, keepdims=True) / total_segments
        return np.asarray(self.standard[:, None] + flory_huggins + self.segments * excess)

    def _short_range(self, xs: Floats, ionic_strength: Floats) -> tuple[Floats, Floats]:
        """Return the contact terms' energy for a mole of segments, and its derivatives by the fractions."""
        is_ion = self.charges != 0
        ion_fraction = (xs @ is_ion)[..., None]
        root_strength = np.sqrt(ionic_strength)
        decay = np.exp(-_DECAY * root_strength)
        products = np.exp(np.log(xs) @ self.contacts.T)
        constant, decaying, linear, quadratic = (self.strengths[:, None, shape] for shape in range(SHAPES))
        terms = products * (constant + decaying * decay + ion_fraction * (linear + ion_fraction * quadratic))

        # A fraction acts through the products, through the ionic strength, and through the fraction of ions.
        by_products = terms @ self.contacts / xs
        by_strength = (products * decaying).sum(axis=-1, keepdims=True) * (-_DECAY / 4 * decay / root_strength)
        by_ions = (products * (linear + 2 * ion_fraction * quadratic)).sum(axis=-1, keepdims=True)
        slopes = by_products + by_strength * self.charges**2 + by_ions * is_ion
        return terms.sum(axis=-1, keepdims=True), slopes

    def _long_range(self, xs: Floats, ionic_strength: Floats) -> tuple[Floats, Floats]:
        """Return the Debye-Hueckel and Born energy for a mole of segments, and its derivatives by the fractions.

        The medium consists of the molecules. It has their mean volume, and their permittivity averaged by volume.
        """
        molecules = slice(self.volumes.shape[1])
        volumes = self.volumes[:, None]
        permittivities = self.permittivities[:, None]
        molecule_xs = xs[..., molecules]
        occupied = molecule_xs * volumes
        moles = molecule_xs.sum(axis=-1, keepdims=True)
        volume = occupied.sum(axis=-1, keepdims=True)
        permittivity = (occupied * permittivities).sum(axis=-1, keepdims=True) / volume

        # Both energies are proportional to the ionic strength, which is left out until the end.
        A_x = self.debye[:, None, None] * np.sqrt(moles / (volume * permittivity**3))
        root_strength = np.sqrt(ionic_strength)
        debye_hueckel = -4 / _CLOSEST_APPROACH * A_x * np.log1p(_CLOSEST_APPROACH * root_strength)
        born = 2 * self.born[:, None, None]
        per_strength = debye_hueckel + born * (1 / permittivity - 1)

        # An ion acts through the ionic strength. A molecule acts through the medium's density and its permittivity.
        by_strength = per_strength - 2 * A_x * root_strength / (1 + _CLOSEST_APPROACH * root_strength)
        slopes = by_strength * (self.charges**2 / 2)
        ln_density_slopes = 1 / moles - volumes / volume
        ln_permittivity_slopes = volumes * (permittivities / permittivity - 1) / volume
        slopes[..., molecules] = ionic_strength * (
            debye_hueckel * ln_density_slopes / 2 - (1.5 * debye_hueckel + born / permittivity) * ln_permittivity_slopes
        )
        return ionic_strength * per_strength, slopes
