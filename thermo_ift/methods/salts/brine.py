"""`Brine`: the salts of S solutions, and the activities of their ions."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent, aqueous, reach
from thermo_ift.numerics.arrays import TINY, Floats, Value
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.states import Solutes
from thermo_ift.substances import ions

NOTICEABLE_MOLALITY = 0.02  # mol/kg. From here on, a salt's weaknesses are worth a warning.
_IDEAL_BELOW = 1e-9  # mol/kg. Below this, rounding swamps the logarithm of water's activity.
_LEAST_OSMOTIC_COEFFICIENT = 0.1  # An extrapolated model could otherwise raise water's activity above one.
_IMPOSSIBLE_WATER_ACTIVITY = 10  # Such a value is on the molality scale, on which pure water has 55.5.


class Salt(NamedTuple):
    """One cation and one anion of a brine."""

    cation: str
    anion: str
    shares: tuple[Floats, Floats]  # each ion's share of the brine's charge of its sign
    alone: Floats  # mol/kg, the molality at which this salt by itself would have the brine's charge

    @property
    def ions(self) -> tuple[str, str]:
        return self.cation, self.anion

    @property
    def weight(self) -> Floats:
        """Its share of the brine. The weights of all the salts sum to one."""
        return self.shares[0] * self.shares[1]

    @property
    def molality(self) -> Floats:
        """Its own part of the brine, [mol/kg]."""
        return self.weight * self.alone

    @property
    def name(self) -> str:
        return ions.salt_name(self.cation, self.anion)

    @property
    def is_acid(self) -> bool:
        return self.cation == "H+"


class Brine:
    """Solutes in mol/kg, in solvents of given mole fractions, at S temperatures.

    `speciation` is the model that the user chose, or None for the default. A shipped model is never evaluated beyond
    its range: `activities` are those of the brine diluted by the factor `dilution`, which is one within the range.
    """

    def __init__(
        self,
        database: Database,
        speciation: Speciation | None,
        T: Floats,
        solvents: Mapping[str, Floats],
        solutes: Solutes,
    ) -> None:
        self.database = database
        self.T = T
        self.solutes = solutes
        self.salts = _salts_of(solutes)
        self.chosen_speciation = speciation
        self._speciation = speciation or aqueous(database)
        self._solvents = solvents

        self.dilution = np.ones_like(T)
        if speciation is None or isinstance(speciation, MixedSolvent):
            over_range = sum(salt.molality / reach(database, *salt.ions) for salt in self.salts)
            self.dilution = self.dilution / np.maximum(over_range, 1.0)

    @cached_property
    def activities(self) -> Mapping[str, Floats]:
        diluted = {name: molality * self.dilution for name, molality in self.solutes.items()}
        return self._activities_of(self.T, self._solvents, diluted)

    @cached_property
    def osmolality(self) -> Floats:
        """-ln(a_water) over water's molar mass. Beyond the model's range it grows in proportion, [mol/kg]."""
        total = np.asarray(sum(self.solutes.values()))
        if "H2O" not in self.activities:
            return total
        by_model = -np.log(self.activities["H2O"]) / WATER_MASS / self.dilution
        return np.where(total > _IDEAL_BELOW, np.maximum(by_model, _LEAST_OSMOTIC_COEFFICIENT * total), total)

    def activities_up_to(self, m_max: float, salt: Salt, species: Sequence[str]) -> tuple[list[Floats], Floats]:
        """The activities of some species with the salt no stronger than `m_max`, and the dilution which that takes."""
        dilution = np.minimum(m_max / salt.alone, 1.0)
        values = [_activity_of(name, self.activities).copy() for name in species]
        rows = np.flatnonzero(dilution != self.dilution)
        if len(rows):
            solvents = {name: x[rows] for name, x in self._solvents.items()}
            solutes = {name: (molality * dilution)[rows] for name, molality in self.solutes.items()}
            diluted = self._activities_of(self.T[rows], solvents, solutes)
            for value, name in zip(values, species, strict=True):
                value[rows] = _activity_of(name, diluted)
        return values, dilution

    def _activities_of(self, T: Floats, solvents: Mapping[str, Floats], solutes: Solutes) -> Mapping[str, Floats]:
        activities = self._speciation.activities(T, solvents, solutes)
        return activities if self.chosen_speciation is None else _checked(activities, T)


def _salts_of(solutes: Solutes) -> list[Salt]:
    """Every pair of a cation and an anion."""
    charges = {ion: abs(ions.charge(ion)) * molality for ion, molality in solutes.items()}
    total: Value = sum(charges.values()) / 2 + TINY
    salts = []
    for cation, anion in product(solutes, solutes):
        if ions.charge(cation) > 0 > ions.charge(anion):
            charge_per_formula = ions.counts(cation, anion)[0] * ions.charge(cation)
            shares = charges[cation] / total, charges[anion] / total
            salts.append(Salt(cation, anion, shares, total / charge_per_formula))
    return salts


def _activity_of(name: str, activities: Mapping[str, Floats]) -> Floats:
    if name not in activities:
        raise InputError(f"Your speciation gives no activity of {name}, only of {', '.join(activities)}.")
    return activities[name]


def _checked(activities: Mapping[str, Floats], T: Floats) -> dict[str, Floats]:
    """What a user's model returned, as arrays over the states under the ions' standard names."""
    try:
        checked = {
            ions.ion_named(name) or name: np.broadcast_to(np.asarray(values, float), T.shape)
            for name, values in activities.items()
        }
    except (AttributeError, TypeError, ValueError):
        raise InputError("speciation.activities() must return a dict of names and arrays as long as T.") from None
    for name, values in checked.items():
        if not (np.isfinite(values) & (values >= 0)).all():
            raise InputError(f"Your speciation gives {name} an activity that is negative or not finite.")
    if np.max(checked.get("H2O", 1.0)) > _IMPOSSIBLE_WATER_ACTIVITY:
        raise InputError("Your speciation gives H2O an activity far above one. That of pure water is 1, not 55.5.")
    return checked
