"""The shipped models of a solution's activities, behind the `Speciation` protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.bulk.electrolyte.brine import Continued, Speciation
from thermo_ift.bulk.electrolyte.dissociation import dissociate
from thermo_ift.estimates.electrolytes.ion_pairs import fitted_pair, molecule_of, with_pairs
from thermo_ift.estimates.electrolytes.pitzer import pitzer_brine, pitzer_pair, pitzer_reach
from thermo_ift.estimates.electrolytes.species import H2O, PROTON, Molecule
from thermo_ift.numerics.arrays import TINY, Floats, Value
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts
from thermo_ift.substances.substance import Substance

MIXED_SOLVENT = "mixed-solvent"
_TRACE = 1e-40  # mol/kg
_BEYOND_DATA = 1.3  # the mixed-solvent model stays sound a little beyond its data


@dataclass(frozen=True, eq=False)
class MixedSolvent:
    """For solvents among `compounds`; with none named, in water."""

    database: Database
    compounds: Sequence[Substance] = ()

    def activities(self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]) -> dict[str, Floats]:
        present = [compound for compound in self.compounds if compound.name in solvents]
        molecules = [molecule_of(compound) for compound in present] or [Molecule(H2O)]
        xs = np.column_stack([solvents[compound.name] for compound in present] or [np.ones_like(T)])
        mass = xs @ ([compound.MW * 1e-3 for compound in present] or [WATER_MASS])
        electrolyte = with_pairs(self.database, molecules, sorted(solutes))
        blocks, solution = electrolyte.blocks, electrolyte.at(T)
        totals = np.column_stack([xs / mass[:, None], *(solutes[name] for name in blocks[len(molecules) :])])
        potentials = dissociate(solution, np.maximum(totals, _TRACE)[:, None]).potentials[:, 0]
        if not np.isfinite(potentials).all():
            raise ConvergenceError("The acid's dissociation was not found: there is too little water for its protons.")
        ln = dict(zip(electrolyte.species, (potentials @ solution.makeup - solution.standard).T, strict=True))
        ln |= dict(zip(blocks, potentials.T, strict=True))
        found = {name: np.exp(ln[name]) / WATER_MASS for name in electrolyte.species[len(molecules) :]}
        return found | ({H2O: np.exp(ln[H2O]) / xs[:, blocks.index(H2O)]} if H2O in blocks else {})


def handover(database: Database, cation: str, anion: str) -> float:
    """The molality at which the mixed-solvent model takes a salt over from Pitzer's; infinite if it never does."""
    pitzer, fitted = pitzer_pair(database, cation, anion), fitted_pair(database, H2O, cation, anion)
    if (cation, anion) == (PROTON, "H2PO4-"):  # Pitzer's model has no weak acid
        return 1e-5
    if fitted is None or fitted.m_max < 1.2 * pitzer.sure:
        return np.inf
    return pitzer.sure if pitzer.has_trend else 1.0  # the other model at least takes its terms as energies


def reach(database: Database, cation: str, anion: str) -> float:
    """The molality beyond which neither model is asked."""
    fitted, own = fitted_pair(database, H2O, cation, anion), pitzer_reach(database, cation, anion)
    if fitted and handover(database, cation, anion) < np.inf:
        return max(_BEYOND_DATA * fitted.m_max, own)
    return own


def _strength(database: Database, solutes: Mapping[str, Floats]) -> Floats:
    """Each salt counts as if alone at the brine's total charge, weighted by its ions' shares of that."""
    charges = {ion: abs(charge(ion)) * m for ion, m in solutes.items()}
    total: Value = sum(charges.values()) / 2 + TINY
    parts = (
        charges[c] * charges[a] / (total * counts(c, a)[0] * charge(c) * limit)
        for c, a in product(solutes, solutes)
        if charge(c) > 0 > charge(a) and (limit := handover(database, c, a)) < np.inf
    )
    return np.asarray(sum(parts, 0 * total))


def aqueous(database: Database) -> Speciation:
    """The default. It takes every solvent for water."""
    return Continued(pitzer_brine(database), MixedSolvent(database), partial(_strength, database))
