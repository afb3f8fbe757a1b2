"""The species of a brine and their activities: the protocol, and Pitzer's model with the bisulfate equilibrium."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.bulk.electrolyte import pitzer
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import WATER_MASS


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
    """Takes every solvent for water, and a neutral solute as ideal."""

    coefficients: Callable[[tuple[str, ...]], pitzer.Coefficients]
    ln_bisulfate: Callable[[Floats], Floats]

    def activities(self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]) -> dict[str, Floats]:
        species, ln_gammas, osmolality = self.solved(T, solutes)
        activities = {name: m * np.exp(ln) for (name, m), ln in zip(species.items(), ln_gammas, strict=True)}
        return activities | {"H2O": np.exp(-WATER_MASS * osmolality)}

    def solved(self, T: Floats, solutes: Mapping[str, Floats]) -> tuple[dict[str, Floats], list[Floats], Floats]:
        """The species' molalities and ln gamma, and the osmolality."""
        species = dict(solutes)
        if not {"H+", "SO4-2"} <= set(species):
            return species, *pitzer.ln_gammas(self.coefficients(tuple(species)), T, list(species.values()))
        acid, sulfate, ln_K = species["H+"], species["SO4-2"], self.ln_bisulfate(T)
        coefficients, places = self.coefficients((*species, "HSO4-")), list(species)
        apparent, before = ln_K, None
        for _ in range(60):  # the secant method, on the logarithm of the constant in molalities
            K = np.exp(apparent)
            species["H+"], species["SO4-2"] = _free(acid, sulfate, K), _free(sulfate, acid, K)
            species["HSO4-"] = K * species["H+"] * species["SO4-2"]
            ln, osmolality = pitzer.ln_gammas(coefficients, T, list(species.values()))
            error = ln_K + ln[places.index("H+")] + ln[places.index("SO4-2")] - ln[-1] - apparent
            if np.abs(error).max() < 1e-10:
                return species, ln, osmolality
            slope = -1.0 if before is None else (error - before[1] - 1e-13) / (apparent - before[0] + 1e-13)
            before, apparent = (apparent, error), apparent - np.clip(error / np.clip(slope, -20.0, -0.2), -3, 3)
        raise ConvergenceError("The bisulfate equilibrium did not converge: the acid is too strong for this model.")


@dataclass(frozen=True, eq=False)
class Continued:
    """One model as far as it holds, and beyond that the changes of another, so that no activity jumps.

    `strength` gives a brine's concentration over the one at which the second takes over.
    """

    first: Speciation
    second: Speciation
    strength: Callable[[Mapping[str, Floats]], Floats]

    def activities(
        self, T: Floats, solvents: Mapping[str, Floats], solutes: Mapping[str, Floats]
    ) -> Mapping[str, Floats]:
        dilution = 1 / np.maximum(self.strength(solutes), 1.0)
        found, rows = self.first.activities(T, {}, {i: m * dilution for i, m in solutes.items()}), dilution < 1
        if not rows.any():
            return found
        at, beyond = (
            self.second.activities(T[rows], {}, {i: m[rows] * factor for i, m in solutes.items()})
            for factor in (dilution[rows], 1.0)
        )
        found = {name: values.copy() for name, values in found.items()}
        for name, values in found.items():
            values[rows] *= beyond[name] / at[name]
        return found


def _free(total: Floats, partner: Floats, K: Floats) -> Floats:
    """What is left of `total` once it has bound with `partner`."""
    linear = 1 + K * (partner - total)
    root = np.sqrt(linear**2 + 4 * K * total)
    return np.where(linear > 0, 2 * total / (np.abs(linear) + root), (root - linear) / (2 * K))
