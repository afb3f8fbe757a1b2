"""One Gibbs energy for ions in any solvent, on the mole-fraction scale, from infinite dilution to no solvent at all.

G / RT is ideal mixing, NRTL among the molecules, Pitzer's Debye-Hueckel term, Born's transfer and a sum of contact
terms. A polymer counts by its segments. Amounts have the shape (S, K, M): K mixtures of M species at S temperatures.
"""

from dataclasses import dataclass, replace

import numpy as np

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.numerics.arrays import TINY, Floats, Ints

_CLOSEST_APPROACH = 14.9
_DECAY = 13.0  # on this scale, the 2 of Pitzer's beta1
SHAPES = 4  # of a contact term: 1, exp(-13 sqrt(I)), and the fraction of ions and its square


@dataclass(frozen=True, eq=False)
class Solution:
    """The first five fields are the same at every temperature; the rest have it as their first axis.

    Molecules come before ions. A row of `contacts` holds the powers of a term's product of fractions, and `strengths`
    (S, SHAPES, terms) its coefficients. Volumes, of a segment, and permittivities are relative to water's.
    """

    charges: Floats
    segments: Floats
    contacts: Floats
    makeup: Floats  # (B, M): how much of each of the B building blocks a species holds
    blocks: Floats  # (B, M): a block as a combination of species
    standard: Floats
    volumes: Floats
    permittivities: Floats
    debye: Floats
    born: Floats  # Born's energy of a unit charge in water
    strengths: Floats
    nrtl: NRTLIsotherms | None

    def take(self, rows: Ints) -> "Solution":
        names = ("standard", "volumes", "permittivities", "debye", "born", "strengths")
        taken = {name: getattr(self, name)[rows] for name in names}
        return replace(self, nrtl=self.nrtl and self.nrtl.take(rows), **taken)

    def potentials(self, amounts: Floats) -> Floats:
        """mu / RT of each species. An ion's refers to infinite dilution in water, a solvent's to its pure liquid."""
        xs = amounts * self.segments
        total = xs.sum(axis=-1, keepdims=True)
        xs, count = xs / total, self.volumes.shape[1]
        strength = 0.5 * (xs @ self.charges**2)[..., None] + TINY
        energy, slopes = self._contacts(xs, strength)
        long_range, long_slopes = self._long_range(xs, strength)
        slopes = slopes + long_slopes
        excess = energy + long_range + slopes - (xs * slopes).sum(axis=-1, keepdims=True)
        if self.nrtl:
            excess[..., :count] += self.nrtl.ln_gammas(xs[..., :count] / xs[..., :count].sum(axis=-1, keepdims=True))
        ideal = np.log(xs) + 1 - self.segments * amounts.sum(axis=-1, keepdims=True) / total
        return np.asarray(self.standard[:, None] + ideal + self.segments * excess)

    def _contacts(self, xs: Floats, strength: Floats) -> tuple[Floats, Floats]:
        """The energy for a mole of segments, and its derivatives by the fractions."""
        is_ion, root = self.charges != 0, np.sqrt(strength)
        products, ions, decay = np.exp(np.log(xs) @ self.contacts.T), (xs @ is_ion)[..., None], np.exp(-_DECAY * root)
        plain, dilute, first, second = (self.strengths[:, None, shape] for shape in range(SHAPES))
        terms = products * (plain + dilute * decay + ions * (first + ions * second))
        by_strength = (products * dilute).sum(axis=-1, keepdims=True) * (-_DECAY / 4 * decay / root)
        by_ions = (products * (first + 2 * ions * second)).sum(axis=-1, keepdims=True)
        slopes = terms @ self.contacts / xs + by_strength * self.charges**2 + by_ions * is_ion
        return terms.sum(axis=-1, keepdims=True), slopes

    def _long_range(self, xs: Floats, strength: Floats) -> tuple[Floats, Floats]:
        """Likewise. The medium is the molecules, with their mean volume and their permittivity by volume."""
        volumes, permittivities = self.volumes[:, None], self.permittivities[:, None]
        molecules = xs[..., : volumes.shape[-1]]
        parts = molecules * volumes
        moles, volume = molecules.sum(axis=-1, keepdims=True), parts.sum(axis=-1, keepdims=True)
        permittivity = (parts * permittivities).sum(axis=-1, keepdims=True) / volume
        slope = self.debye[:, None, None] * np.sqrt(moles / (volume * permittivity**3))
        root, born = np.sqrt(strength), 2 * self.born[:, None, None]
        screening = -4 / _CLOSEST_APPROACH * slope * np.log1p(_CLOSEST_APPROACH * root)
        per_strength = screening + born * (1 / permittivity - 1)
        slopes = (per_strength - 2 * slope * root / (1 + _CLOSEST_APPROACH * root)) * (self.charges**2 / 2)
        ln_permittivity = volumes * (permittivities / permittivity - 1) / volume
        slopes[..., : volumes.shape[-1]] = strength * (
            screening * (1 / moles - volumes / volume) / 2 - (1.5 * screening + born / permittivity) * ln_permittivity
        )
        return strength * per_strength, slopes
