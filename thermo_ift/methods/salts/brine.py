"""A batch of solutions: their salts, their activities, and what lies outside the range of those."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift._notes import brief
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.estimates.electrolytes.ion_pairs import aqueous_pair
from thermo_ift.estimates.electrolytes.pitzer import ln_constant, minerals, pitzer_pair
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent, aqueous, handover, reach
from thermo_ift.methods.interfacial.pair_notes import EXTRAPOLATION_REACH
from thermo_ift.numerics.arrays import TINY, Floats, Value
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.substances import ions
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.substance import Substance

MATTERS = 0.02  # mol/kg
_REACTS_WITH = {
    "OH-": {"acid", "phenol OH", "SH"},
    "CO3-2": {"acid"},
    "HCO3-": {"acid"},
    "PO4-3": {"acid"},
    "H+": {"NH2", "NH", "N", "aryl NH", "aryl N", "pyridine N"},  # "N" is also ammonia's SMILES
}
_PITZER_T = (273.15, 473.15)


class Salt(NamedTuple):
    """One cation and one anion of a brine: their shares of its charge, and the molality of their salt alone at that."""

    cation: str
    anion: str
    shares: tuple[Floats, Floats]
    alone: Floats

    @property
    def weight(self) -> Floats:
        return self.shares[0] * self.shares[1]

    @property
    def name(self) -> str:
        return ions.salt_name(self.cation, self.anion)

    @property
    def is_insoluble(self) -> bool:
        """By the usual rules, which only a salt without parameters needs."""
        hard = self.anion in ("OH-", "F-", "HS-") or ions.charge(self.anion) < -1
        return hard and (ions.charge(self.cation) > 1 or self.cation == "Li+")


class Brine:
    """Solutes in mol/kg, in a solvent of given mole fractions, at S temperatures."""

    def __init__(
        self,
        parameters: Database,
        speciation: Speciation | None,
        T: Floats,
        solvents: Mapping[str, Floats],
        solutes: Mapping[str, Floats],
    ) -> None:
        self.parameters, self.T, self.solutes, self._solvents = parameters, T, solutes, solvents
        self.own, self._speciation = speciation is not None, speciation or aqueous(parameters)
        self._reaches = not self.own or isinstance(speciation, MixedSolvent)
        charges = {ion: abs(ions.charge(ion)) * m for ion, m in solutes.items()}
        total: Value = sum(charges.values()) / 2 + TINY
        self.salts = [
            Salt(c, a, (charges[c] / total, charges[a] / total), total / (ions.counts(c, a)[0] * ions.charge(c)))
            for c, a in product(solutes, solutes)
            if ions.charge(c) > 0 > ions.charge(a)
        ]
        excess = sum(s.weight * s.alone / reach(parameters, s.cation, s.anion) for s in self.salts) + 0 * T
        self.within = 1 / np.maximum(excess * self._reaches, 1.0)  # the dilution of `activities`

    @cached_property
    def activities(self) -> Mapping[str, Floats]:
        return self._activities(self.T, self._solvents, {i: m * self.within for i, m in self.solutes.items()})

    @cached_property
    def osmolality(self) -> Floats:
        """-ln(a_water) per mass of water, in proportion to the molalities beyond the model's range."""
        if "H2O" not in self.activities:
            return np.asarray(sum(self.solutes.values()))
        total = sum(self.solutes.values())
        exact = -np.log(self.activities["H2O"]) / WATER_MASS / self.within
        return np.where(total > 1e-9, np.maximum(exact, 0.1 * total), total)

    def diluted(self, m_max: float, salt: Salt, species: Sequence[str]) -> tuple[list[Floats], Floats]:
        """The activities of these species, with the salt no stronger than `m_max`; and the dilution that takes."""
        factor = np.minimum(m_max / salt.alone, 1.0)
        values, rows = [self._of(self.activities, name) for name in species], np.flatnonzero(factor != self.within)
        if len(rows):
            solvents = {name: x[rows] for name, x in self._solvents.items()}
            found = self._activities(self.T[rows], solvents, {i: (m * factor)[rows] for i, m in self.solutes.items()})
            values = [value.copy() for value in values]
            for value, name in zip(values, species, strict=True):
                value[rows] = self._of(found, name)
        return values, factor

    def _of(self, activities: Mapping[str, Floats], name: str) -> Floats:
        if name not in activities:
            raise InputError(f"Your speciation gives no activity of {name}, only of {', '.join(activities)}.")
        return activities[name]

    def _activities(
        self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]
    ) -> Mapping[str, Floats]:
        found = self._speciation.activities(T, solvents, solutes)
        if not self.own:
            return found
        try:
            checked = {ions.ion_named(k) or k: np.broadcast_to(np.asarray(v, float), T.shape) for k, v in found.items()}
        except (AttributeError, TypeError, ValueError):
            raise InputError("speciation.activities() must return a dict of names and arrays as long as T.") from None
        if bad := [name for name, values in checked.items() if not (np.isfinite(values) & (values >= 0)).all()]:
            raise InputError(f"Your speciation gives {bad[0]} an activity that is negative or not finite.")
        if np.max(checked.get("H2O", 1.0)) > 10:
            raise InputError("Your speciation gives H2O an activity far above one. That of pure water is 1, not 55.5.")
        return checked

    def reactions(self, compounds: Sequence[Substance]) -> Iterator[str]:
        """Warnings of components that the solutes would turn into ions."""
        for compound in compounds:
            groups = structure.counts if (structure := structure_of(compound.smiles)) else {compound.smiles: 1}
            for ion, partners in _REACTS_WITH.items():
                if ion in self.solutes and partners & set(groups) and self.solutes[ion].max() > 1e-4:
                    yield f"{ion} turns {compound.name} into a salt, which is left out: the value may be far off."

    def describe(self, outcome: Outcome) -> None:
        """The activities' sources, and what lies outside their range."""
        database = self.parameters
        shipped = isinstance(self._speciation, MixedSolvent)
        if self.own and not shipped:
            outcome.sources["Activities of the solutes: your speciation"] = None
            return
        for salt in self.salts:
            pair = pitzer_pair(database, salt.cation, salt.anion)
            if not shipped:
                outcome.sources[f"Pitzer parameters of {salt.name} [{pair.tier}]: {pair.source}"] = None
            if shipped or (salt.weight * salt.alone > handover(database, salt.cation, salt.anion)).any():
                terms = aqueous_pair(database, salt.cation, salt.anion)
                outcome.sources[f"Mixed-solvent activities of {salt.name} [{terms.tier}]: {brief(terms.source)}"] = None
            if pair.tier == "estimated" and salt.is_insoluble and (salt.weight * salt.alone > MATTERS).any():
                outcome.warn(f"{salt.name} is taken as dissolved, though it may well precipitate.")
        if self.T.min() < _PITZER_T[0] - EXTRAPOLATION_REACH or self.T.max() > _PITZER_T[1]:
            outcome.warn(
                "The brine's activities are extrapolated: they hold from {:.0f} to {:.0f} K.".format(*_PITZER_T)
            )
        self.check_saturation(outcome)

    def check_saturation(self, outcome: Outcome) -> None:
        for row in minerals(self.parameters, list(self.solutes)):
            pair_ions = row["ions"].split()
            present = np.minimum(*(self.solutes[ion] for ion in pair_ions)) > MATTERS
            if present.any():
                ln_product = int(row["water"]) * -WATER_MASS * self.osmolality + sum(
                    n * np.log(self.activities[ion] / self.within + TINY)
                    for ion, n in zip(pair_ions, ions.counts(*pair_ions), strict=True)
                )
                if (present & (ln_product > ln_constant(row, self.T) + 0.15)).any():
                    outcome.warn(f"The brine is supersaturated in {row['name']}; all its salt is taken as dissolved.")
