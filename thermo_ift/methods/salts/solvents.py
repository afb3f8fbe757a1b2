"""The salt-free components of a system as the solvent of a brine: what both corrections for salts start from."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import Reason, refusal, source, warning
from thermo_ift.estimates.electrolytes.ion_pairs import molecule_of
from thermo_ift.estimates.electrolytes.salt_terms import setschenow
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent
from thermo_ift.methods.salts.brine import Brine
from thermo_ift.methods.salts.brine_notes import notes_on_activities, reaction_warnings
from thermo_ift.methods.salts.rise import SaltRise
from thermo_ift.numerics.arrays import Floats
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Calculation
from thermo_ift.pipeline.states import Solutes, States
from thermo_ift.pipeline.system import System

ICE_POINT = 273.15  # K
_SALTING_ERROR = 0.35  # of the change that salting out makes; assumed
_LEAST_PERMITTIVITY = 15.0  # Salts hardly dissolve in a solvent of lower relative permittivity.
_ONE_SOLVENT = 0.8  # A solvent whose main component has a lower mass fraction than this counts as mixed.
_SALTING_OUT = source(
    "Salting out", "from each compound's size and Weisenberger & Schumpe's ion constants", "estimated"
)
_MIXED_SOLVENT = "The salts' effect in a mixed solvent is a weak estimate, between those in its pure solvents."
_NEGATIVE = "With these salts the tension comes out negative. Check their terms."


@dataclass
class SaltedPhases(Phases):
    """The phases that the inner method found for `inner_states`, and the brine that the first of them holds."""

    inner_states: States
    inner_phases: Phases
    brine: Brine
    solvent: Floats  # (S, N), the brine's salt-free mole fractions

    def inner_tension(self, inner: Calculation[Any]) -> Outcome:
        """The inner method's outcome, before the salts' own rise is added."""
        return inner.tension(self.inner_states, replace(self.inner_phases, notes=self.notes))


class Solvents:
    """The solvents of one system."""

    def __init__(self, system: System) -> None:
        self._system = system
        substances = system.substances
        self.masses = np.array([substance.MW for substance in substances]) * 1e-3  # kg/mol
        self.is_water = np.array([substance.is_water for substance in substances])
        # The rise of each one's ln gamma in water for each mol/kg of NaCl.
        self.salting_constants = np.array([setschenow(system.database, one) for one in substances]) * ~self.is_water
        chosen = system.speciation
        self._speciation = MixedSolvent(system.database, substances) if isinstance(chosen, str) else chosen
        if max(molecule_of(substance).permittivity for substance in substances) < _LEAST_PERMITTIVITY:
            raise MissingDataError(
                f"Salts are covered in water and in solvents of a known permittivity above {_LEAST_PERMITTIVITY:g}, "
                f"which {' and '.join(system.names)} lack. Leave the salts out, or add water."
            )

    def brine(self, T: Floats, xs: Floats, solutes: Solutes) -> Brine:
        """The solutes in a solvent of these salt-free mole fractions."""
        solvents = dict(zip(self._system.names, xs.T, strict=True))
        return Brine(self._system.database, self._speciation, T, solvents, solutes)

    def new_rise(self, brine: Brine) -> SaltRise:
        """An empty sum of the brine's terms."""
        return SaltRise(brine, as_printed=not self._system.options.mix_salts_by_charge)

    @staticmethod
    def add_error_of_salting_out(outcome: Outcome, salt_free_sigma: Floats) -> None:
        """Where there is no tension without the salt, all of it counts as the salt's doing."""
        change = outcome.sigma - np.nan_to_num(salt_free_sigma)
        outcome.uncertainty = np.hypot(outcome.uncertainty, _SALTING_ERROR * change)
        outcome.add([_SALTING_OUT])

    def add_rise(self, outcome: Outcome, phases: SaltedPhases, rise: SaltRise, if_negative: Reason) -> None:
        """Add the salts' rise to the tension. Nothing is known of how two solvents share in it, which is an error."""
        main_fraction = (phases.solvent * self.masses).max(axis=1) / (phases.solvent @ self.masses)
        outcome.sigma = outcome.sigma + rise.value
        outcome.uncertainty = np.hypot(outcome.uncertainty, rise.error + (1 - main_fraction) * np.abs(rise.value))
        outcome.add([*rise.notes, refusal(if_negative, _NEGATIVE, ~(outcome.sigma >= 0))])
        if self._system.water is not None:
            outcome.add(notes_on_activities(phases.brine))
        outcome.add([warning(_MIXED_SOLVENT, main_fraction < _ONE_SOLVENT)])
        outcome.add(reaction_warnings(phases.brine, self._system.substances))
