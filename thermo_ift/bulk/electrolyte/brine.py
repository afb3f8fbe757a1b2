"""The species of a brine and their activities: the protocol, and Pitzer's model with the bisulfate equilibrium."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.bulk.electrolyte import pitzer
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.numerics.roots import Secant

# The bisulfate equilibrium is solved for the logarithm of its constant in molalities.
_TOLERANCE = 1e-10
_MAX_ITERATIONS = 60
_MAX_STEP = 3.0
_SLOPE_LIMITS = (-20.0, -0.2)  # Assumed. The slope is -1 where the activity coefficients are constant.
_SLOPE_REGULARISATION = 1e-13


class Speciation(Protocol):
    """Your own model of a solution's species, for ``speciation=``."""

    def activities(
        self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]
    ) -> Mapping[str, Floats]:
        """The activity of each species, for arrays of states of one length.

        Parameters
        ----------
        T : array
            Temperature, [K]
        solvents : dict[str, array]
            Salt-free mole fractions by the compounds' names, [-]
        solutes : dict[str, array]
            The totals of the ions, named like "Na+" and "SO4-2", and of any neutral solute, [mol/kg]

        Returns
        -------
        activities : dict[str, array]
            Of every one of `solutes` and any further species, on the molality scale and referred to infinite
            dilution in water. "H2O" may give that of water, over its activity without the salt, [-]
        """


@dataclass(frozen=True, eq=False)
class PitzerBrine:
    """A `Speciation` by Pitzer's model. It treats every solvent as water, and a neutral solute as ideal.

    `coefficients` gives the parameters for a list of species. `ln_bisulfate` gives, against temperature, ln K of
    H+ + SO4-2 = HSO4-.
    """

    coefficients: Callable[[tuple[str, ...]], pitzer.Coefficients]
    ln_bisulfate: Callable[[Floats], Floats]

    def activities(self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]) -> dict[str, Floats]:
        """Return the activity of each species on the molality scale, and that of water."""
        molalities, ln_gammas, osmolality = self.solved(T, solutes)
        activities = {
            name: molality * np.exp(ln_gamma)
            for (name, molality), ln_gamma in zip(molalities.items(), ln_gammas, strict=True)
        }
        activities["H2O"] = np.exp(-WATER_MASS * osmolality)
        return activities

    def solved(self, T: Floats, solutes: Mapping[str, Floats]) -> tuple[dict[str, Floats], list[Floats], Floats]:
        """Return the species' molalities, their ln gamma in the same order, and the osmolality in mol/kg."""
        if "H+" in solutes and "SO4-2" in solutes:
            return self._with_bisulfate(T, solutes)
        ln_gammas, osmolality = pitzer.ln_gammas(self.coefficients(tuple(solutes)), T, list(solutes.values()))
        return dict(solutes), ln_gammas, osmolality

    def _with_bisulfate(
        self, T: Floats, totals: Mapping[str, Floats]
    ) -> tuple[dict[str, Floats], list[Floats], Floats]:
        """Return the same, solving for the constant in molalities, Q = K gamma_H gamma_SO4 / gamma_HSO4."""
        names = (*totals, "HSO4-")
        coefficients = self.coefficients(names)
        proton = names.index("H+")
        sulfate = names.index("SO4-2")
        molalities = dict(totals)
        ln_Q = ln_K = self.ln_bisulfate(T)
        secant = Secant(_SLOPE_LIMITS, _SLOPE_REGULARISATION, _MAX_STEP)
        for _ in range(_MAX_ITERATIONS):
            Q = np.exp(ln_Q)
            molalities["H+"] = _free_molality(totals["H+"], totals["SO4-2"], Q)
            molalities["SO4-2"] = _free_molality(totals["SO4-2"], totals["H+"], Q)
            molalities["HSO4-"] = Q * molalities["H+"] * molalities["SO4-2"]
            ln_gammas, osmolality = pitzer.ln_gammas(coefficients, T, list(molalities.values()))
            residual = ln_K + ln_gammas[proton] + ln_gammas[sulfate] - ln_gammas[-1] - ln_Q
            if np.abs(residual).max() < _TOLERANCE:
                return molalities, ln_gammas, osmolality
            ln_Q = secant.next_estimate(ln_Q, residual)
        raise ConvergenceError("The bisulfate equilibrium did not converge: the acid is too strong for this model.")


def _free_molality(total: Floats, partner: Floats, Q: Floats) -> Floats:
    """Return the molality m that is left of `total` once it has bound 1:1 with `partner`, with the constant Q.

    It is the positive root of Q m^2 + (1 + Q (partner - total)) m - total = 0, in the form that avoids cancellation.
    """
    linear = 1 + Q * (partner - total)
    root = np.sqrt(linear**2 + 4 * Q * total)
    return np.where(linear > 0, 2 * total / (np.abs(linear) + root), (root - linear) / (2 * Q))


@dataclass(frozen=True, eq=False)
class Continued:
    """A `Speciation` that uses one model as far as it holds, and extrapolates it with another.

    `strength` gives a brine's concentration over the limit of the first model. Beyond that limit, so that no activity
    jumps, a = a_first(limit) a_second(brine) / a_second(limit).
    """

    first: Speciation
    second: Speciation
    strength: Callable[[Mapping[str, Floats]], Floats]

    def activities(
        self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]
    ) -> Mapping[str, Floats]:
        """Return the activity of each species on the molality scale, and that of water."""
        dilution = 1 / np.maximum(self.strength(solutes), 1.0)
        diluted = {name: molality * dilution for name, molality in solutes.items()}
        within_limit = self.first.activities(T, {}, diluted)
        beyond = dilution < 1
        if not beyond.any():
            return within_limit
        at_limit = self.second.activities(T[beyond], {}, {name: m[beyond] for name, m in diluted.items()})
        at_brine = self.second.activities(T[beyond], {}, {name: m[beyond] for name, m in solutes.items()})
        activities = {name: values.copy() for name, values in within_limit.items()}
        for name, values in activities.items():
            values[beyond] *= at_brine[name] / at_limit[name]
        return activities
