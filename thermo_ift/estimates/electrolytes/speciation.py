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
from thermo_ift.estimates.electrolytes.pitzer import pitzer_brine, pitzer_molality_limit, pitzer_pair
from thermo_ift.estimates.electrolytes.species import H2O, PROTON, Molecule
from thermo_ift.numerics.arrays import TINY, Floats, Value
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import charge, counts
from thermo_ift.substances.substance import Substance

MIXED_SOLVENT = "mixed-solvent"  # the value of ``speciation=`` that selects that model alone

_MIN_TOTAL = 1e-40  # mol/kg. An absent species is given this amount, so that its logarithm is finite.
_DATA_MARGIN = 1.3  # The mixed-solvent model stays valid a little beyond its data: up to this multiple; assumed.

# Where the mixed-solvent model takes a salt over from Pitzer's. All three are assumed.
_MIN_DATA_RATIO = 1.2  # Its data must go this many times as far as Pitzer's parameters hold.
_WEAK_ACID_HANDOVER = 1e-5  # mol/kg, for phosphoric acid, since Pitzer's model has no weak acid
_ISOTHERMAL_HANDOVER = 1.0  # mol/kg, where Pitzer's parameters are for 25 C only


@dataclass(frozen=True, eq=False)
class MixedSolvent:
    """The mixed-solvent model as a `Speciation`. The solvents are among `compounds`; if none is, it takes water."""

    database: Database
    compounds: Sequence[Substance] = ()

    def activities(self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]) -> dict[str, Floats]:
        """Return the activity of each true species. `Speciation.activities` gives the scales and the units."""
        molecules, xs, molar_mass = self._solvent_mixture(T, solvents)
        electrolyte = with_pairs(self.database, molecules, sorted(solutes))
        blocks = electrolyte.blocks
        solution = electrolyte.at(T)

        solute_totals = [solutes[name] for name in blocks[len(molecules) :]]
        totals = np.column_stack([xs / molar_mass[:, None], *solute_totals])  # mol/kg
        potentials = dissociate(solution, np.maximum(totals, _MIN_TOTAL)[:, None]).potentials[:, 0]
        if not np.isfinite(potentials).all():
            raise ConvergenceError("The acid's dissociation was not found: there is too little water for its protons.")

        of_species = potentials @ solution.makeup - solution.standard
        ln_activities = dict(zip(electrolyte.species, of_species.T, strict=True))
        # A block takes its own potential, so that H+ is reported without the water of H3O+.
        ln_activities |= dict(zip(blocks, potentials.T, strict=True))

        solute_species = electrolyte.species[len(molecules) :]
        activities = {name: np.exp(ln_activities[name]) / WATER_MASS for name in solute_species}
        if H2O in blocks:
            activities[H2O] = np.exp(ln_activities[H2O]) / xs[:, blocks.index(H2O)]
        return activities

    def _solvent_mixture(self, T: Floats, solvents: Mapping[str, Floats]) -> tuple[list[Molecule], Floats, Floats]:
        """Return the solvents' molecules, their salt-free mole fractions, and their mean molar mass in kg/mol."""
        present = [compound for compound in self.compounds if compound.name in solvents]
        if not present:
            return [Molecule(H2O)], np.ones((len(T), 1)), np.full(len(T), WATER_MASS)
        molecules = [molecule_of(compound) for compound in present]
        xs = np.column_stack([solvents[compound.name] for compound in present])
        molar_masses = [compound.MW * 1e-3 for compound in present]
        return molecules, xs, xs @ molar_masses


def handover(database: Database, cation: str, anion: str) -> float:
    """Return the molality at which the mixed-solvent model takes a salt over from Pitzer's, or infinity for never."""
    if (cation, anion) == (PROTON, "H2PO4-"):
        return _WEAK_ACID_HANDOVER
    pitzer = pitzer_pair(database, cation, anion)
    fitted = fitted_pair(database, H2O, cation, anion)
    if fitted is None or fitted.m_max < _MIN_DATA_RATIO * pitzer.m_valid:
        return np.inf
    if pitzer.depends_on_temperature:
        return pitzer.m_valid
    # The mixed-solvent model at least takes its terms as energies, which gives them some dependence on temperature.
    return _ISOTHERMAL_HANDOVER


def reach(database: Database, cation: str, anion: str) -> float:
    """Return the molality of a salt beyond which neither model is evaluated."""
    pitzer_limit = pitzer_molality_limit(database, cation, anion)
    fitted = fitted_pair(database, H2O, cation, anion)
    if fitted and handover(database, cation, anion) < np.inf:
        return max(_DATA_MARGIN * fitted.m_max, pitzer_limit)
    return pitzer_limit


def _relative_concentration(database: Database, solutes: Mapping[str, Floats]) -> Floats:
    """Return a brine's concentration over the one at which the mixed-solvent model takes it over.

    Each salt counts as if it were alone at the brine's total charge, weighted by its ions' shares of that charge.
    """
    charges = {ion: abs(charge(ion)) * m for ion, m in solutes.items()}
    total_charge: Value = sum(charges.values()) / 2 + TINY
    ratio = 0 * total_charge
    for cation, anion in product(solutes, solutes):
        if not charge(cation) > 0 > charge(anion):
            continue
        m_handover = handover(database, cation, anion)
        if m_handover < np.inf:
            cation_count = counts(cation, anion)[0]
            divisor = total_charge * cation_count * charge(cation) * m_handover
            ratio = ratio + charges[cation] * charges[anion] / divisor
    return np.asarray(ratio)


def aqueous(database: Database) -> Speciation:
    """Return the default model: Pitzer's, continued by the mixed-solvent model. It takes every solvent for water."""
    return Continued(pitzer_brine(database), MixedSolvent(database), partial(_relative_concentration, database))
